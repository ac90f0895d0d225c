//! What LP and MPS share: variables with a type and bounds, and numbers written by programs that hold doubles.

use super::cursor::Relation;
use super::decimal::Decimal;
use super::draft::{DraftRow, Limits, Names, OBJECTIVE_NOTE, Parsed, Tally};
use super::refusal::{Outcome, check_limit, refuse};
use super::rounding::{Restorer, rounding_of};
use super::slacks::{self, Ends};
use crate::linear::model::{Constraint, Interval};
use crate::linear::whole::Whole;
use crate::stop::Stop;
use crate::wording::quoted;

/// Both formats write a limit of 10^20 or more for no limit ...
const INFINITE: u32 = 20;
/// ... but beside a coefficient within 10^15 of it, it may well be meant.
const OUT_OF_REACH: u32 = 15;

pub enum Value {
    Finite(Decimal),
    Infinite { is_negative: bool },
}

/// The outer None is a bound that the file has not set, and the inner one is no bound.
#[derive(Default)]
pub struct Column {
    pub lower: Option<Option<Decimal>>,
    pub upper: Option<Option<Decimal>>,
    pub is_integer: bool,
    pub is_binary: bool,
    /// Where it first appears.
    pub line: usize,
}

impl Column {
    fn ends(&self) -> Ends {
        [self.lower.clone().unwrap_or(Some(Decimal::ZERO)), self.upper.clone().flatten()]
    }

    /// One that its bounds fix at a whole number is as good as an integer.
    fn is_continuous(&self) -> bool {
        !self.is_integer && !matches!(self.ends(), [Some(low), Some(high)] if low == high && low.places == 0)
    }
}

pub struct Programme<'a> {
    pub names: Names<'a>,
    pub columns: Vec<Column>,
    pub tally: Tally,
    pub has_objective: bool,
    pub parsed: Parsed<'a>,
    /// They wait for the variables' types and bounds.
    rows: Vec<DraftRow>,
    row_lines: Vec<usize>,
    shortened: Option<&'a [u8]>,
}

pub fn is_infinity(word: &[u8]) -> bool {
    word.eq_ignore_ascii_case(b"inf") || word.eq_ignore_ascii_case(b"infinity")
}

impl<'a> Programme<'a> {
    pub fn new(limits: Limits) -> Self {
        let (names, columns, parsed, rows, row_lines) = Default::default();
        Self {
            names,
            columns,
            tally: Tally::new(limits),
            has_objective: false,
            parsed,
            rows,
            row_lines,
            shortened: None,
        }
    }

    pub fn variable(&mut self, name: &'a [u8], line: usize) -> Outcome<usize> {
        let variable = self.names.number(name);
        if variable == self.columns.len() {
            check_limit("variables", variable + 1, self.tally.limits.variables)?;
            self.columns.push(Column { line, ..Column::default() });
        }
        Ok(variable)
    }

    pub fn number(&mut self, text: &'a [u8]) -> Outcome<Decimal> {
        let mut number = Decimal::parse(text, self.tally.limits.digits)?;
        if let Some(shortest) = number.shortest_form() {
            self.shortened.get_or_insert(text);
            number = shortest;
        }
        number.rounding = rounding_of(&number, text);
        Ok(number)
    }

    /// Some solvers keep the first of two bounds, some the last, and a reader expects both to hold.
    pub fn bound(&mut self, variable: usize, relation: Relation, value: &Value) -> Outcome {
        let (column, name) = (&mut self.columns[variable], self.names.list[variable]);
        for (end, other, outward) in
            [(&mut column.lower, Relation::AtMost, -1), (&mut column.upper, Relation::AtLeast, 1)]
        {
            let new = match value {
                _ if relation == other => continue,
                Value::Finite(number) if number.signum() == outward && number.reaches_power_of_ten(INFINITE) => None,
                Value::Finite(number) => Some(number.clone()),
                Value::Infinite { is_negative } if *is_negative == (outward < 0) => None,
                Value::Infinite { .. } => {
                    return refuse(format!("the bound of {} is the wrong infinity", quoted(name)));
                }
            };
            if let Some(Some(old)) = end
                && new.as_ref().is_none_or(|new| new.minus(old).signum() == outward)
            {
                return refuse(format!("this bound of {} undoes an earlier one. Remove one of them", quoted(name)));
            }
            *end = Some(new);
        }
        Ok(())
    }

    pub fn free(&mut self, variable: usize) -> Outcome {
        self.bound(variable, Relation::AtLeast, &Value::Infinite { is_negative: true })?;
        self.bound(variable, Relation::AtMost, &Value::Infinite { is_negative: false })
    }

    pub fn add_row(&mut self, draft: DraftRow, line: usize) -> Outcome {
        self.rows.push(draft);
        self.row_lines.push(line);
        check_limit("rows", self.rows.len(), self.tally.limits.rows)
    }

    pub fn finish(mut self, stop: &Stop) -> Outcome<Parsed<'a>> {
        let mut parsed = self.parsed;
        if self.columns.is_empty() {
            return refuse("it has no variables");
        }
        let continuous: Vec<_> = self.columns.iter().map(|each| each.is_continuous().then(|| each.ends())).collect();
        let is_slack = slacks::remove(&mut self.rows, &continuous);
        let has_integers = continuous.iter().any(Option::is_none);
        let mut restorer = Restorer::new(self.rows.iter().flat_map(|row| &row.terms).map(|term| &term.1));
        let (mut narrowed, mut slack) = (None, None);
        for ((column, name), is_slack) in self.columns.into_iter().zip(self.names.list).zip(is_slack) {
            if is_slack && has_integers {
                slack.get_or_insert(name);
                continue;
            }
            if column.is_continuous() {
                let message = format!(
                    "the variable {} is continuous, and only integer points can be counted. \
                     Declare it as an integer or a binary variable",
                    quoted(name)
                );
                return refuse(message).map_err(|refusal| refusal.at(column.line));
            }
            let [low, high] = column.ends();
            let (low, high) = (low.map(|end| restorer.bound(&end, true)), high.map(|end| restorer.bound(&end, false)));
            let mut bounds = Interval { low, high };
            if column.is_binary {
                if bounds.high > Some(Whole::ONE) || bounds.low < Some(Whole::ZERO) {
                    narrowed.get_or_insert(name);
                }
                bounds = bounds.intersection(&Interval::BINARY);
            }
            parsed.model.bounds.push(bounds);
            parsed.names.push(name);
        }
        for (mut row, line) in self.rows.into_iter().zip(self.row_lines) {
            stop.check()?;
            let is_huge = [&row.lower, &row.upper].map(|end| end.iter().any(|end| end.reaches_power_of_ten(INFINITE)));
            let second = restorer.restore(&mut row, &parsed.model.bounds).map_err(|refusal| refusal.at(line))?;
            parsed.model.rows.extend([row].into_iter().chain(second).map(|row| in_whole_numbers(row, is_huge)));
        }
        check_limit("rows", parsed.model.rows.len(), self.tally.limits.rows)?;
        if self.has_objective {
            parsed.notes.insert(0, OBJECTIVE_NOTE.into());
        }
        parsed.notes.extend(
            narrowed.map(|name| {
                format!("Binary variables with wider bounds, such as {}, were taken as 0/1.", quoted(name))
            }),
        );
        parsed.notes.extend(self.shortened.map(|text| {
            format!("Doubles that are printed in full, such as {}, were taken in their shortest form.", quoted(text))
        }));
        parsed.notes.extend(slack.map(|name| {
            format!("Continuous variables that one equation fixes, such as {}, were left out.", quoted(name))
        }));
        parsed.notes.extend(restorer.notes());
        Ok(parsed)
    }
}

/// Without the limits that stand for none.
fn in_whole_numbers(mut draft: DraftRow, [huge_lower, huge_upper]: [bool; 2]) -> Constraint {
    let mut row = draft.finish();
    if huge_lower || huge_upper {
        let far = &row.largest_factor() * &Whole::power_of_ten(OUT_OF_REACH);
        row.limits.low.take_if(|low| huge_lower && *low <= -&far);
        row.limits.high.take_if(|high| huge_upper && *high >= far);
    }
    row
}

/// Gives the row a limit, unless that is the infinity which every sum meets.
pub fn limit_row(row: &mut DraftRow, relation: Relation, value: Value) -> Outcome {
    match (value, relation) {
        (Value::Finite(limit), _) => row.limit(relation, limit),
        (Value::Infinite { is_negative: true }, Relation::AtLeast) => {}
        (Value::Infinite { is_negative: false }, Relation::AtMost) => {}
        _ => return refuse("no sum can meet this infinite limit"),
    }
    Ok(())
}
