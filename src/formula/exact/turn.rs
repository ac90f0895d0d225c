//! What comes of a counter's turn.

use num_bigint::BigInt;

use super::number::Number;
use super::trace::Trace;

pub struct Counted {
    /// The count is these times 2^`exponent`.
    pub digits: BigInt,
    pub exponent: i64,
    /// Present if it was asked for and the count is not 0.
    pub trace: Option<Trace>,
}

impl Counted {
    pub(super) fn new(count: impl Number, trace: Option<Trace>) -> Self {
        let trace = trace.filter(|_| !count.is_zero());
        let (digits, exponent) = count.into_parts();
        Self { digits, exponent, trace }
    }
}

/// How a turn of one of the counters ended.
pub enum Turn {
    Done(Counted),
    /// A longer turn might do.
    Unfinished,
    /// It needs too much memory, or does not suit the formula.
    Hopeless,
}
