//! A request to abandon long work, raised from another thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// The work was abandoned, and has no result.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Stopped;

/// Long loops call [`Stop::check`] every few milliseconds. It costs one load. Clones share the request.
#[derive(Debug, Default, Clone)]
pub struct Stop(Arc<AtomicBool>);

impl Stop {
    pub fn request(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    #[inline]
    pub fn check(&self) -> Result<(), Stopped> {
        if self.0.load(Ordering::Relaxed) { Err(Stopped) } else { Ok(()) }
    }
}
