//! What LP and MPS share: variables with a type and bounds, and numbers written by programs that hold doubles.

use super::cursor::Relation;
use super::decimal::Decimal;
use super::draft::{DraftRow, Limits, Names, OBJECTIVE_NOTE, Parsed, Tally};
use super::refusal::{Outcome, Refusal, check_limit, refuse};
use crate::linear::model::Interval;
use crate::linear::whole::Whole;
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

pub struct Programme<'a> {
    pub names: Names<'a>,
    pub columns: Vec<Column>,
    pub tally: Tally,
    pub has_objective: bool,
    pub parsed: Parsed<'a>,
    shortened: Option<&'a [u8]>,
}

pub fn is_infinity(word: &[u8]) -> bool {
    word.eq_ignore_ascii_case(b"inf") || word.eq_ignore_ascii_case(b"infinity")
}

impl<'a> Programme<'a> {
    pub fn new(limits: Limits) -> Self {
        let (names, columns, parsed) = Default::default();
        Self { names, columns, tally: Tally::new(limits), has_objective: false, parsed, shortened: None }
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
        let number = Decimal::parse(text, self.tally.limits.digits)?;
        let Some(shortest) = number.shortest_form() else { return Ok(number) };
        self.shortened.get_or_insert(text);
        Ok(shortest)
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

    pub fn add_row(&mut self, draft: &mut DraftRow) -> Outcome {
        let is_huge = |limit: &Option<Decimal>| limit.as_ref().is_some_and(|end| end.reaches_power_of_ten(INFINITE));
        let (huge_lower, huge_upper) = (is_huge(&draft.lower), is_huge(&draft.upper));
        let mut row = draft.finish();
        if huge_lower || huge_upper {
            let far = &row.largest_factor() * &Whole::power_of_ten(OUT_OF_REACH);
            row.limits.low.take_if(|low| huge_lower && *low <= -&far);
            row.limits.high.take_if(|high| huge_upper && *high >= far);
        }
        self.parsed.model.rows.push(row);
        check_limit("rows", self.parsed.model.rows.len(), self.tally.limits.rows)
    }

    pub fn finish(self) -> Outcome<Parsed<'a>> {
        let mut parsed = self.parsed;
        if self.columns.is_empty() {
            return refuse("it has no variables");
        }
        let mut narrowed = None;
        for (column, name) in self.columns.into_iter().zip(&self.names.list) {
            let (lower, upper) = (column.lower.unwrap_or(Some(Decimal::ZERO)), column.upper.flatten());
            let mut bounds =
                Interval { low: lower.as_ref().map(|end| end.ceil(0)), high: upper.as_ref().map(|end| end.floor(0)) };
            if column.is_binary {
                if bounds.high > Some(Whole::ONE) || bounds.low < Some(Whole::ZERO) {
                    narrowed.get_or_insert(name);
                }
                bounds = bounds.intersection(&Interval::BINARY);
            } else if !column.is_integer && (lower != upper || bounds.only_value().is_none()) {
                let message = format!(
                    "the variable {} is continuous, and only integer points can be counted. \
                     Declare it as an integer or a binary variable",
                    quoted(name)
                );
                return Err(Refusal::Invalid { message, line: Some(column.line) });
            }
            parsed.model.bounds.push(bounds);
        }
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
        parsed.names = self.names.list;
        Ok(parsed)
    }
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
