//! AllSAT: lists cubes of models with the solver, which learns from its conflicts. It suits hard formulas with few models.

use std::sync::Arc;

use super::cubes::Cubes;
use super::listing::Listing;
use super::number::Number;
use super::turn::Turn;
use crate::formula::clauses::{Formula, Literal};
use crate::formula::propagation::Propagator;
use crate::formula::solver::{Answer, Solver};
use crate::meter::Meter;
use crate::stop::Stopped;
use crate::tuning::MOST_FREE_IN_A_CUBE;

/// Of all the clauses that rule out the models found so far.
const MOST_LITERALS: usize = 4_000_000;
/// Where a model costs less than this for each literal of the formula, the search would find them as fast.
const LEAST_STEPS_PER_LITERAL: u64 = 2;
const TRIAL_MODELS: u64 = 200;
const MOST_CUBE_BYTES: usize = 64 << 20;

pub struct AllSat<N> {
    formula: Arc<Formula>,
    solver: Solver,
    propagator: Propagator,
    cubes: Cubes,
    listing: Listing<N>,
    models: u64,
    literals: usize,
    size: u64,
    spent: u64,
}

impl<N: Number> AllSat<N> {
    pub fn new(
        formula: Arc<Formula>,
        shown: &[bool],
        listing: Listing<N>,
        propagator: Propagator,
        meter: &mut Meter,
    ) -> Result<Self, Stopped> {
        let mut uses = vec![0; formula.variables];
        formula.clauses.items().iter().for_each(|literal| uses[literal.variable()] += 1);
        let mut shown: Vec<usize> = (0..formula.variables).filter(|&variable| shown[variable]).collect();
        shown.sort_by_key(|&variable| std::cmp::Reverse(uses[variable]));
        let (solver, size) = (Solver::new(&formula, meter)?, formula.size() as u64);
        let cubes = Cubes::new(shown, formula.variables);
        Ok(Self { formula, solver, propagator, cubes, listing, models: 0, literals: 0, size, spent: 0 })
    }

    pub fn resume(&mut self, meter: &mut Meter) -> Result<Turn, Stopped> {
        loop {
            let start = meter.spent;
            match self.solver.solve(&[], u64::MAX, meter)? {
                Answer::Unsat => return Ok(self.listing.finish()),
                Answer::Unknown => {
                    self.spent += meter.spent - start;
                    return Ok(Turn::Unfinished);
                }
                Answer::Sat if self.record(meter) as u64 > MOST_FREE_IN_A_CUBE.whole() => return Ok(Turn::Hopeless),
                Answer::Sat => {}
            }
            self.spent += meter.spent - start;
            let is_easy = self.cubes.shown.len() == self.formula.variables
                && self.models > TRIAL_MODELS
                && self.spent < LEAST_STEPS_PER_LITERAL * self.size * self.models;
            let is_full = self.literals > MOST_LITERALS || self.cubes.bytes() > MOST_CUBE_BYTES;
            if is_easy || is_full || self.listing.is_full() {
                return Ok(Turn::Hopeless);
            }
        }
    }

    pub fn steps_left(&self, log_floor: f64) -> f64 {
        self.spent as f64 * self.listing.times_left(log_floor)
    }

    /// Adds a cube around the solver's model, and rules it out by those of its literals that propagate the rest.
    ///
    /// Returns how many variables it leaves free.
    fn record(&mut self, meter: &mut Meter) -> usize {
        let model: Vec<bool> = self.solver.model().collect();
        let is_fixed = self.cubes.grow(&self.formula, &model, meter);
        let (mut set, mut free, mut clause, units) = (Vec::new(), Vec::new(), Vec::new(), self.propagator.trail.len());
        for (&variable, &is_fixed) in self.cubes.shown.iter().zip(&is_fixed) {
            let literal = Literal::new(variable, model[variable]);
            if !is_fixed {
                free.push(variable as u32);
                continue;
            }
            set.push(literal);
            if self.propagator.is_open(literal) {
                self.propagator.assume(literal);
                clause.push(!literal);
            }
        }
        self.propagator.undo(units);
        self.solver.add(&clause);
        (self.models, self.literals) = (self.models + 1, self.literals + clause.len());
        // The solver's own count of steps does not see its lists of watches grow.
        meter.spend(std::mem::take(&mut self.propagator.visits) + is_fixed.len() + self.models as usize / 4);
        self.listing.add(set.into_iter(), &free);
        free.len()
    }
}
