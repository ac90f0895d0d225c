//! Budgets in steps, about 1e8 to a second, so that no result depends on the clock.

use crate::stop::{Stop, Stopped};

pub struct Meter<'a> {
    pub stop: &'a Stop,
    pub spent: u64,
    pub limit: u64,
}

impl<'a> Meter<'a> {
    pub fn new(limit: u64, stop: &'a Stop) -> Self {
        Self { stop, spent: 0, limit }
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) {
        self.spent += steps as u64;
    }

    /// Pays beforehand for work that cannot be cut short. False, and nothing is spent, if it does not fit.
    pub fn afford(&mut self, steps: usize) -> Result<bool, Stopped> {
        let fits = !self.exhausted()? && steps as u64 <= self.left();
        self.spend(if fits { steps } else { 0 });
        Ok(fits)
    }

    pub fn left(&self) -> u64 {
        self.limit.saturating_sub(self.spent)
    }

    /// Whether the budget is used up. Loops that ask this can also be stopped.
    #[inline]
    pub fn exhausted(&self) -> Result<bool, Stopped> {
        self.stop.check().map(|()| self.spent >= self.limit)
    }
}
