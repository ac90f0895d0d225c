//! OPB, the pseudo-Boolean competitions' format: linear constraints on 0/1 variables.

use rustc_hash::FxHashMap;

use super::cursor::{Cursor, Relation};
use super::decimal::Decimal;
use super::draft::{DraftRow, Limits, OBJECTIVE_NOTE, Parsed, Tally};
use super::refusal::{Outcome, check_limit, refuse};
use crate::linear::model::Interval;
use crate::stop::Stop;
use crate::wording::{grouped, plural, quoted};

pub fn parse<'a>(text: &'a [u8], limits: Limits, stop: &Stop) -> Outcome<Parsed<'a>> {
    let mut reader = Reader {
        at: Cursor::new(text),
        stop,
        tally: Tally::new(limits),
        variables: Variables::default(),
        declared_variables: None,
        declared_rows: None,
        parsed: Parsed::default(),
    };
    reader.statements().map_err(|refusal| refusal.at(reader.at.line))?;
    reader.check_rows()?;
    reader.finish()
}

/// Numbered as they first appear.
#[derive(Default)]
struct Variables<'a> {
    names: Vec<&'a [u8]>,
    /// Of x1, x2 and so on, plus one. A table is several times as quick as a hash.
    by_number: Vec<u32>,
    by_name: FxHashMap<&'a [u8], usize>,
}

impl<'a> Variables<'a> {
    #[inline]
    fn column(&mut self, name: &'a [u8], most: usize) -> Outcome<usize> {
        let next = self.names.len();
        let column = if let Some(number) = number_in(name).filter(|&number| number <= most) {
            self.by_number.resize(self.by_number.len().max(number + 1), 0);
            if self.by_number[number] == 0 {
                self.by_number[number] = next as u32 + 1;
            }
            self.by_number[number] as usize - 1
        } else {
            *self.by_name.entry(number_in(name).map_or(name, |_| &name[1..])).or_insert(next)
        };
        if column == next {
            self.names.push(name);
            check_limit("variables", next + 1, most)?;
        } else if self.names[column][0] != name[0] {
            let (first, second) = (quoted(self.names[column]), quoted(name));
            return refuse(format!("{first} and {second} may be one variable or two. Spell them alike, or rename one"));
        }
        Ok(column)
    }
}

/// 7 for x7.
#[inline]
fn number_in(name: &[u8]) -> Option<usize> {
    let [b'x' | b'X', digits @ ..] = name else { return None };
    (matches!(digits, [b'1'..=b'9', ..]) && digits.iter().all(u8::is_ascii_digit)).then(|| size(digits))
}

fn size(digits: &[u8]) -> usize {
    digits.iter().fold(0_usize, |size, digit| size.saturating_mul(10).saturating_add(usize::from(digit - b'0')))
}

struct Reader<'a, 's> {
    at: Cursor<'a>,
    stop: &'s Stop,
    tally: Tally,
    variables: Variables<'a>,
    declared_variables: Option<usize>,
    declared_rows: Option<usize>,
    parsed: Parsed<'a>,
}

impl<'a> Reader<'a, '_> {
    fn statements(&mut self) -> Outcome {
        let mut row = DraftRow::default();
        loop {
            self.skip()?;
            match self.at.peek() {
                None => return Ok(()),
                Some(b';') => _ = self.at.take(1),
                Some(b'*') => self.comment()?,
                _ if self.label(&["min", "max"]) => self.objective()?,
                Some(first) if first == b'[' || self.label(&["soft"]) => {
                    return refuse("soft constraints carry weights, which cannot be counted");
                }
                _ if self.label(&["preserve", "preserved"]) => return refuse("preserved variables are not supported"),
                _ => self.constraint(&mut row)?,
            }
        }
    }

    /// Passes blanks, and comments that have a line to themselves.
    #[inline]
    fn skip(&mut self) -> Outcome {
        self.stop.check()?;
        while self.at.skip_blanks() && self.at.peek() == Some(b'*') {
            self.comment()?;
        }
        Ok(())
    }

    fn comment(&mut self) -> Outcome {
        self.stop.check()?;
        let comment = self.at.take_line().trim_ascii_end();
        let mut words = comment[1..].split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        let first = words.find(|word| !word.eq_ignore_ascii_case(b"c")).unwrap_or_default();
        if ["w", "p", "ind", "xor"].iter().any(|word| first.eq_ignore_ascii_case(word.as_bytes())) {
            self.parsed.directives.push((self.at.line, comment));
        }
        for field in comment.split(|&byte| byte == b'#').skip(1) {
            let mut at = Cursor::new(field);
            let key = at.take_while(|byte| byte.is_ascii_alphabetic()).to_ascii_lowercase();
            let Some(value) = at.rest.trim_ascii_start().strip_prefix(b"=") else { continue };
            let digits = Cursor::new(value.trim_ascii_start()).take_while(|byte| byte.is_ascii_digit());
            let (declared, what, limit) = match &key[..] {
                _ if digits.is_empty() => continue,
                b"variable" => (&mut self.declared_variables, "declared variables", self.tally.limits.variables),
                b"constraint" => (&mut self.declared_rows, "declared constraints", self.tally.limits.rows),
                _ => continue,
            };
            check_limit(what, *declared.get_or_insert(size(digits)), limit)?;
        }
        Ok(())
    }

    /// Passes one of the words and a colon, if they are next.
    fn label(&mut self, words: &[&str]) -> bool {
        let mut ahead = self.at;
        let found = ahead.take_while(|byte| byte.is_ascii_alphabetic());
        ahead.skip_blanks();
        let is_next = ahead.accept(b':') && words.iter().any(|word| found.eq_ignore_ascii_case(word.as_bytes()));
        if is_next {
            self.at = ahead;
        }
        is_next
    }

    fn objective(&mut self) -> Outcome {
        self.parsed.notes = vec![OBJECTIVE_NOTE.into()];
        loop {
            self.skip()?;
            match self.at.peek() {
                Some(b';') => return Ok(()),
                Some(b'+' | b'-' | b'*') => _ = self.at.take(1),
                _ if !self.at.number().is_empty() || self.literal()?.is_some() => {}
                _ => return self.at.expected("; at the end of the objective"),
            }
        }
    }

    fn constraint(&mut self, row: &mut DraftRow) -> Outcome {
        let mut constant = Decimal::ZERO;
        while !self.at.at_relation() && !matches!(self.at.peek(), None | Some(b';' | b'!')) {
            let is_negative = self.signs()?;
            let factor = self.number()?.unwrap_or(Decimal::ONE).signed(is_negative);
            if self.at.accept(b'*') {
                self.skip()?;
            }
            let Some((variable, is_negated)) = self.literal()? else { return self.at.expected("a variable") };
            if is_negated {
                constant = constant.plus(&factor);
            }
            self.tally.add(row, variable, factor.signed(is_negated))?;
            self.skip()?;
            if matches!(self.at.peek(), Some(b'*' | b'~' | b'_' | b'a'..=b'z' | b'A'..=b'Z')) {
                return refuse("this is a product of variables, and only linear constraints are supported");
            }
        }
        let before = self.at;
        let relation = match self.at.relation() {
            b">=" | [0xE2, _, 0xA5] => Relation::AtLeast,
            b"<=" | [0xE2, _, 0xA4] => Relation::AtMost,
            b"=" => Relation::Equal,
            _ => return before.expected(">=, <= or ="),
        };
        self.skip()?;
        let is_negative = self.signs()?;
        let line = self.at.line;
        let Some(limit) = self.number()? else { return self.at.expected("a number") };
        if !self.at.accept(b';') {
            return self.at.expected("; after the constraint").map_err(|refusal| refusal.at(line));
        }
        row.limit(relation, limit.signed(is_negative).minus(&constant));
        self.parsed.model.rows.push(row.finish());
        check_limit("constraints", self.parsed.model.rows.len(), self.tally.limits.rows)
    }

    /// Whether they make a minus.
    #[inline]
    fn signs(&mut self) -> Outcome<bool> {
        let mut is_negative = false;
        while let Some(b'+' | b'-') = self.at.peek() {
            is_negative ^= self.at.take(1) == b"-";
            self.skip()?;
        }
        Ok(is_negative)
    }

    #[inline]
    fn number(&mut self) -> Outcome<Option<Decimal>> {
        let text @ [_, ..] = self.at.number() else { return Ok(None) };
        let number = Decimal::parse(text, self.tally.limits.digits)?;
        self.skip()?;
        Ok(Some(number))
    }

    /// Its variable, and whether it is negated.
    #[inline]
    fn literal(&mut self) -> Outcome<Option<(usize, bool)>> {
        let mut ahead = self.at;
        let is_negated = ahead.accept(b'~');
        let name = ahead.take_while(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'[' | b']'));
        if !matches!(name, [b'_' | b'a'..=b'z' | b'A'..=b'Z', ..]) {
            return Ok(None);
        }
        self.at = ahead;
        Ok(Some((self.variables.column(name, self.tally.limits.variables)?, is_negated)))
    }

    fn check_rows(&mut self) -> Outcome {
        let found = self.parsed.model.rows.len();
        let declared = self.declared_rows.unwrap_or(found);
        let mismatch =
            format!("header declares {}, but the file has {}", plural(declared, "constraint"), grouped(found));
        if found < declared {
            return refuse(format!("the {mismatch}. Was it cut short? If not, correct the header"));
        }
        if found > declared {
            self.parsed.notes.push(format!("The {mismatch}. All were used."));
        }
        if self.declared_rows.or(self.declared_variables).is_none() && self.variables.names.is_empty() {
            return refuse("expected a constraint, such as +1 x1 +2 x2 >= 1 ;");
        }
        Ok(())
    }

    fn finish(self) -> Outcome<Parsed<'a>> {
        let (mut parsed, declared, used) = (self.parsed, self.declared_variables, self.variables.names.len());
        let numbers: Option<Vec<usize>> = self.variables.names.iter().map(|name| number_in(name)).collect();
        let last = numbers.as_ref().map(|numbers| numbers.iter().copied().max().unwrap_or(0));
        let total = declared.or(last).unwrap_or(used);
        check_limit("variables", total, self.tally.limits.variables)?;
        if let Some(numbers) = numbers.filter(|_| last <= Some(total)) {
            for row in &mut parsed.model.rows {
                self.stop.check()?;
                row.terms.iter_mut().for_each(|term| term.variable = numbers[term.variable] - 1);
                row.terms.sort_unstable_by_key(|term| term.variable);
            }
            if declared.is_none() && total > used {
                let unused = plural(total - used, "unused variable");
                parsed.notes.push(format!("With no #variable= header, x1 to x{total} were counted, with {unused}."));
            }
        } else if used > total || (last.is_some() && used < total) {
            let (total, used) = (plural(total, "variable"), grouped(used));
            let last = last.map(|last| format!(", up to x{last}")).unwrap_or_default();
            return refuse(format!("the header declares {total}, but the file uses {used}{last}. Correct the header"));
        } else {
            // Names that are not x1 to xn leave no doubt so long as the header agrees on how many there are.
            parsed.names = self.variables.names;
            parsed.names.resize(total, b"unused");
        }
        parsed.model.bounds = vec![Interval::BINARY; total];
        Ok(parsed)
    }
}
