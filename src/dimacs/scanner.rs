//! Words and lines.

use crate::stop::{Stop, Stopped};

pub struct Scanner<'a> {
    rest: &'a [u8],
    stop: &'a Stop,
    /// Counts from 1.
    pub line: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a [u8], stop: &'a Stop) -> Self {
        Self { rest: text, stop, line: 1 }
    }

    /// The next word on this line. It is never empty.
    #[inline]
    pub fn word(&mut self) -> Result<Option<&'a [u8]>, Stopped> {
        self.stop.check()?;
        let start = self.rest.iter().position(|&byte| byte == b'\n' || !byte.is_ascii_whitespace());
        let rest = &self.rest[start.unwrap_or(self.rest.len())..];
        let (word, rest) = rest.split_at(rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len()));
        self.rest = rest;
        Ok((!word.is_empty()).then_some(word))
    }

    /// Consumes `words`, in any letter case, if the line goes on with them.
    pub fn accept(&mut self, words: &[&str]) -> Result<bool, Stopped> {
        let start = self.rest;
        for expected in words {
            if !self.word()?.is_some_and(|word| word.eq_ignore_ascii_case(expected.as_bytes())) {
                self.rest = start;
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn rest_of_line(&self) -> &'a [u8] {
        self.rest[..memchr::memchr(b'\n', self.rest).unwrap_or(self.rest.len())].trim_ascii()
    }

    /// Skips what is left of this line. Returns false if it was the last.
    #[inline]
    pub fn next_line(&mut self) -> Result<bool, Stopped> {
        self.stop.check()?;
        let end = if self.rest.first() == Some(&b'\n') { Some(0) } else { memchr::memchr(b'\n', self.rest) };
        let Some(end) = end else { return Ok(false) };
        self.rest = &self.rest[end + 1..];
        self.line += 1;
        Ok(true)
    }
}

/// A decimal integer, whose size saturates. "-0" is none, since it is more likely a damaged literal than an end mark.
#[inline]
pub fn integer(word: &[u8]) -> Option<i64> {
    const CEILING: i64 = i64::MAX / 16;
    let negative = *word.first()? == b'-';
    let digits = &word[usize::from(negative || word[0] == b'+')..];
    let mut size = 0;
    for digit in digits {
        if !digit.is_ascii_digit() {
            return None;
        }
        size = (size * 10 + i64::from(digit - b'0')).min(CEILING);
    }
    if digits.is_empty() || (negative && size == 0) { None } else { Some(if negative { -size } else { size }) }
}
