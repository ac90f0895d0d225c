//! Tables of whole numbers from 0 up, with given margins.

pub mod chain;
mod cycles;
pub mod exact;
pub mod flow;
mod hypergeometric;
pub mod importance;
pub mod shuffle;
pub mod sums;
