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

pub const MAXSAT: &str = "this is a MaxSAT file, whose clauses start with a cost, and soft clauses have no count. \
    To count the models of its hard clauses, write those alone as 'p cnf'";
