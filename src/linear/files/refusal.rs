//! Why a file is not read.

use crate::stop::Stopped;
use crate::wording::grouped;

#[derive(Debug)]
pub enum Refusal {
    Invalid { message: String, line: Option<usize> },
    Stopped,
}

pub type Outcome<T = ()> = Result<T, Refusal>;

impl Refusal {
    pub(super) fn at(self, line: usize) -> Self {
        match self {
            Self::Invalid { message, line: None } => Self::Invalid { message, line: Some(line) },
            placed => placed,
        }
    }
}

impl From<Stopped> for Refusal {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

#[cold]
pub fn refuse<T>(message: impl Into<String>) -> Outcome<T> {
    Err(Refusal::Invalid { message: message.into(), line: None })
}

#[inline]
pub fn check_limit(what: &str, size: usize, limit: usize) -> Outcome {
    if size <= limit {
        return Ok(());
    }
    let amount = if size == usize::MAX { "over 10^19".into() } else { grouped(size) };
    refuse(format!("{amount} {what} are more than the limit of {}", grouped(limit)))
}
