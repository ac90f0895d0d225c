//! The words of an LP file. Each method leaves the cursor at the next word, past blanks and comments.

use super::cursor::{Cursor, Relation};

/// In their usual order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Section {
    Objective,
    Constraints,
    Bounds,
    General,
    Binary,
    /// It is refused unless it is empty.
    Unsupported(&'static str),
    End,
}

/// A heading that starts with another comes before it.
const HEADINGS: [(&[&str], Section); 13] = [
    (&["min", "max", "minimize", "maximize", "minimise", "maximise", "minimum", "maximum"], Section::Objective),
    (&["subject to", "such that", "st", "s.t.", "st.", "s.t", "lazy constraints"], Section::Constraints),
    (&["bounds", "bound"], Section::Bounds),
    (&["general constraints", "general constraint", "gencons"], Section::Unsupported("general constraints")),
    (&["general", "generals", "gen", "gens", "integer", "integers", "int", "ints"], Section::General),
    (&["binary", "binaries", "bin", "bins"], Section::Binary),
    (
        &["semi - continuous", "semi continuous", "semi - integer", "semi integers", "semis", "semi", "s.c.", "s.i."],
        Section::Unsupported("semi-continuous and semi-integer variables"),
    ),
    (&["partial integers", "p.i."], Section::Unsupported("partial integers")),
    (&["sos"], Section::Unsupported("SOS constraints")),
    (&["user cuts"], Section::Unsupported("user cuts")),
    (&["pwlobj", "pwl"], Section::Unsupported("piecewise-linear functions")),
    (&["scenario"], Section::Unsupported("scenarios")),
    (&["end"], Section::End),
];

/// A copy looks ahead.
#[derive(Clone, Copy)]
pub struct Words<'a> {
    pub at: Cursor<'a>,
    /// The line of the word before.
    pub last_line: usize,
}

impl<'a> Words<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        let mut words = Self { at: Cursor::new(text), last_line: 0 };
        words.skip();
        Self { last_line: 0, ..words }
    }

    pub fn starts_line(&self) -> bool {
        self.at.line > self.last_line
    }

    fn skip(&mut self) {
        self.last_line = self.at.line;
        loop {
            self.at.skip_blanks();
            match self.at.rest {
                [b'\\', ..] => _ = self.at.take_line(),
                [b'/', b'*', inside @ ..] => {
                    let Some(length) = memchr::memmem::find(inside, b"*/") else { return };
                    self.at.line += memchr::memchr_iter(b'\n', &inside[..length]).count();
                    self.at.rest = &inside[length + 2..];
                }
                _ => return,
            }
        }
    }

    fn passed(&mut self, word: &'a [u8]) -> Option<&'a [u8]> {
        (!word.is_empty()).then(|| self.skip()).map(|()| word)
    }

    pub fn accept(&mut self, byte: u8) -> bool {
        self.at.accept(byte).then(|| self.skip()).is_some()
    }

    /// Whether they make a minus, if there are any.
    pub fn signs(&mut self) -> Option<bool> {
        let mut is_negative = None;
        while let Some(sign @ (b'+' | b'-')) = self.at.peek() {
            self.accept(sign);
            is_negative = Some(is_negative.unwrap_or(false) ^ (sign == b'-'));
        }
        is_negative
    }

    pub fn number(&mut self) -> Option<&'a [u8]> {
        let number = self.at.number();
        self.passed(number)
    }

    /// With whether it is written as a strict one.
    pub fn relation(&mut self) -> Option<(Relation, bool)> {
        let mut ahead = self.at;
        let written = ahead.relation();
        let relation = match written {
            b"<=" | b"=<" | b"<" | [0xE2, _, 0xA4] => Relation::AtMost,
            b">=" | b"=>" | b">" | [0xE2, _, 0xA5] => Relation::AtLeast,
            b"=" | b"==" => Relation::Equal,
            _ => return None,
        };
        self.at = ahead;
        self.skip();
        Some((relation, matches!(written, b"<" | b">")))
    }

    pub fn name(&mut self) -> Option<&'a [u8]> {
        if let None | Some(b'0'..=b'9' | b'.' | b'[' | b'/' | b';' | b',') = self.at.peek() {
            return None;
        }
        // Gurobi writes x[1,-2].
        let (mut ahead, mut depth) = (self.at, 0);
        while let Some(byte) = ahead.peek() {
            match byte {
                b'[' => depth += 1,
                b']' if depth > 0 => depth -= 1,
                b'+' | b'-' | b':' if depth > 0 => {}
                ..=b' ' | b'+' | b'-' | b':' | b'*' | b'^' | b'<' | b'>' | b'=' | b'\\' | b']' => break,
                0xE2 if ahead.at_relation() => break,
                _ => {}
            }
            ahead.take(1);
        }
        let name = self.at.take(self.at.rest.len() - ahead.rest.len());
        self.passed(name)
    }

    /// Passes a row's name and its colon, if they are next.
    pub fn label(&mut self) -> bool {
        let mut ahead = *self;
        let name = ahead.at.take_while(|byte| byte > b' ' && !matches!(byte, b':' | b'\\' | b'<' | b'>' | b'='));
        let is_next = ahead.passed(name).is_some() && !ahead.starts_line() && ahead.accept(b':');
        if is_next {
            *self = ahead;
        }
        is_next
    }

    /// Passes the words of a heading, if they are next.
    pub fn heading(&mut self) -> Option<Section> {
        let mut start = *self;
        let first = start.name()?;
        HEADINGS.iter().find_map(|(spellings, section)| {
            *self = spellings.iter().find_map(|spelling| {
                let (begin, rest) = spelling.split_at_checked(first.len())?;
                if !first.eq_ignore_ascii_case(begin.as_bytes()) || !(rest.is_empty() || rest.starts_with(' ')) {
                    return None;
                }
                let mut ahead = start;
                rest.split_whitespace().all(|word| !ahead.starts_line() && ahead.word(word)).then_some(ahead)
            })?;
            Some(*section)
        })
    }

    /// Passes this word, in any letter case, if it is next.
    pub fn word(&mut self, word: &str) -> bool {
        let mut ahead = *self;
        let found = if word == "-" { ahead.accept(b'-').then_some(&b"-"[..]) } else { ahead.name() };
        let is_next = found.is_some_and(|found| found.eq_ignore_ascii_case(word.as_bytes()));
        if is_next {
            *self = ahead;
        }
        is_next
    }
}
