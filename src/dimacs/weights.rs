//! The lines that give weights. The numbers stay text, so that they can be read exactly.

use super::refusal::{Error, invalid};
use super::scanner::{Scanner, integer};
use crate::wording::quoted;

/// How a file writes its weights, which decides what a literal without one weighs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    /// `c p weight LITERAL WEIGHT 0`
    Comment,
    /// `w LITERAL WEIGHT 0` below `p wcnf`
    Header,
    /// The same below `p cnf`
    Closed,
    /// `w VARIABLE CHANCE`
    Open,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Weight {
    pub literal: i64,
    pub text: String,
    pub line: usize,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Weights {
    pub notation: Option<Notation>,
    pub given: Vec<Weight>,
}

impl Weights {
    /// Reads what follows the `literal`. With no `notation`, the end of the line decides it.
    pub fn read(&mut self, literal: &[u8], notation: Option<Notation>, scanner: &mut Scanner) -> Result<(), Error> {
        let line = scanner.line;
        let Some(literal) = integer(literal).filter(|&literal| literal != 0) else {
            return invalid(line, format!("expected a literal and its weight, but found {}", quoted(literal)));
        };
        let written = scanner.rest_of_line();
        if written.iter().rev().find(|byte| !b" \t0".contains(byte)).is_some_and(|byte| b"ij".contains(byte)) {
            return invalid(line, format!("complex weights such as {} are not supported", quoted(written)));
        }
        let Some(text) = scanner.word()? else { return invalid(line, format!("literal {literal} has no weight")) };
        let closed = scanner.accept(&["0"])?;
        if scanner.word()?.is_some_and(|word| !(closed && word.eq_ignore_ascii_case(b"c"))) {
            return invalid(line, format!("expected one weight and a closing 0, but found {}", quoted(written)));
        }
        let notation = notation.unwrap_or(if closed { Notation::Closed } else { Notation::Open });
        if *self.notation.get_or_insert(notation) != notation {
            let first = self.given[0].line;
            return invalid(line, format!("this weight is not written like the one on line {first}: use one notation"));
        }
        self.given.push(Weight { literal, text: String::from_utf8_lossy(text).into_owned(), line });
        Ok(())
    }
}
