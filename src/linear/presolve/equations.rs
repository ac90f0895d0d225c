//! Takes out the variables that equations determine.

use std::cmp::Reverse;

use super::failure::Failure;
use super::propagation::Presolve;
use super::rewriting;
use crate::linear::model::{Interval, Term};
use crate::linear::whole::Whole;
use crate::stop::Stop;

/// New coefficients from one substitution.
const MOST_FILL: usize = 10_000;
/// Of a product of coefficients in a substitution.
const MOST_GROWTH: Whole = Whole::Small(1 << 32);

/// variable = constant + terms·x. If the terms name the variable itself, they mean its value from then on.
pub struct Substitution {
    pub variable: usize,
    pub constant: Whole,
    pub terms: Vec<Term>,
}

/// Every variable must have both its bounds.
pub fn solve_equations(system: &mut Presolve, stop: &Stop) -> Result<Vec<Substitution>, Failure> {
    let fill_left = 10 * MOST_FILL + 4 * system.rows().map(|row| row.terms.len()).sum::<usize>();
    let mut solver = Solver { system, made: Vec::new(), fill_left };
    loop {
        let done = solver.made.len();
        for row in 0..solver.system.matrix.rows.len() {
            stop.check()?;
            if let Some(total) = solver.system.matrix.rows[row].limits.only_value().cloned() {
                solver.solve(row, &total)?;
            }
        }
        solver.system.propagate(stop)?;
        if solver.made.len() == done {
            return Ok(solver.made);
        }
    }
}

struct Solver<'a> {
    system: &'a mut Presolve,
    made: Vec<Substitution>,
    fill_left: usize,
}

impl Solver<'_> {
    fn solve(&mut self, row: usize, total: &Whole) -> Result<(), Failure> {
        if let Some((variable, modulus, residue)) = rewriting::congruence(&self.system.matrix.rows[row].terms, total) {
            let bounds = &mut self.system.bounds[variable];
            *bounds = bounds.shifted(&-&residue).divided(&modulus);
            if bounds.is_empty() {
                let text = format!("row {} leaves no whole value for {{}}", row + 1);
                return Err(Failure::infeasible(text, Some(variable)));
            }
            self.substitute(Substitution {
                variable,
                constant: residue,
                terms: vec![Term { variable, factor: modulus }],
            });
        } else if let Some(Term { variable, factor: sign }) = self.pivot(row) {
            let matrix = &mut self.system.matrix;
            let mut terms = matrix.remove(row).terms;
            terms.retain(|term| term.variable != variable);
            terms.iter_mut().for_each(|term| term.factor = -&(&sign * &term.factor));
            self.fill_left = self.fill_left.saturating_sub(terms.len() * matrix.uses(variable));
            // The equation becomes the pivot's bounds, which pass to the other variables with the rest of its rows.
            matrix.add(row, variable, Whole::ONE);
            let gone = Interval::between(Whole::ZERO, Whole::ZERO);
            matrix.rows[row].limits = std::mem::replace(&mut self.system.bounds[variable], gone);
            self.substitute(Substitution { variable, constant: &sign * total, terms });
            // The row is on the agenda, but the next equations need its bounds now.
            self.system.simplify(row)?;
        }
        Ok(())
    }

    /// The term to solve for. The widest variable leaves the smallest box, and the loosest row in its place.
    fn pivot(&mut self, row: usize) -> Option<Term> {
        let system = &mut *self.system;
        let equation = &system.matrix.rows[row];
        let (others, largest) = (equation.terms.len().checked_sub(1)?, equation.largest_factor());
        // The chains make more of an equation among 0/1 variables than of the inequality that it would become.
        let narrowest = Whole::from(if others == 1 { 1 } else { 2 });
        let is_worthwhile = |term: &&Term| {
            term.factor.abs() == Whole::ONE
                && system.span(term.variable) >= narrowest
                && others * (system.matrix.uses(term.variable) - 1) <= MOST_FILL.min(self.fill_left)
        };
        let mut ranked: Vec<Term> = equation.terms.iter().filter(is_worthwhile).cloned().collect();
        ranked.sort_by_key(|&Term { variable, .. }| {
            (Reverse(system.span(variable)), system.matrix.uses(variable), Reverse(variable))
        });
        let matrix = &mut system.matrix;
        ranked.into_iter().find(|&Term { variable, .. }| {
            let mut rows = matrix.rows_of(variable).into_iter();
            rows.all(|other| other == row || &matrix.factor(other, variable).abs() * &largest <= MOST_GROWTH)
        })
    }

    fn substitute(&mut self, substitution: Substitution) {
        let Substitution { variable, constant, terms } = &substitution;
        for row in self.system.matrix.rows_of(*variable) {
            let matrix = &mut self.system.matrix;
            let factor = matrix.factor(row, *variable);
            matrix.add(row, *variable, -&factor);
            terms.iter().for_each(|term| matrix.add(row, term.variable, &factor * &term.factor));
            matrix.rows[row].limits = matrix.rows[row].limits.shifted(&-&(&factor * constant));
            self.system.revisit(row);
        }
        self.system.rewritten = true;
        self.made.push(substitution);
    }
}
