//! The SAT solver for many easy queries (batsat), incremental, under a budget of steps.

use batsat::{Callbacks, ClauseKind, Lit, SolverInterface, SolverOpts, Var, lbool};
use rand::RngExt;

use super::clauses::{Formula, Literal};
use crate::meter::Meter;
use crate::stop::{Stop, Stopped};
use crate::streams::Key;

const STEPS_PER_LOADED_LITERAL: usize = 6;
const STEPS_PER_PROPAGATION: u64 = 16;
const STEPS_PER_DECISION: u64 = 8;
const STEPS_PER_CONFLICT: u64 = 400;
const STEPS_PER_LEARNT_LITERAL: u64 = 40;
const LONGEST_NOTED: usize = 10;
/// batsat's generator works modulo this prime, and sticks at 0.
const SEED_MODULUS: u32 = 2_147_483_647;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Answer {
    Sat,
    Unsat,
    Unknown,
}

/// batsat has no public budget, so a callback ends the search after a number of conflicts.
struct Brake {
    stop: Stop,
    conflicts_left: u64,
    learnt_literals: u64,
    /// The short learnt clauses and each variable's share in all of them, if they are wanted.
    notes: Option<(Formula, Vec<f64>)>,
}

impl Callbacks for Brake {
    fn on_new_clause(&mut self, clause: &[Lit], _: ClauseKind) {
        if let Some((short, activity)) = &mut self.notes {
            clause.iter().for_each(|literal| activity[literal.var().idx() as usize] += 1.0 / clause.len() as f64);
            if (1..=LONGEST_NOTED).contains(&clause.len()) {
                short.clauses.push(clause.iter().map(from_batsat));
            }
        }
        self.learnt_literals += clause.len() as u64;
        self.conflicts_left = self.conflicts_left.saturating_sub(1);
    }

    fn stop(&self) -> bool {
        self.conflicts_left == 0 || self.stop.check().is_err()
    }
}

pub struct Solver {
    inner: batsat::Solver<Brake>,
    buffer: Vec<Lit>,
}

fn to_batsat(literal: Literal) -> Lit {
    Lit::new(Var::unsafe_from_idx(literal.variable() as u32), literal.value())
}

fn from_batsat(literal: &Lit) -> Literal {
    Literal::new(literal.var().idx() as usize, literal.sign())
}

impl Solver {
    /// A solver that keeps to the values that it last tried, which is the fastest way.
    pub fn new(formula: &Formula, meter: &mut Meter) -> Result<Self, Stopped> {
        Self::with_options(formula, SolverOpts::default(), meter)
    }

    /// A solver that tosses a coin at each decision, so that its models are scattered.
    pub fn scattering(formula: &Formula, key: Key, meter: &mut Meter) -> Result<Self, Stopped> {
        let random_seed = f64::from(key.rng().random_range(1..SEED_MODULUS));
        let options = SolverOpts { random_seed, rnd_pol: true, rnd_init_act: true, ..SolverOpts::default() };
        Self::with_options(formula, SolverOpts { random_var_freq: 0.05, ..options }, meter)
    }

    fn with_options(formula: &Formula, options: SolverOpts, meter: &mut Meter) -> Result<Self, Stopped> {
        // Each call resets the limit on learnt clauses to a third of the formula, too few for a small hard one.
        let options = SolverOpts { min_learnts_lim: 2000, ..options };
        let inner = batsat::Solver::new(
            options,
            Brake { stop: meter.stop.clone(), conflicts_left: 0, learnt_literals: 0, notes: None },
        );
        let mut solver = Self { inner, buffer: Vec::new() };
        for _ in 0..formula.variables {
            meter.stop.check()?;
            solver.inner.new_var(lbool::UNDEF, true);
        }
        for clause in formula.clauses.iter() {
            meter.stop.check()?;
            solver.add(clause);
        }
        meter.spend(STEPS_PER_LOADED_LITERAL * (formula.size() + formula.variables));
        Ok(solver)
    }

    pub fn add(&mut self, clause: &[Literal]) {
        self.translate(clause);
        self.inner.add_clause_reuse(&mut self.buffer);
    }

    /// Looks for a model in which `assumptions` hold, for about `allowance` steps and within the meter's budget.
    pub fn solve(&mut self, assumptions: &[Literal], allowance: u64, meter: &mut Meter) -> Result<Answer, Stopped> {
        self.translate(assumptions);
        let end = meter.spent.saturating_add(allowance).min(meter.limit);
        let mut slice = 100;
        while !meter.exhausted()? && meter.spent < end {
            let before = self.steps();
            let steps_per_conflict = (before / (self.inner.num_conflicts() + 1)).max(STEPS_PER_CONFLICT);
            self.inner.cb_mut().conflicts_left = ((end - meter.spent) / steps_per_conflict + 10).min(slice);
            let outcome = self.inner.solve_limited(&self.buffer);
            meter.spent += self.steps() - before + 50;
            if outcome == lbool::TRUE {
                meter.spend(self.inner.num_vars() as usize);
                return Ok(Answer::Sat);
            } else if outcome == lbool::FALSE {
                return Ok(Answer::Unsat);
            }
            slice = slice.saturating_mul(4);
        }
        Ok(Answer::Unknown)
    }

    /// The model, after [`Answer::Sat`].
    pub fn model(&self) -> impl Iterator<Item = bool> {
        self.inner.get_model().iter().map(|&value| value == lbool::TRUE)
    }

    /// After [`Answer::Unsat`], a clause of the opposites of the assumptions that the proof needed.
    pub fn core(&self) -> impl Iterator<Item = Literal> {
        self.inner.unsat_core().iter().map(from_batsat)
    }

    pub fn take_notes(&mut self) {
        let variables = self.inner.num_vars() as usize;
        self.inner.cb_mut().notes = Some((Formula::new(variables), vec![0.0; variables]));
    }

    pub fn into_notes(mut self) -> (Formula, Vec<f64>) {
        self.inner.cb_mut().notes.take().unwrap_or_default()
    }

    fn translate(&mut self, literals: &[Literal]) {
        self.buffer.clear();
        self.buffer.extend(literals.iter().copied().map(to_batsat));
    }

    fn steps(&self) -> u64 {
        STEPS_PER_PROPAGATION * self.inner.num_propagations()
            + STEPS_PER_DECISION * self.inner.num_decisions()
            + STEPS_PER_CONFLICT * self.inner.num_conflicts()
            + STEPS_PER_LEARNT_LITERAL * self.inner.cb().learnt_literals
    }
}
