//! Budgets in steps, about 1e8 to a second, so that no result depends on the clock.

use crate::memory;
use crate::stop::{Stop, Stopped};

/// Why work that cannot be resumed ended without an answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Abandoned {
    TooCostly,
    Stopped,
}

impl From<Stopped> for Abandoned {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

/// `None` for work that was too costly.
pub fn if_affordable<T>(outcome: Result<T, Abandoned>) -> Result<Option<T>, Stopped> {
    match outcome {
        Ok(answer) => Ok(Some(answer)),
        Err(Abandoned::TooCostly) => Ok(None),
        Err(Abandoned::Stopped) => Err(Stopped),
    }
}

pub struct Meter<'a> {
    pub stop: &'a Stop,
    pub spent: u64,
    pub limit: u64,
    /// The memory in use, for work that keeps count of it.
    pub bytes: usize,
    most_bytes: usize,
}

impl<'a> Meter<'a> {
    pub fn new(limit: u64, stop: &'a Stop) -> Self {
        Self { stop, spent: 0, limit, bytes: 0, most_bytes: usize::MAX }
    }

    pub fn with_memory(self, usual_cap: usize) -> Self {
        Self { most_bytes: memory::cap(usual_cap), ..self }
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

    /// Pays for steps, or abandons the work.
    #[inline]
    pub fn charge(&mut self, steps: u64) -> Result<(), Abandoned> {
        self.foresee(steps)?;
        self.spent += steps;
        Ok(self.stop.check()?)
    }

    /// Abandons the work now if this many steps lie ahead and cannot be paid for.
    #[inline]
    pub fn foresee(&self, steps: u64) -> Result<(), Abandoned> {
        if steps > self.left() { Err(Abandoned::TooCostly) } else { self.check_memory(self.bytes) }
    }

    pub fn check_memory(&self, bytes: usize) -> Result<(), Abandoned> {
        if bytes > self.most_bytes { Err(Abandoned::TooCostly) } else { Ok(()) }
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
