//! What an exact count may spend.

use crate::memory;
use crate::stop::{Stop, Stopped};

const MEMORY_CAP: usize = 1 << 30;

/// Why an exact count ended without an answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Halt {
    TooCostly,
    Stopped,
}

impl From<Stopped> for Halt {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

pub struct Budget<'a> {
    steps_left: u64,
    most_bytes: usize,
    pub stop: &'a Stop,
}

impl<'a> Budget<'a> {
    pub fn new(steps: Option<u64>, stop: &'a Stop) -> Self {
        Self { steps_left: steps.unwrap_or(u64::MAX), most_bytes: memory::cap(MEMORY_CAP), stop }
    }

    pub fn steps_left(&self) -> u64 {
        self.steps_left
    }

    #[inline]
    pub fn spend(&mut self, steps: u64) -> Result<(), Halt> {
        self.steps_left = self.steps_left.checked_sub(steps).ok_or(Halt::TooCostly)?;
        Ok(self.stop.check()?)
    }

    pub fn check_memory(&self, bytes: usize) -> Result<(), Halt> {
        if bytes > self.most_bytes { Err(Halt::TooCostly) } else { Ok(()) }
    }
}
