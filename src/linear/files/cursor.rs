//! A place in a text, and the signs, numbers and relations that OPB and LP share.

use super::decimal;
use super::refusal::{Outcome, refuse};
use crate::wording::quoted;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    AtMost,
    AtLeast,
    Equal,
}

impl Relation {
    pub fn reversed(self) -> Self {
        match self {
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Equal => Self::Equal,
        }
    }
}

/// A copy looks ahead.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    pub rest: &'a [u8],
    /// Counts from 1.
    pub line: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { rest: text, line: 1 }
    }

    #[inline]
    pub fn peek(&self) -> Option<u8> {
        self.rest.first().copied()
    }

    /// What is taken must hold no line feed.
    #[inline]
    pub fn take(&mut self, length: usize) -> &'a [u8] {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }

    #[inline]
    pub fn take_while(&mut self, mut belongs: impl FnMut(u8) -> bool) -> &'a [u8] {
        self.take(self.rest.iter().take_while(|&&byte| belongs(byte)).count())
    }

    pub fn take_line(&mut self) -> &'a [u8] {
        self.take(memchr::memchr(b'\n', self.rest).unwrap_or(self.rest.len()))
    }

    #[inline]
    pub fn accept(&mut self, byte: u8) -> bool {
        !self.take(usize::from(self.peek() == Some(byte))).is_empty()
    }

    /// Says whether it passed the end of a line.
    #[inline]
    pub fn skip_blanks(&mut self) -> bool {
        let first = self.line;
        while let Some(blank @ (b' ' | b'\t'..=b'\r')) = self.peek() {
            self.line += usize::from(blank == b'\n');
            self.rest = &self.rest[1..];
        }
        self.line > first
    }

    /// Empty if no number is next.
    #[inline]
    pub fn number(&mut self) -> &'a [u8] {
        self.take(decimal::length(self.rest, b"eE"))
    }

    /// Empty if no relation is next. What it gives may be misspelt.
    #[inline]
    pub fn relation(&mut self) -> &'a [u8] {
        match self.rest {
            [0xE2, 0x89, 0xA4 | 0xA5, ..] => self.take(3),
            _ => self.take_while(|byte| matches!(byte, b'<' | b'>' | b'=')),
        }
    }

    #[inline]
    pub fn at_relation(mut self) -> bool {
        !self.relation().is_empty()
    }

    pub fn expected<T>(mut self, what: &str) -> Outcome<T> {
        match self.take_while(|byte| !byte.is_ascii_whitespace()) {
            [] => refuse(format!("expected {what}, but the file ends. Was it cut short?")),
            word => refuse(format!("expected {what}, not {}", quoted(word))),
        }
    }
}
