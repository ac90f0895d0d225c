//! Integer programmes in the MPS format, free or fixed.

use super::cursor::Relation;
use super::decimal::{self, Decimal};
use super::draft::{DraftRow, Limits, Names, Parsed};
use super::mps_lines::{Layout, Section, fixed_fields, heading};
use super::programme::{Programme, Value, is_infinity, limit_row};
use super::refusal::{Outcome, Refusal, check_limit, refuse};
use crate::stop::Stop;
use crate::wording::quoted;

pub fn parse<'a>(text: &'a [u8], limits: Limits, stop: &Stop) -> Outcome<Parsed<'a>> {
    let read = |layout| Reader::new(limits).read(text, layout, stop);
    let reach = |refusal: &Refusal| match refusal {
        Refusal::Invalid { line, .. } => line.unwrap_or(usize::MAX),
        Refusal::Stopped => usize::MAX,
    };
    // Of two refusals, the layout that fits has the later one.
    let fixed =
        |free: Refusal| read(Layout::Fixed).map_err(|fixed| if reach(&fixed) > reach(&free) { fixed } else { free });
    read(Layout::Free).or_else(fixed)?.finish(stop)
}

#[derive(Default)]
struct Row {
    /// None for an objective.
    relation: Option<Relation>,
    draft: DraftRow,
    last_variable: Option<usize>,
    side: Option<Value>,
    range: Option<Value>,
    /// Where it is declared.
    line: usize,
}

struct Reader<'a> {
    programme: Programme<'a>,
    row_names: Names<'a>,
    rows: Vec<Row>,
    constraints: usize,
    in_integers: bool,
    /// The names of the sets of right-hand sides, ranges and bounds.
    sets: [Option<&'a [u8]>; 3],
    /// The first line after ENDATA.
    trailer: Option<usize>,
}

impl<'a> Reader<'a> {
    fn new(limits: Limits) -> Self {
        let (row_names, rows, constraints, in_integers, sets, trailer) = Default::default();
        Self { programme: Programme::new(limits), row_names, rows, constraints, in_integers, sets, trailer }
    }

    fn read(mut self, text: &'a [u8], layout: Layout, stop: &Stop) -> Outcome<Self> {
        let (mut section, mut words) = (Section::Start, Vec::new());
        for (line, number) in text.split(|&byte| byte == b'\n').zip(1..) {
            stop.check()?;
            words.clear();
            // One more than any line may have.
            words.extend(line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).take(7));
            if words.first().is_some_and(|first| first[0] != b'*' || (line[0] != b'*' && self.is_data(&words))) {
                self.line(line, number, &mut words, &mut section, layout).map_err(|refusal| refusal.at(number))?;
            }
        }
        if section == Section::End {
            Ok(self)
        } else {
            refuse("expected ENDATA at the end of an MPS file. Was it cut short?")
        }
    }

    /// Whether an indented line that starts with a star is an entry, and no comment.
    fn is_data(&self, words: &[&[u8]]) -> bool {
        words[0].len() > 1 && matches!(words.len(), 3 | 5) && self.row_names.find(words[1]).is_some()
    }

    fn line(
        &mut self,
        line: &'a [u8],
        number: usize,
        words: &mut Vec<&'a [u8]>,
        section: &mut Section,
        layout: Layout,
    ) -> Outcome {
        if *section == Section::End {
            return self.after_end(line, number, words);
        }
        if let Some(next) = heading(line, words, *section)? {
            let is_constraint = next == Section::Quadratic && self.row_named(words[1])?.relation.is_some();
            *section = if is_constraint { Section::Unsupported("quadratic constraints") } else { next };
            return Ok(());
        }
        let is_marker = words.len() == 3 && words[1].eq_ignore_ascii_case(b"'MARKER'");
        if layout == Layout::Fixed && !is_marker && *section != Section::Ignored {
            fixed_fields(line, words)?;
        }
        let is_comment =
            |word: &&[u8]| word[0] == b'$' && self.row_names.find(word).or(self.programme.names.find(word)).is_none();
        words.truncate(words.iter().skip(2).position(is_comment).map_or(words.len(), |place| place + 2));
        match (*section, &words[..]) {
            (Section::Ignored | Section::Quadratic, _) => Ok(()),
            (Section::Unsupported(what), _) => refuse(format!("{what} are not supported")),
            (Section::Rows, &[kind, name]) => self.row(kind, name, number),
            (Section::Rows, _) => refuse("expected N, L, G or E, and the name of a row"),
            (Section::Columns, &[_, mark, kind]) if mark.eq_ignore_ascii_case(b"'MARKER'") => self.marker(kind),
            (Section::Columns, [name, pairs @ ..]) if matches!(pairs.len(), 0 | 2 | 4) => {
                self.column(name, pairs, number)
            }
            (Section::Columns, _) => refuse("expected a column, and one or two rows with a number each"),
            (Section::Rhs | Section::Ranges, _) => self.sides(words, *section == Section::Ranges),
            (Section::Bounds, [kind, fields @ ..]) => self.bound(&kind.to_ascii_uppercase(), fields),
            _ => refuse(format!("expected NAME or ROWS, not {}", quoted(words[0]))),
        }
    }

    /// Writers put priorities, remarks or a quadratic objective there. Solvers disagree on any more of the model.
    fn after_end(&mut self, line: &[u8], number: usize, words: &[&[u8]]) -> Outcome {
        let is_model = match heading(line, words, Section::Start) {
            Ok(Some(Section::Start | Section::Ignored | Section::End) | None) | Err(_) => false,
            Ok(Some(Section::Quadratic)) => self.row_named(words[1]).is_ok_and(|row| row.relation.is_some()),
            Ok(Some(_)) => true,
        };
        if is_model {
            return refuse(format!("the section {} follows ENDATA. Move it above, or remove it", quoted(words[0])));
        }
        self.trailer.get_or_insert(number);
        Ok(())
    }

    fn row(&mut self, kind: &[u8], name: &'a [u8], line: usize) -> Outcome {
        let relation = match kind {
            b"N" | b"n" => None,
            b"L" | b"l" => Some(Relation::AtMost),
            b"G" | b"g" => Some(Relation::AtLeast),
            b"E" | b"e" => Some(Relation::Equal),
            _ => return refuse(format!("expected N, L, G or E as the type of a row, not {}", quoted(kind))),
        };
        if self.row_names.number(name) < self.rows.len() {
            return refuse(format!("the row {} is declared twice", quoted(name)));
        }
        self.rows.push(Row { relation, line, ..Row::default() });
        self.constraints += usize::from(relation.is_some());
        check_limit("rows", self.constraints.max(self.rows.len() - self.constraints), self.programme.tally.limits.rows)
    }

    fn row_number(&self, name: &[u8]) -> Outcome<usize> {
        self.row_names.find(name).map_or_else(|| refuse(format!("the row {} is not in ROWS", quoted(name))), Ok)
    }

    fn row_named(&mut self, name: &[u8]) -> Outcome<&mut Row> {
        let number = self.row_number(name)?;
        Ok(&mut self.rows[number])
    }

    fn marker(&mut self, kind: &[u8]) -> Outcome {
        self.in_integers = match &kind.to_ascii_uppercase()[..] {
            b"'INTORG'" => true,
            b"'INTEND'" => false,
            _ => return refuse(format!("only the markers INTORG and INTEND are supported, not {}", quoted(kind))),
        };
        Ok(())
    }

    fn column(&mut self, name: &'a [u8], pairs: &[&'a [u8]], line: usize) -> Outcome {
        let known = self.programme.columns.len();
        let variable = self.programme.variable(name, line)?;
        let is_integer = &mut self.programme.columns[variable].is_integer;
        if variable + 1 < known || (variable < known && *is_integer != self.in_integers) {
            return refuse(format!("the column {} is in two places. Put its lines together", quoted(name)));
        }
        *is_integer = self.in_integers;
        for pair in pairs.chunks(2) {
            let number = self.row_number(pair[0])?;
            let Value::Finite(factor) = self.value(pair[1])? else { return refuse("a coefficient must be finite") };
            let row = &mut self.rows[number];
            if row.relation.is_none() {
                self.programme.has_objective |= factor.signum() != 0;
            } else if row.last_variable.replace(variable) == Some(variable) {
                return refuse(format!("the column {} has two entries in the row {}", quoted(name), quoted(pair[0])));
            } else {
                self.programme.tally.add(&mut row.draft, variable, factor)?;
            }
        }
        Ok(())
    }

    fn sides(&mut self, words: &[&'a [u8]], are_ranges: bool) -> Outcome {
        let what = if are_ranges { "range" } else { "right-hand side" };
        if !(2..=5).contains(&words.len()) {
            return refuse(format!("expected one or two rows with a {what} each"));
        }
        let (set, pairs) = words.split_at(words.len() % 2);
        self.check_set(usize::from(are_ranges), what, set)?;
        for pair in pairs.chunks(2) {
            let (value, row) = (self.value(pair[1])?, self.row_named(pair[0])?);
            if if are_ranges { &mut row.range } else { &mut row.side }.replace(value).is_some() {
                return refuse(format!("the row {} has a second {what}", quoted(pair[0])));
            }
        }
        Ok(())
    }

    /// Some solvers read the first set alone, and others all of them.
    fn check_set(&mut self, index: usize, what: &str, set: &[&'a [u8]]) -> Outcome {
        match set {
            [name] if self.sets[index].get_or_insert(name) != name => {
                refuse(format!("{} is a second set of {what}s. Remove it, or give all one name", quoted(name)))
            }
            _ => Ok(()),
        }
    }

    fn bound(&mut self, kind: &[u8], fields: &[&'a [u8]]) -> Outcome {
        let needs_value = match kind {
            b"UP" | b"UI" | b"LO" | b"LI" | b"FX" => true,
            b"FR" | b"MI" | b"PL" | b"BV" => false,
            b"SC" | b"SI" => return refuse("semi-continuous and semi-integer variables are not supported"),
            _ => return refuse(format!("expected a type of bound, such as UP or LO, not {}", quoted(kind))),
        };
        // The name of the set may be left out, and so may a number that is not needed.
        let (set, rest) = fields.split_at(match fields {
            [_, _, _] => 1,
            [first, last] if !needs_value => {
                usize::from(self.programme.names.find(last).is_some() || self.programme.names.find(first).is_none())
            }
            [_, _] => 0,
            [_] if !needs_value => 0,
            _ => return refuse("expected a type of bound, the name of its set, a column and a number"),
        });
        let Some(variable) = self.programme.names.find(rest[0]) else {
            return refuse(format!("this is a bound on {}, which is no column", quoted(rest[0])));
        };
        self.check_set(2, "bound", set)?;
        let value = if needs_value { self.value(rest[1])? } else { Value::Infinite { is_negative: kind == b"MI" } };
        self.programme.columns[variable].is_integer |= matches!(kind, b"UI" | b"LI" | b"BV");
        match kind {
            b"UP" | b"UI" | b"PL" => self.programme.bound(variable, Relation::AtMost, &value),
            b"LO" | b"LI" | b"MI" => self.programme.bound(variable, Relation::AtLeast, &value),
            b"FX" => self.programme.bound(variable, Relation::Equal, &value),
            b"FR" => self.programme.free(variable),
            _ => {
                self.programme.bound(variable, Relation::AtLeast, &Value::Finite(Decimal::ZERO))?;
                self.programme.bound(variable, Relation::AtMost, &Value::Finite(Decimal::ONE))
            }
        }
    }

    fn value(&mut self, word: &'a [u8]) -> Outcome<Value> {
        let (is_negative, size) = (word[0] == b'-', &word[usize::from(matches!(word[0], b'+' | b'-'))..]);
        if is_infinity(size) {
            return Ok(Value::Infinite { is_negative });
        }
        if size.is_empty() || decimal::length(size, b"eEdD") < size.len() {
            return refuse(format!("expected a number, not {}", quoted(word)));
        }
        Ok(Value::Finite(self.programme.number(size)?.signed(is_negative)))
    }

    fn finish(mut self, stop: &Stop) -> Outcome<Parsed<'a>> {
        for (row, name) in self.rows.into_iter().zip(self.row_names.list) {
            let Row { relation: Some(mut relation), mut draft, side, range, line, .. } = row else { continue };
            let side = side.unwrap_or(Value::Finite(Decimal::ZERO));
            if let (Some(range), Value::Finite(side)) = (range, &side) {
                let (is_negative, width) = match range {
                    Value::Finite(width) => (width.signum() < 0, Some(width.abs())),
                    Value::Infinite { is_negative } => (is_negative, None),
                };
                if relation == Relation::Equal {
                    relation = if is_negative { Relation::AtMost } else { Relation::AtLeast };
                }
                if let Some(width) = width {
                    draft.limit(relation.reversed(), side.plus(&width.signed(relation == Relation::AtMost)));
                }
            }
            limit_row(&mut draft, relation, side)
                .or_else(|_| refuse(format!("no sum can meet the infinite limit of the row {}", quoted(name))))?;
            self.programme.add_row(draft, line)?;
        }
        assume_usual_bounds(&mut self.programme);
        let skipped = self.trailer.map(|line| format!("Skipped the text after ENDATA, from line {line}."));
        self.programme.parsed.notes.extend(skipped);
        self.programme.finish(stop)
    }
}

fn assume_usual_bounds(programme: &mut Programme) {
    let (mut binary, mut negative) = (None, None);
    for (column, name) in programme.columns.iter_mut().zip(&programme.names.list) {
        match (&column.lower, &column.upper) {
            (None, None) if column.is_integer => (column.is_binary, binary) = (true, binary.or(Some(name))),
            (None, Some(Some(upper))) if upper.signum() < 0 => {
                (column.lower, negative) = (Some(None), negative.or(Some(name)))
            }
            _ => {}
        }
    }
    let notes = [
        (binary, "Integer variables with no bounds", "were taken as 0/1"),
        (negative, "Variables with only a negative upper bound", "were given no lower bound"),
    ];
    for (name, which, reading) in notes {
        let note = name.map(|name| format!("{which}, such as {}, {reading}, as is usual in MPS.", quoted(name)));
        programme.parsed.notes.extend(note);
    }
}
