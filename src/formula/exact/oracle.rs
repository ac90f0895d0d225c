//! Asks the solver about the search's path when the search has been slow to refute a branch itself.

use std::sync::Arc;

use crate::formula::clauses::{Formula, Literal};
use crate::formula::solver::{Answer, Solver};
use crate::meter::Meter;
use crate::stop::Stopped;
use crate::tuning::PRUNING_ALLOWANCE;

pub struct Oracle {
    formula: Arc<Formula>,
    /// Loaded on first need.
    solver: Option<Solver>,
    /// The last model found.
    witness: Option<Vec<bool>>,
    /// A running mean of the steps that asking takes.
    price: u64,
}

impl Oracle {
    pub fn new(formula: Arc<Formula>) -> Self {
        Self { price: 10 * formula.size() as u64, formula, solver: None, witness: None }
    }

    pub fn is_worth_asking(&self, wasted: u64) -> bool {
        2 * wasted >= self.price
    }

    /// The length of the shortest start of `path` that has no model, if the solver finds one.
    ///
    /// Only the shortest will do. The path before its last decision has a model, so the fault lies with that decision's
    /// component and with no other, and the 0 may be cached.
    pub fn dead_end(&mut self, path: &[Literal], wasted: u64, meter: &mut Meter) -> Result<Option<usize>, Stopped> {
        let solver = match &mut self.solver {
            Some(solver) => solver,
            unloaded => unloaded.insert(Solver::new(&self.formula, &mut Meter::new(0, meter.stop))?),
        };
        let start = meter.spent;
        let (mut path, mut dead_end) = (path, None);
        let follows =
            |model: &Vec<bool>, path: &[Literal]| path.iter().all(|step| model[step.variable()] == step.value());
        while !self.witness.as_ref().is_some_and(|witness| follows(witness, path)) {
            match solver.solve(path, wasted.saturating_mul(PRUNING_ALLOWANCE.whole()), meter)? {
                Answer::Sat => self.witness = Some(solver.model().collect()),
                Answer::Unknown => {
                    dead_end = None;
                    break;
                }
                Answer::Unsat => {
                    let Some(last) = path.iter().rposition(|&step| solver.failed(step)) else { return Ok(Some(0)) };
                    (path, dead_end) = (&path[..last], Some(last + 1));
                }
            }
        }
        self.price = (7 * self.price + (meter.spent - start)) / 8;
        Ok(dead_end)
    }
}
