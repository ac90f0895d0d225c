//! The DIMACS CNF parser, for files as they are published. It makes one pass, and allocates nothing on a header's word.

mod directives;
mod refusal;
mod scanner;
mod weights;

use crate::stop::Stop;
use crate::wording::quoted;
use directives::Directives;
pub use directives::Multiplier;
pub use refusal::{Error, Limits};
use refusal::{MAXSAT, invalid};
use scanner::{Scanner, integer};
pub use weights::{Notation, Weight, Weights};

#[derive(Debug, PartialEq, Eq)]
pub struct Dimacs {
    pub variables: i32,
    /// Each clause is ended by 0.
    pub literals: Vec<i32>,
    /// Likewise. An odd number of each one's literals is true.
    pub xors: Vec<i32>,
    /// Sorted and distinct.
    pub show: Option<Vec<i32>>,
    pub multiplier: Multiplier,
    /// Present if the count is a weighted one.
    pub weights: Option<Weights>,
    pub notes: Vec<String>,
    /// Signs that the file may not be what its author meant.
    pub warnings: Vec<String>,
}

const HEADER: &str = "expected the header 'p cnf VARIABLES CLAUSES'";

/// Parses text whose lines end in line feeds.
pub fn parse(text: &[u8], limits: Limits, stop: &Stop) -> Result<Dimacs, Error> {
    let mut parser = Parser {
        scanner: Scanner::new(text, stop),
        limits,
        header: None,
        directives: Directives::default(),
        literals: Vec::new(),
        clauses: 0,
        xors: Vec::new(),
        weighted_header: false,
        last_literal_line: 0,
        ended: false,
        title_line: None,
    };
    loop {
        if let Some(word) = parser.scanner.word()? {
            parser.line(word)?;
        }
        if !parser.scanner.next_line()? {
            return parser.finish();
        }
    }
}

#[derive(Clone, Copy)]
struct Header {
    variables: i32,
    clauses: usize,
    line: usize,
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    limits: Limits,
    header: Option<Header>,
    directives: Directives,
    literals: Vec<i32>,
    clauses: usize,
    xors: Vec<i32>,
    /// MaxSAT's header is the same, and only the weights' lines tell the two apart.
    weighted_header: bool,
    last_literal_line: usize,
    /// SATLIB's `%` has been met.
    ended: bool,
    title_line: Option<usize>,
}

impl<'a> Parser<'a> {
    fn line(&mut self, first: &'a [u8]) -> Result<(), Error> {
        match first[0] {
            b'0'..=b'9' | b'-' | b'+' => self.clause_line(first),
            b'c' | b'C' => self.directives.comment(first, &mut self.scanner, self.limits),
            b'p' | b'P' if first.len() == 1 => self.header_line(),
            b'%' => {
                self.ended |= self.header.is_some() && first.len() == 1 && self.scanner.word()?.is_none();
                Ok(())
            }
            b'#' => Ok(()),
            _ if first.eq_ignore_ascii_case(b"vp") => self.directives.show_line(&mut self.scanner, self.limits),
            _ => self.foreign_line(first),
        }
    }

    fn header_line(&mut self) -> Result<(), Error> {
        let line = self.scanner.line;
        match self.scanner.word()?.unwrap_or_default().to_ascii_lowercase().as_slice() {
            b"cnf" => {}
            b"pcnf" => self.directives.announces_projection = true,
            b"wcnf" => self.weighted_header = true,
            b"wpcnf" | b"pwcnf" => (self.weighted_header, self.directives.announces_projection) = (true, true),
            b"cnf+" | b"knf" => return invalid(line, "cardinality constraints are not supported in DIMACS: use OPB"),
            other => return invalid(line, format!("{HEADER}, but the format is {}", quoted(other))),
        }
        let mut sizes = Vec::new();
        while let Some(word) = self.scanner.word()?.filter(|word| !word.eq_ignore_ascii_case(b"c")) {
            match integer(word) {
                Some(size) if size >= 0 && sizes.len() < 3 => sizes.push(size),
                _ => return invalid(line, format!("{HEADER}, but found {}", quoted(word))),
            }
        }
        let [variables, clauses, ..] = sizes[..] else { return invalid(line, format!("{HEADER}, with both numbers")) };
        if self.weighted_header && !self.directives.announces_projection && sizes.len() == 3 {
            return invalid(line, MAXSAT);
        }
        let Limits { variables: most_variables, literals: most_literals, .. } = self.limits;
        if variables > i64::from(most_variables) {
            return invalid(line, format!("the header states more variables than the limit of {most_variables}"));
        }
        if clauses as u64 > most_literals as u64 {
            return invalid(line, format!("the header states more clauses than the limit of {most_literals}"));
        }
        let header = Header { variables: variables as i32, clauses: clauses as usize, line };
        let first = *self.header.get_or_insert(header);
        if (first.variables, first.clauses) != (header.variables, header.clauses) {
            return invalid(line, format!("this header differs from the one on line {}", first.line));
        }
        Ok(())
    }

    fn clause_line(&mut self, first: &'a [u8]) -> Result<(), Error> {
        let line = self.scanner.line;
        let Some(Header { variables, .. }) = self.header else {
            return invalid(
                line,
                format!("{HEADER} before the first clause. MaxSAT files, which have none, are not read"),
            );
        };
        if self.ended {
            let is_trailer = first == b"0" && self.scanner.word()?.is_none();
            return if is_trailer { Ok(()) } else { invalid(line, "a clause follows the '%' that ends the formula") };
        }
        self.last_literal_line = line;
        let mut next = Some(first);
        while let Some(word) = next {
            let Some(literal) = integer(word) else {
                if word.eq_ignore_ascii_case(b"c") && !self.in_clause() {
                    return self.directives.comment(word, &mut self.scanner, self.limits);
                }
                return invalid(line, format!("expected a literal or 0, but found {}", quoted(word)));
            };
            self.literals.push(self.checked(literal, word, variables)?);
            self.clauses += usize::from(literal == 0);
            next = self.scanner.word()?;
        }
        Ok(())
    }

    #[inline]
    fn checked(&self, literal: i64, word: &[u8], variables: i32) -> Result<i32, Error> {
        let line = self.scanner.line;
        if literal.abs() > i64::from(variables) {
            let message = format!("literal {} is beyond the header's {variables} variables", quoted(word));
            return invalid(line, if self.may_be_maxsat() { format!("{message}. If {MAXSAT}") } else { message });
        }
        if self.literals.len() + self.xors.len() >= self.limits.literals {
            return invalid(line, format!("there are more literals than the limit of {}", self.limits.literals));
        }
        Ok(literal as i32)
    }

    fn may_be_maxsat(&self) -> bool {
        self.weighted_header && self.directives.weights.given.is_empty()
    }

    fn xor_line(&mut self, first: &'a [u8]) -> Result<(), Error> {
        let line = self.scanner.line;
        let Some(Header { variables, .. }) = self.header.filter(|_| !self.in_clause() && !self.ended) else {
            return invalid(line, "an XOR must stand between the header and the end, and not within a clause");
        };
        let mut next = Some(first);
        while let Some(word) = next {
            let Some(literal) = integer(word) else {
                return invalid(line, format!("expected a literal of the XOR or 0, but found {}", quoted(word)));
            };
            self.xors.push(self.checked(literal, word, variables)?);
            next = self.scanner.word()?;
            match (literal, next) {
                (0, None) => return Ok(()),
                (0, Some(word @ (b"c" | b"C"))) => {
                    return self.directives.comment(word, &mut self.scanner, self.limits);
                }
                (0, Some(word)) => return invalid(line, format!("{} follows the 0 that ends the XOR", quoted(word))),
                _ => {}
            }
        }
        invalid(line, "this XOR has no closing 0 on its line. Was the file cut short?")
    }

    /// A line of some extension of DIMACS, or a title above the header.
    fn foreign_line(&mut self, first: &'a [u8]) -> Result<(), Error> {
        let line = self.scanner.line;
        let operand = if first.len() > 1 { Some(&first[1..]) } else { self.scanner.word()? };
        match (first[0].to_ascii_lowercase(), operand.filter(|word| integer(word).is_some())) {
            (b'w', Some(literal)) => {
                let notation = self.weighted_header.then_some(Notation::Header);
                self.directives.weights.read(literal, notation, &mut self.scanner)
            }
            (b'x', Some(literal)) => self.xor_line(literal),
            (b'h', Some(_)) if first.len() == 1 && self.scanner.rest_of_line().ends_with(b"0") => invalid(line, MAXSAT),
            (b'a' | b'e' | b'r', Some(_)) if self.header.is_some() => invalid(line, "quantifiers are not supported"),
            _ if self.header.is_none() => {
                self.title_line.get_or_insert(line);
                Ok(())
            }
            _ => invalid(line, format!("expected a clause or a comment, but found {}", quoted(first))),
        }
    }

    fn in_clause(&self) -> bool {
        self.literals.last().is_some_and(|&literal| literal != 0)
    }

    fn finish(mut self) -> Result<Dimacs, Error> {
        let Some(Header { variables, clauses: stated, line: header_line }) = self.header else {
            return invalid(self.title_line.unwrap_or(1), format!("{HEADER}, but there is none"));
        };
        if self.may_be_maxsat() {
            return invalid(header_line, format!("no 'w' line gives weights, so {MAXSAT}"));
        }
        // The header may count the XORs or not.
        let xors = self.xors.iter().filter(|&&literal| literal == 0).count();
        let stated =
            if stated <= self.clauses + usize::from(self.in_clause()) { stated } else { stated.saturating_sub(xors) };
        let is_cachet = self.directives.weights.notation == Some(Notation::Open);
        let (mut notes, mut warnings) = (Vec::new(), Vec::new());
        notes.extend(self.title_line.map(|line| format!("Skipped the text above the header, from line {line}.")));
        let last_line = self.last_literal_line;
        if self.in_clause() {
            // The format lets the last clause go without its 0, but only the header can tell that it is the last.
            if self.clauses + 1 != stated {
                let message = format!("clause {} has no closing 0, and the header states", self.clauses + 1);
                return invalid(last_line, format!("{message} {stated} clauses. Was the file cut short?"));
            }
            warnings.push(format!("The last clause, on line {last_line}, has no closing 0: check that it is whole."));
            self.literals.push(0);
        } else if self.clauses < stated && is_cachet {
            let message = format!("The header states {stated} clauses, but the file has {}", self.clauses);
            notes.push(format!("{message}, as is usual in Cachet's files."));
        } else if self.clauses < stated {
            let message = format!("the header states {stated} clauses, but the file has {}", self.clauses);
            return invalid(header_line, format!("{message}. Was it cut short? If not, correct the header"));
        } else if self.clauses == stated + 1 && self.literals.ends_with(&[0, 0]) {
            warnings.push(format!("The spare 0 on line {last_line} was read as an end mark, not as an empty clause."));
            self.literals.pop();
        } else if self.clauses > stated {
            warnings.push(format!("The header states {stated} clauses, but the file has {}: all count.", self.clauses));
        }
        let show = self.directives.projection(variables, &mut notes)?;
        if show.is_none() && self.directives.announces_projection {
            warnings.push("The file announces a projection but shows no variables, so all of them count.".into());
        }
        self.literals.shrink_to_fit();
        let Directives { multiplier, weights, announces_weights, .. } = self.directives;
        if announces_weights == Some(false) && !weights.given.is_empty() {
            warnings.push("The file's type is an unweighted one, but it gives weights: they count.".into());
        }
        let weights = (announces_weights == Some(true) || !weights.given.is_empty()).then_some(weights);
        let multiplier = multiplier.unwrap_or_else(|| Multiplier::Whole(1u8.into()));
        Ok(Dimacs { variables, literals: self.literals, xors: self.xors, show, multiplier, weights, notes, warnings })
    }
}
