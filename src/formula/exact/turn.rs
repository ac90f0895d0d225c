//! What comes of a counter's turn.

use num_bigint::BigUint;

use super::trace::Trace;

pub struct Counted {
    pub count: BigUint,
    /// Present if it was asked for and the count is not 0.
    pub trace: Option<Trace>,
}

impl Counted {
    pub(super) fn zero() -> Self {
        Self { count: BigUint::ZERO, trace: None }
    }
}

/// How a turn of one of the counters ended.
pub enum Turn {
    Done(Counted),
    /// A longer turn might do.
    Unfinished,
    /// It needs too much memory, or plainly more steps than the whole budget.
    Hopeless,
}
