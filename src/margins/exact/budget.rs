//! The limits on steps and memory.

use crate::memory;
use crate::stop::{Stop, Stopped};

const MEMORY_BYTES: usize = 800 << 20;

/// Why a count was left unfinished.
pub enum Abandoned {
    TooCostly,
    Stopped,
}

pub struct Budget<'a> {
    pub steps_left: u64,
    pub bytes: usize,
    most_bytes: usize,
    pub stop: &'a Stop,
}

impl<'a> Budget<'a> {
    pub fn new(steps: u64, stop: &'a Stop) -> Self {
        Self { steps_left: steps, bytes: 0, most_bytes: memory::cap(MEMORY_BYTES), stop }
    }

    /// Gives up now if this many steps lie ahead and cannot be paid for.
    pub fn foresee(&self, steps: u64) -> Result<(), Abandoned> {
        if steps > self.steps_left || self.bytes > self.most_bytes { Err(Abandoned::TooCostly) } else { Ok(()) }
    }

    pub fn spend(&mut self, steps: u64) -> Result<(), Abandoned> {
        self.foresee(steps)?;
        self.steps_left -= steps;
        self.stop.check().map_err(|Stopped| Abandoned::Stopped)
    }
}
