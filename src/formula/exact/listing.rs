//! Lists the models with the solver, which learns from its conflicts. It suits hard formulas with few models.

use std::sync::Arc;

use super::number::Number;
use super::trace::{Step, Trace};
use super::turn::{Counted, Turn};
use super::weights::Weights;
use crate::formula::clauses::{Formula, Literal};
use crate::formula::meter::Meter;
use crate::formula::propagation::Propagator;
use crate::formula::solver::{Answer, Solver};
use crate::stop::Stopped;

/// Of all the clauses that rule out the models found so far.
const MOST_LITERALS: usize = 4_000_000;
/// Where a model costs less than this for each literal of the formula, the search would find them as fast.
const LEAST_STEPS_PER_LITERAL: u64 = 2;
const TRIAL_MODELS: u64 = 200;
/// A model whose neighbours are more than 2 to this power shows that there are too many to list.
const MOST_LOOSE: usize = 17;

pub struct Listing<N> {
    formula: Arc<Formula>,
    solver: Solver,
    propagator: Propagator,
    weights: Arc<Weights<N>>,
    /// The shown variables, those in most clauses first.
    shown: Vec<usize>,
    total: N,
    trace: Option<Trace>,
    root: Option<u32>,
    models: u64,
    literals: usize,
    size: u64,
    spent: u64,
}

impl<N: Number> Listing<N> {
    pub fn new(
        formula: Arc<Formula>,
        shown: &[bool],
        weights: Arc<Weights<N>>,
        propagator: Propagator,
        tracing: bool,
        meter: &mut Meter,
    ) -> Result<Self, Stopped> {
        let mut uses = vec![0; formula.variables];
        formula.clauses.items().iter().for_each(|literal| uses[literal.variable()] += 1);
        let mut shown: Vec<usize> = (0..formula.variables).filter(|&variable| shown[variable]).collect();
        shown.sort_by_key(|&variable| std::cmp::Reverse(uses[variable]));
        let (solver, trace, size) =
            (Solver::new(&formula, meter)?, tracing.then(Trace::default), formula.size() as u64);
        let (total, root, models, literals, spent) = Default::default();
        Ok(Self { formula, solver, propagator, weights, shown, total, trace, root, models, literals, size, spent })
    }

    /// Goes on for about `steps`.
    pub fn resume(&mut self, steps: u64, meter: &mut Meter) -> Result<Turn, Stopped> {
        let end = meter.spent.saturating_add(steps);
        loop {
            let start = meter.spent;
            match self.solver.solve(&[], end.saturating_sub(start), meter)? {
                Answer::Impossible => return Ok(Turn::Done(Counted::new(self.total.clone(), self.trace.take()))),
                Answer::Unknown => {
                    self.spent += meter.spent - start;
                    return Ok(Turn::Unfinished);
                }
                Answer::Found if (self.models + 1).is_power_of_two() && self.loose(meter) > MOST_LOOSE => {
                    return Ok(Turn::Hopeless);
                }
                Answer::Found => self.record(meter),
            }
            self.spent += meter.spent - start;
            let is_easy = self.models > TRIAL_MODELS && self.spent < LEAST_STEPS_PER_LITERAL * self.size * self.models;
            if is_easy || self.literals > MOST_LITERALS || self.trace.as_ref().is_some_and(Trace::is_full) {
                return Ok(Turn::Hopeless);
            }
        }
    }

    /// How many shown variables of the solver's model can all be flipped at will, as a greedy pass finds them.
    fn loose(&self, meter: &mut Meter) -> usize {
        let model: Vec<bool> = self.solver.model().collect();
        let mut is_needed = vec![true; model.len()];
        self.shown.iter().for_each(|&variable| is_needed[variable] = false);
        for clause in self.formula.clauses.iter() {
            let mut true_ones = clause.iter().filter(|literal| model[literal.variable()] == literal.value());
            if !true_ones.clone().any(|literal| is_needed[literal.variable()])
                && let Some(literal) = true_ones.next()
            {
                is_needed[literal.variable()] = true;
            }
        }
        meter.spend(self.size as usize);
        is_needed.iter().filter(|&&is_needed| !is_needed).count()
    }

    /// Adds the solver's model, and rules it out by those of its literals that propagate the rest.
    fn record(&mut self, meter: &mut Meter) {
        let model: Vec<bool> = self.solver.model().collect();
        let literals = self.shown.iter().map(|&variable| Literal::new(variable, model[variable]));
        let (mut weight, mut clause, units) = (N::small(1), Vec::new(), self.propagator.trail.len());
        for literal in literals.clone() {
            self.weights.of(literal).inspect(|factor| weight.multiply(factor));
            if self.propagator.is_open(literal) {
                self.propagator.assume(literal);
                clause.push(!literal);
            }
        }
        self.propagator.undo(units);
        self.solver.add(&clause);
        (self.models, self.literals) = (self.models + 1, self.literals + clause.len());
        // The solver's own count of steps does not see its lists of watches grow.
        meter.spend(std::mem::take(&mut self.propagator.visits) + self.shown.len() + self.models as usize / 4);
        self.total.add(&weight);
        if let Some(trace) = &mut self.trace {
            let node = trace.node(literals.map(Step::Set));
            self.root = Some(self.root.map_or(node, |earlier| trace.fork([node, earlier], &weight, &self.total)));
        }
    }
}
