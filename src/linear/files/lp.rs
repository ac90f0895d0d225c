//! Integer programmes in CPLEX's LP format.

use super::cursor::Relation;
use super::decimal::Decimal;
use super::draft::{DraftRow, Limits, Parsed};
use super::lp_words::{Section, Words};
use super::programme::{Programme, Value, is_infinity, limit_row};
use super::refusal::{Outcome, refuse};
use crate::stop::Stop;
use crate::wording::quoted;

const QUADRATIC: &str = "this is a quadratic term, and only linear constraints are supported";

pub fn parse<'a>(text: &'a [u8], limits: Limits, stop: &Stop) -> Outcome<Parsed<'a>> {
    let (words, programme) = (Words::new(text), Programme::new(limits));
    let mut reader = Reader { text, words, stop, programme, section: None, is_strict: false, only_declared: None };
    reader.sections().map_err(|refusal| refusal.at(reader.words.at.line))?;
    if reader.is_strict {
        reader.programme.parsed.notes.push("< and > were taken as <= and >=, as is usual in LP files.".into());
    }
    reader.programme.parsed.notes.extend(
        reader
            .only_declared
            .map(|name| format!("Variables that are declared and used nowhere, such as {}, count too.", quoted(name))),
    );
    reader.programme.finish(stop)
}

struct Reader<'a, 's> {
    text: &'a [u8],
    words: Words<'a>,
    stop: &'s Stop,
    programme: Programme<'a>,
    section: Option<Section>,
    is_strict: bool,
    only_declared: Option<&'a [u8]>,
}

impl<'a> Reader<'a, '_> {
    fn sections(&mut self) -> Outcome {
        while self.section != Some(Section::End) {
            self.stop.check()?;
            if let Some((section, after)) = self.heading()? {
                (self.section, self.words) = (Some(section), after);
                continue;
            }
            match self.section {
                _ if self.words.at.rest.is_empty() => return self.words.at.expected("End as the last word"),
                Some(Section::Objective) => self.objective_word()?,
                Some(Section::Constraints) => self.constraint()?,
                Some(Section::Bounds) => self.bound()?,
                Some(Section::General | Section::Binary) => self.declaration()?,
                Some(Section::Unsupported(what)) => return refuse(format!("{what} are not supported")),
                _ => return self.words.at.expected("Minimize, Maximize or Subject To"),
            }
        }
        if self.words.at.rest.is_empty() { Ok(()) } else { self.words.at.expected("nothing after End") }
    }

    /// The section that starts here, and what follows its heading. A row or a variable may be named like one.
    fn heading(&self) -> Outcome<Option<(Section, Words<'a>)>> {
        let mut after = self.words;
        let Some(section) = after.heading() else { return Ok(None) };
        let is_past = match section {
            Section::Objective => self.section.is_some(),
            Section::Constraints => self.section > Some(Section::Objective) && !after.starts_line(),
            _ => false,
        };
        let goes_on = match after.at.peek() {
            _ if after.starts_line() || section <= Section::Constraints => false,
            Some(b'+' | b'-') => self.section != Some(Section::Constraints) || section != Section::Bounds,
            next => next == Some(b':') || after.at.at_relation() || { after }.word("free"),
        };
        let name = { self.words }.name().unwrap_or_default();
        let is_variable = self.programme.names.find(name).is_some();
        if goes_on || is_past {
            return Ok(None);
        }
        if is_variable {
            return refuse(format!("{} may be a variable or a heading. Rename the variable", quoted(name)));
        }
        if section == Section::Constraints && self.section <= Some(Section::Objective) {
            after.accept(b':');
        }
        Ok(Some((section, after)))
    }

    /// The objective matters only for the variables that it names.
    fn objective_word(&mut self) -> Outcome {
        if self.words.label() || b"+-*^[]/:".iter().any(|&byte| self.words.accept(byte)) {
            return Ok(());
        }
        let is_zero = self.number()?.map(|number| number.signum() == 0);
        if self.heading()?.is_none() && !{ self.words }.label() && self.variable()?.is_some() {
            self.programme.has_objective |= is_zero != Some(true);
        } else if is_zero.is_none() {
            return self.words.at.expected("Subject To before the constraints");
        }
        Ok(())
    }

    fn constraint(&mut self) -> Outcome {
        let mut row = DraftRow::default();
        let (first_line, has_label) = (self.words.at.line, self.words.label());
        let leading = self.leading_limit()?;
        let constant = self.sum(&mut row)?;
        let shifted = |value| match value {
            Value::Finite(limit) => Value::Finite(limit.minus(&constant)),
            infinite => infinite,
        };
        match self.relation() {
            Some(relation) => {
                if let Some((first, _)) = leading {
                    // Over several lines and with no name, it may as well be two constraints.
                    let is_one = has_label || self.words.last_line == first_line;
                    if first != relation.reversed() || relation == Relation::Equal || !is_one {
                        return refuse("expected a range such as c: 1 <= x + y <= 5, or one limit on the right");
                    }
                }
                let Some(value) = self.value()? else { return self.words.at.expected("a number on the right") };
                limit_row(&mut row, relation, shifted(value))?;
            }
            None if leading.is_some() && ({ self.words }.label() || self.heading()?.is_some()) => {}
            None => return self.words.at.expected("+, -, <=, >= or ="),
        }
        if let Some((relation, value)) = leading {
            limit_row(&mut row, relation, shifted(value))?;
        }
        if self.words.at.rest.starts_with(b"->") || self.words.at.rest.starts_with(b"<-") {
            return refuse("this is an indicator constraint, and only linear constraints are supported");
        }
        // The rest of `x <= 2 y` must not start another constraint.
        let ends = self.words.accept(b';') || self.words.starts_line() || self.words.at.rest.is_empty();
        if !ends && !{ self.words }.label() && self.heading()?.is_none() {
            return self.words.at.expected("one number on the right, and then a new line");
        }
        self.programme.add_row(row, first_line)
    }

    /// Adds the terms to the row, and gives the sum of the constants.
    fn sum(&mut self, row: &mut DraftRow) -> Outcome<Decimal> {
        let mut constant = Decimal::ZERO;
        let mut sign = self.words.signs().or((!self.words.at.at_relation()).then_some(false));
        while let Some(is_negative) = sign {
            self.stop.check()?;
            let number = self.number()?;
            let is_product = number.is_some() && self.words.accept(b'*');
            let ends = self.words.starts_line() && ({ self.words }.label() || self.heading()?.is_some());
            match (if ends { None } else { self.variable()? }, number) {
                _ if matches!(self.words.at.peek(), Some(b'[' | b'*' | b'^')) => return refuse(QUADRATIC),
                (Some(variable), factor) => {
                    self.programme.tally.add(row, variable, factor.unwrap_or(Decimal::ONE).signed(is_negative))?;
                }
                (None, Some(number)) if !is_product => constant = constant.plus(&number.signed(is_negative)),
                _ => return self.words.at.expected("a variable"),
            }
            sign = self.words.signs();
        }
        Ok(constant)
    }

    fn bound(&mut self) -> Outcome {
        let leading = self.leading_limit()?;
        let Some(variable) = self.variable()? else { return self.words.at.expected("a bound, such as 0 <= x <= 5") };
        let line = self.words.last_line;
        if let Some((relation, value)) = &leading {
            self.programme.bound(variable, *relation, value).map_err(|refusal| refusal.at(line))?;
        }
        if let Some(relation) = self.relation() {
            if leading.is_some_and(|(first, _)| first != relation.reversed() || relation == Relation::Equal) {
                return refuse("expected a bound such as 0 <= x <= 5").map_err(|refusal| refusal.at(line));
            }
            let Some(value) = self.value()? else { return self.words.at.expected("a number as the bound") };
            self.programme.bound(variable, relation, &value).map_err(|refusal| refusal.at(line))?;
        } else if leading.is_none() {
            if !self.words.word("free") {
                return self.words.at.expected("<=, >=, = or free");
            }
            self.programme.free(variable).map_err(|refusal| refusal.at(line))?;
        }
        self.words.accept(b';');
        Ok(())
    }

    fn declaration(&mut self) -> Outcome {
        let (start, known) = (self.words, self.programme.columns.len());
        let Some(variable) = self.variable()? else { return self.words.at.expected("the name of a variable") };
        if variable == known {
            let name = self.programme.names.list[variable];
            if self.is_flush(start)
                && self.words.starts_line()
                && !self.is_flush(self.words)
                && self.heading()?.is_none()
            {
                let message = format!(
                    "{} stands like a heading, but is none that is known. If it is a variable, indent it",
                    quoted(name)
                );
                return refuse(message).map_err(|refusal| refusal.at(start.at.line));
            }
            self.only_declared.get_or_insert(name);
        }
        let column = &mut self.programme.columns[variable];
        column.is_integer = true;
        column.is_binary |= self.section == Some(Section::Binary);
        Ok(())
    }

    /// Whether the next word is at the very start of its line.
    fn is_flush(&self, words: Words) -> bool {
        self.text[..self.text.len() - words.at.rest.len()].ends_with(b"\n")
    }

    /// The start of `1 <= x`, as the relation that x has to 1.
    fn leading_limit(&mut self) -> Outcome<Option<(Relation, Value)>> {
        let start = self.words;
        if let Some(value) = self.value()?
            && let Some(relation) = self.relation()
            // The 0 of `0 <= 5` is an empty sum.
            && !self.is_lone_number()
        {
            return Ok(Some((relation.reversed(), value)));
        }
        self.words = start;
        Ok(None)
    }

    fn is_lone_number(&self) -> bool {
        let mut ahead = self.words;
        ahead.signs();
        ahead.number().is_some() && ahead.starts_line()
    }

    fn relation(&mut self) -> Option<Relation> {
        let (relation, is_strict) = self.words.relation()?;
        self.is_strict |= is_strict;
        Some(relation)
    }

    fn value(&mut self) -> Outcome<Option<Value>> {
        let is_negative = self.words.signs() == Some(true);
        if self.words.word("inf") || self.words.word("infinity") {
            return Ok(Some(Value::Infinite { is_negative }));
        }
        Ok(self.number()?.map(|number| Value::Finite(number.signed(is_negative))))
    }

    fn number(&mut self) -> Outcome<Option<Decimal>> {
        let line = self.words.at.line;
        self.words.number().map(|text| self.programme.number(text).map_err(|refusal| refusal.at(line))).transpose()
    }

    fn variable(&mut self) -> Outcome<Option<usize>> {
        let line = self.words.at.line;
        let Some(name) = self.words.name() else { return Ok(None) };
        if is_infinity(name) || name.eq_ignore_ascii_case(b"nan") {
            return refuse(format!("expected a finite number, not {}", quoted(name)))
                .map_err(|refusal| refusal.at(line));
        }
        self.programme.variable(name, line).map(Some)
    }
}
