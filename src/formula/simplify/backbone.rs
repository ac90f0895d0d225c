//! What the solver can prove: that there is no model, that a literal is forced, or that two are equivalent.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::walk::Walk;
use super::workspace::Halt;
use crate::formula::clauses::{Formula, Literal};
use crate::formula::solver::{Answer, Solver};
use crate::meter::Meter;
use crate::stop::Stopped;
use crate::tuning::BACKBONE_QUERY_SHARE;

/// Past this the budget would buy hardly a question, and the solver takes seconds just to be dropped.
const MOST_LITERALS: usize = 3_000_000;
const FIRST_WALK_PATIENCE: usize = 4;

/// The models seen so far suggest what to ask, and each model that refutes a guess sharpens the next.
struct Prover<'a> {
    solver: Solver,
    walk: Walk<'a>,
    /// Each variable's literal in the first model.
    first: Vec<Literal>,
    /// A hash of the models in which that literal was false: 0 if it may be forced, equal where two may be equivalent.
    histories: Vec<u64>,
    models: u64,
    proved: Vec<Vec<Literal>>,
}

/// Adds forced literals as unit clauses, and equivalences as binary ones. Returns whether it found a model.
pub fn add_implied_clauses(formula: &mut Formula, meter: &mut Meter) -> Result<bool, Halt> {
    if formula.variables == 0 || formula.size() > MOST_LITERALS {
        return Ok(false);
    }
    let mut solver = Solver::new(formula, meter)?;
    match solver.solve(&[], u64::MAX, meter)? {
        Answer::Unsat => return Err(Halt::Unsatisfiable),
        Answer::Unknown => return Ok(false),
        Answer::Sat => {}
    }
    let mut walk = Walk::new(formula, meter.stop)?;
    walk.explore(solver.model().collect(), FIRST_WALK_PATIENCE, meter)?;
    let first = solver.model().enumerate().map(|(variable, value)| Literal::new(variable, value)).collect();
    let mut prover =
        Prover { solver, walk, first, histories: vec![0; formula.variables], models: 0, proved: Vec::new() };
    let unforced = prover.find_forced(meter)?;
    prover.find_equivalent(&unforced, meter)?;
    let proved = prover.proved;
    proved.iter().for_each(|clause| formula.clauses.push(clause.iter().copied()));
    Ok(true)
}

impl Prover<'_> {
    /// Returns the variables that took both values, but never flipped alone.
    fn find_forced(&mut self, meter: &mut Meter) -> Result<Vec<usize>, Stopped> {
        for variable in 0..self.first.len() {
            let literal = self.first[variable];
            if self.histories[variable] == 0 && !self.walk.loose[variable] && self.is_impossible(&[!literal], meter)? {
                self.proved.push(vec![literal]);
            }
        }
        Ok((0..self.first.len())
            .filter(|&variable| self.histories[variable] != 0 && !self.walk.loose[variable])
            .collect())
    }

    fn find_equivalent(&mut self, candidates: &[usize], meter: &mut Meter) -> Result<(), Stopped> {
        let mut distinct: FxHashMap<u64, usize> = FxHashMap::default();
        for &variable in candidates {
            while !self.walk.loose[variable] && !meter.exhausted()? {
                let twin = *distinct.entry(self.histories[variable]).or_insert(variable);
                if twin == variable {
                    break;
                }
                let (one, other, models) = (self.first[variable], self.first[twin], self.models);
                if self.is_impossible(&[one, !other], meter)? && self.is_impossible(&[!one, other], meter)? {
                    self.proved.extend([vec![!one, other], vec![one, !other]]);
                }
                if self.models == models {
                    break;
                }
                distinct = distinct.into_values().map(|known| (self.histories[known], known)).collect();
            }
        }
        Ok(())
    }

    fn is_impossible(&mut self, assumptions: &[Literal], meter: &mut Meter) -> Result<bool, Stopped> {
        let answer = self.solver.solve(assumptions, (meter.limit as f64 * BACKBONE_QUERY_SHARE.get()) as u64, meter)?;
        match answer {
            Answer::Unsat => self.solver.add(&assumptions.iter().map(|&literal| !literal).collect::<Vec<_>>()),
            Answer::Sat => {
                self.models += 1;
                for ((history, first), value) in self.histories.iter_mut().zip(&self.first).zip(self.solver.model()) {
                    if value != first.value() {
                        *history = FxBuildHasher.hash_one((*history, self.models)) | 1;
                    }
                }
                self.walk.explore(self.solver.model().collect(), 1, meter)?;
            }
            Answer::Unknown => {}
        }
        Ok(answer == Answer::Unsat)
    }
}
