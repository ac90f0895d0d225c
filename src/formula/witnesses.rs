//! For each of some literals, a model that has it, or a proof that there is none.

use super::clauses::{Formula, Literal};
use super::solver::{Answer, Solver};
use crate::meter::Meter;
use crate::stop::Stopped;

const FIRST_ALLOWANCE: u64 = 50_000;
const FIRST_ALLOWANCE_PER_LITERAL: u64 = 10;
/// Fixed phases make hard queries harder, so they are dropped after this many that the solver gave up on.
const STEERED_FAILURES: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Undecided,
    Impossible,
    /// By the first model that had it, counted from 0.
    Witnessed(u32),
}

pub struct Witnesses {
    formula: Formula,
    literals: Vec<Literal>,
    phases: Option<Vec<bool>>,
    solver: Option<Solver>,
    failures: usize,
    next: usize,
    allowance: u64,
    pub statuses: Vec<Status>,
    /// For each model, how many of the literals it has.
    pub distances: Vec<u32>,
}

impl Witnesses {
    /// The solver leans towards the `literals`, and gives the other variables their `phases`.
    pub fn new(formula: Formula, literals: Vec<Literal>, mut phases: Vec<bool>) -> Self {
        literals.iter().for_each(|literal| phases[literal.variable()] = literal.value());
        let allowance = FIRST_ALLOWANCE + FIRST_ALLOWANCE_PER_LITERAL * formula.size() as u64;
        let (statuses, phases) = (vec![Status::Undecided; literals.len()], Some(phases));
        let (solver, failures, next, distances) = Default::default();
        Self { formula, literals, phases, solver, failures, next, allowance, statuses, distances }
    }

    /// From now on, only models without the literal at this place count.
    pub fn exclude(&mut self, place: usize) {
        self.statuses[place] = Status::Impossible;
        self.formula.clauses.push([!self.literals[place]]);
        self.solver.iter_mut().for_each(|solver| solver.add(&[!self.literals[place]]));
    }

    /// Asks about the undecided literals in turn. Easy proofs come first, since each makes the later ones shorter.
    pub fn resume(&mut self, meter: &mut Meter) -> Result<(), Stopped> {
        while !meter.exhausted()? {
            let undecided = |place: &usize| self.statuses[*place] == Status::Undecided;
            let Some(place) = (self.next..self.literals.len()).chain(0..self.next).find(undecided) else { break };
            if place < self.next {
                self.allowance = self.allowance.saturating_mul(4);
                self.drop_phases();
            }
            self.next = place + 1;
            self.ask(place, meter)?;
        }
        Ok(())
    }

    fn ask(&mut self, place: usize, meter: &mut Meter) -> Result<(), Stopped> {
        let solver = match (&mut self.solver, &self.phases) {
            (Some(solver), _) => solver,
            (unloaded, Some(phases)) => unloaded.insert(Solver::steered(&self.formula, phases, meter)?),
            (unloaded, None) => unloaded.insert(Solver::new(&self.formula, meter)?),
        };
        match solver.solve(&[self.literals[place]], self.allowance, meter)? {
            Answer::Sat => {
                let (model, number) = (Vec::from_iter(solver.model()), self.distances.len() as u32);
                let pairs = self.literals.iter().zip(&mut self.statuses);
                let mut distance = 0;
                for (_, status) in pairs.filter(|(literal, _)| model[literal.variable()] == literal.value()) {
                    distance += 1;
                    *status = if *status == Status::Undecided { Status::Witnessed(number) } else { *status };
                }
                self.distances.push(distance);
            }
            Answer::Unsat => self.exclude(place),
            Answer::Unknown if meter.left() == 0 => {}
            Answer::Unknown => {
                self.failures += 1;
                if self.failures == STEERED_FAILURES {
                    self.drop_phases();
                }
            }
        }
        Ok(())
    }

    fn drop_phases(&mut self) {
        if self.phases.take().is_some() {
            self.solver = None;
        }
    }
}
