//! What is refused, and how.

use crate::stop::Stopped;

/// The largest sizes that are accepted.
#[derive(Debug, Clone, Copy)]
pub struct Limits {
    pub variables: i32,
    /// The 0 that ends a clause counts as a literal.
    pub literals: usize,
    pub multiplier_bits: u64,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Error {
    Invalid { line: usize, message: String },
    Stopped,
}

impl From<Stopped> for Error {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

pub fn invalid<T>(line: usize, message: impl Into<String>) -> Result<T, Error> {
    Err(Error::Invalid { line, message: message.into() })
}

pub const WEIGHTS: &str = "weights are not supported: only unweighted models are counted";
