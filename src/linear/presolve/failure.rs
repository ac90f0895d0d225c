//! Why presolve ends without parts.

use crate::stop::Stopped;

/// A sentence in which `{}` stands for the name of the variable.
#[derive(Debug)]
pub struct Reason {
    pub text: String,
    pub variable: Option<usize>,
}

#[derive(Debug)]
pub enum Failure {
    Infeasible(Reason),
    TooLarge(Reason),
    Stopped,
}

impl Failure {
    pub(super) fn infeasible(text: impl Into<String>, variable: Option<usize>) -> Self {
        Self::Infeasible(Reason { text: text.into(), variable })
    }
}

impl From<Stopped> for Failure {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}
