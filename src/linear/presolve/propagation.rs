//! Tightens bounds, and drops, shrinks and merges rows, until nothing changes.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::agenda::Agenda;
use super::failure::Failure;
use super::matrix::Matrix;
use super::rewriting;
use crate::linear::model::{Constraint, Interval, Model, Term};
use crate::linear::whole::Whole;
use crate::stop::Stop;

/// Of one variable: x < y < x would otherwise creep across the whole box.
const MOST_TIGHTENINGS: u8 = 64;

pub struct Presolve {
    pub bounds: Vec<Interval>,
    pub(super) matrix: Matrix,
    tightenings: Vec<u8>,
    agenda: Agenda,
    /// Whether any terms have changed since parallel rows were last looked for.
    pub(super) rewritten: bool,
}

impl Presolve {
    pub fn new(Model { rows, bounds }: Model) -> Result<Self, Failure> {
        if let Some(variable) = bounds.iter().position(Interval::is_empty) {
            return Err(Failure::infeasible("no whole number lies within the bounds of {}", Some(variable)));
        }
        let agenda = Agenda::new(rows.iter().map(|row| row.terms.len()));
        let (matrix, tightenings) = (Matrix::new(rows, bounds.len()), vec![0; bounds.len()]);
        Ok(Self { bounds, matrix, tightenings, agenda, rewritten: true })
    }

    /// The rows that are left.
    pub fn rows(&self) -> impl Iterator<Item = &Constraint> {
        self.matrix.rows.iter().filter(|row| !row.terms.is_empty())
    }

    pub fn propagate(&mut self, stop: &Stop) -> Result<(), Failure> {
        loop {
            // Merging comes first, while the two halves of an equation still look alike.
            self.merge_parallel_rows(stop)?;
            if self.agenda.is_empty() {
                return Ok(());
            }
            while let Some(row) = self.agenda.pop() {
                stop.check()?;
                self.matrix.read_ahead(row, |variable| self.has_bounds(variable));
                while self.simplify(row)? {
                    stop.check()?;
                }
            }
        }
    }

    pub fn tighten(&mut self, variable: usize, limits: &Interval) -> Result<(), Failure> {
        let limits = self.bounds[variable].intersection(limits);
        if limits.is_empty() {
            return Err(Failure::infeasible("the rows leave no whole value for {}", Some(variable)));
        }
        if limits != self.bounds[variable] {
            self.bounds[variable] = limits;
            self.tightenings[variable] = self.tightenings[variable].saturating_add(1);
            self.matrix.rows_near(variable).for_each(|row| self.agenda.add(row, self.matrix.rows[row].terms.len()));
        }
        Ok(())
    }

    #[inline]
    pub fn has_bounds(&self, variable: usize) -> bool {
        self.bounds[variable].low.is_some() & self.bounds[variable].high.is_some()
    }

    /// The variable must have both its bounds.
    pub(super) fn span(&self, variable: usize) -> Whole {
        let (low, high) = self.bounds[variable].ends().expect("every variable is bounded by now");
        high - low
    }

    pub(super) fn revisit(&mut self, row: usize) {
        self.agenda.add(row, self.matrix.rows[row].terms.len());
    }

    /// Says whether the row was rewritten, and needs another look.
    pub(super) fn simplify(&mut self, index: usize) -> Result<bool, Failure> {
        self.rewritten |= self.matrix.drop_fixed(index, &self.bounds);
        let row = &mut self.matrix.rows[index];
        row.divide_out_gcd();
        let (reach, number) = (row.reach(&self.bounds), index + 1);
        if row.limits.is_empty() {
            return Err(Failure::infeasible(format!("no whole numbers put row {number} within its limits"), None));
        }
        if row.limits.intersection(&reach).is_empty() {
            let text = format!("row {number} cannot be met within the bounds that the system sets");
            return Err(Failure::infeasible(text, None));
        }
        rewriting::drop_idle_limits(&mut row.limits, &reach);
        if row.limits == Interval::default() {
            self.matrix.remove(index);
            return Ok(false);
        }
        let is_alone = row.terms.len() == 1;
        for (variable, limits) in rewriting::implied_bounds(row, &self.bounds) {
            let Interval { low, high } = &self.bounds[variable];
            let is_new = (low.is_none() && limits.low.is_some()) || (high.is_none() && limits.high.is_some());
            if is_new || is_alone || self.tightenings[variable] < MOST_TIGHTENINGS {
                self.tighten(variable, &limits)?;
            }
        }
        let row = &mut self.matrix.rows[index];
        // A row whose variables were tightened is on the agenda, so `reach` holds for any other.
        let is_rewritten = !self.agenda.holds(index)
            && (rewriting::saturate(row, &reach, &self.bounds) || rewriting::close_gap(row, &self.bounds));
        self.rewritten |= is_rewritten;
        Ok(is_rewritten)
    }

    fn merge_parallel_rows(&mut self, stop: &Stop) -> Result<(), Failure> {
        if !std::mem::take(&mut self.rewritten) {
            return Ok(());
        }
        for (index, first) in self.lookalikes(stop)? {
            stop.check()?;
            let (row, kept) = (&self.matrix.rows[index], &self.matrix.rows[first]);
            if sorted(kept) != sorted(row) {
                continue;
            }
            let limits = kept.limits.intersection(&row.limits.scaled(&(&leading_sign(row) * &leading_sign(kept))));
            if limits.is_empty() {
                return Err(Failure::infeasible(
                    format!("rows {} and {} contradict each other", first + 1, index + 1),
                    None,
                ));
            }
            self.matrix.rows[first].limits = limits;
            self.matrix.remove(index);
            self.revisit(first);
        }
        Ok(())
    }

    /// In order, each row that has the fingerprint of an earlier one, with the first of those.
    fn lookalikes(&self, stop: &Stop) -> Result<Vec<(usize, usize)>, Failure> {
        let mut prints = Vec::with_capacity(self.matrix.rows.len());
        for (index, row) in self.matrix.rows.iter().enumerate() {
            stop.check()?;
            // A row with empty limits is reported on its own.
            if !row.terms.is_empty() && !row.limits.is_empty() {
                prints.push((fingerprint(row), index));
            }
        }
        prints.sort_unstable_by_key(|print| print.0);
        let mut pairs = Vec::new();
        for alike in prints.chunk_by_mut(|a, b| a.0 == b.0) {
            alike.sort_unstable();
            pairs.extend(alike[1..].iter().map(|later| (later.1, alike[0].1)));
        }
        pairs.sort_unstable();
        Ok(pairs)
    }
}

fn leading_sign(row: &Constraint) -> Whole {
    row.terms.iter().min_by_key(|term| term.variable).map_or(1, |term| term.factor.signum()).into()
}

/// The same for a row and its negative.
fn upright(row: &Constraint) -> impl Iterator<Item = (usize, Whole)> {
    let sign = leading_sign(row);
    row.terms.iter().map(move |Term { variable, factor }| (*variable, factor * &sign))
}

fn sorted(row: &Constraint) -> Vec<(usize, Whole)> {
    let mut terms: Vec<_> = upright(row).collect();
    terms.sort_unstable();
    terms
}

/// Does not depend on the order of the terms. Their hashes are nearly linear, so they are scrambled before they add up.
fn fingerprint(row: &Constraint) -> u64 {
    let scrambled = |hash: u64| (hash ^ (hash >> 29)).wrapping_mul(hash.rotate_left(32) | 1);
    upright(row).map(|term| scrambled(FxBuildHasher.hash_one(term))).fold(0, u64::wrapping_add)
}
