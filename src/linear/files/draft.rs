//! What every parser collects: names, and rows in decimals that become rows in whole numbers.

use rustc_hash::FxHashMap;

use super::cursor::Relation;
use super::decimal::Decimal;
use super::refusal::{Outcome, check_limit};
use crate::linear::model::{Constraint, Interval, Model, Term};

#[derive(Debug, Clone, Copy)]
pub struct Limits {
    pub variables: usize,
    pub rows: usize,
    pub coefficients: usize,
    pub digits: usize,
}

/// In each row the variables rise, and the coefficients are coprime.
#[derive(Debug, Default)]
pub struct Parsed<'a> {
    pub model: Model,
    /// Empty if they are x1 to xn.
    pub names: Vec<&'a [u8]>,
    pub notes: Vec<String>,
    /// The comments that may say what is to be counted, with their lines.
    pub directives: Vec<(usize, &'a [u8])>,
}

pub const OBJECTIVE_NOTE: &str = "The objective was ignored: every feasible point is counted.";

/// Numbers names as they first appear.
#[derive(Default)]
pub struct Names<'a> {
    pub list: Vec<&'a [u8]>,
    numbers: FxHashMap<&'a [u8], usize>,
}

impl<'a> Names<'a> {
    pub fn find(&self, name: &[u8]) -> Option<usize> {
        self.numbers.get(name).copied()
    }

    pub fn number(&mut self, name: &'a [u8]) -> usize {
        *self.numbers.entry(name).or_insert_with(|| {
            self.list.push(name);
            self.list.len() - 1
        })
    }
}

#[derive(Default)]
pub struct DraftRow {
    /// A variable may come more than once.
    pub terms: Vec<(usize, Decimal)>,
    pub lower: Option<Decimal>,
    pub upper: Option<Decimal>,
}

impl DraftRow {
    pub fn limit(&mut self, relation: Relation, limit: Decimal) {
        match relation {
            Relation::AtMost => self.upper = Some(limit),
            Relation::AtLeast => self.lower = Some(limit),
            Relation::Equal => (self.lower, self.upper) = (Some(limit.clone()), Some(limit)),
        }
    }

    pub fn numbers(&self) -> impl Iterator<Item = &Decimal> {
        self.terms.iter().map(|term| &term.1).chain(&self.lower).chain(&self.upper)
    }

    /// The row in whole numbers that has the same integer solutions. This one is left empty.
    pub fn finish(&mut self) -> Constraint {
        self.terms.sort_unstable_by_key(|term| term.0);
        let places = self.terms.iter().map(|term| term.1.places).max().unwrap_or(0);
        let mut terms: Vec<Term> = Vec::with_capacity(self.terms.len());
        for (variable, factor) in self.terms.drain(..) {
            match terms.last_mut() {
                Some(last) if last.variable == variable => last.factor += &factor.scaled(places),
                _ => terms.push(Term { variable, factor: factor.scaled(places) }),
            }
        }
        terms.retain(|term| !term.factor.is_zero());
        let places = if terms.is_empty() { 0 } else { places };
        let (lower, upper) = (self.lower.take(), self.upper.take());
        let limits = Interval { low: lower.map(|end| end.ceil(places)), high: upper.map(|end| end.floor(places)) };
        let mut row = Constraint { terms, limits };
        row.divide_out_gcd();
        row
    }
}

/// Counts coefficients against their limit. A zero is none.
pub struct Tally {
    pub limits: Limits,
    coefficients: usize,
}

impl Tally {
    pub fn new(limits: Limits) -> Self {
        Self { limits, coefficients: 0 }
    }

    #[inline]
    pub fn add(&mut self, row: &mut DraftRow, variable: usize, factor: Decimal) -> Outcome {
        if factor.signum() != 0 {
            row.terms.push((variable, factor));
            self.coefficients += 1;
        }
        check_limit("coefficients", self.coefficients, self.limits.coefficients)
    }
}
