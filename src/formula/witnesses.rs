//! For each of some literals, a model that has it, or a proof that there is none.
//!
//! These queries are few and hard, so they go to CaDiCaL. The many easy ones elsewhere go to the lighter `solver`.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;

use cadical_sys::{CaDiCal, Terminator};

use super::clauses::{Formula, Literal};
use crate::meter::Meter;
use crate::stop::{Stop, Stopped};
use crate::tuning;

const STEPS_PER_LOADED_LITERAL: usize = 10;
const STEPS_PER_TICK: u64 = 3;
const STEPS_PER_MODEL_VARIABLE: usize = 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Undecided,
    Impossible,
    /// By the first model that had it, counted from 0.
    Witnessed(u32),
}

#[derive(Debug, Clone, Default)]
pub struct Findings {
    pub statuses: Vec<Status>,
    /// For each model, how many of the literals it has.
    pub distances: Vec<u32>,
    pub steps: u64,
}

/// The places of the literals to exclude, the budget since the start, and the run's stop.
type Request = (Vec<usize>, u64, Stop);

/// CaDiCaL cannot move between threads, so it has one of its own, which works only while a caller waits for it.
pub struct Witnesses {
    requests: Sender<Request>,
    answers: Receiver<Result<Findings, Stopped>>,
    excluded: Vec<usize>,
}

impl Witnesses {
    /// The solver leans towards the `literals`, the first ones most, and gives the other variables their `phases`.
    pub fn new(formula: Formula, literals: Vec<Literal>, phases: Vec<bool>) -> std::io::Result<Self> {
        let ((requests, inbox), (outbox, answers)) = (channel::<Request>(), channel());
        thread::Builder::new().stack_size(16 << 20).spawn(move || {
            let mut search = Search::new(formula, literals, phases);
            for (excluded, budget, stop) in inbox {
                let _ = outbox.send(search.resume(&excluded, budget, &stop));
            }
        })?;
        Ok(Self { requests, answers, excluded: Vec::new() })
    }

    /// From now on, only models without the literal at this place count.
    pub fn exclude(&mut self, place: usize) {
        self.excluded.push(place);
    }

    /// Goes on until all are decided, or it has had `budget` steps since the start.
    pub fn resume(&mut self, budget: u64, stop: &Stop) -> Result<Findings, Stopped> {
        let request = (std::mem::take(&mut self.excluded), budget, stop.clone());
        self.requests.send(request).ok().and_then(|()| self.answers.recv().ok()).expect("the solver's thread lives on")
    }
}

struct Brake(Stop);

impl Terminator for Brake {
    fn terminated(&mut self) -> bool {
        self.0.check().is_err()
    }
}

struct Search {
    solver: CaDiCal,
    unloaded: Option<Formula>,
    literals: Vec<i32>,
    /// Fixed phases make hard queries harder, so they are dropped once one has taken long.
    phases: Vec<i32>,
    findings: Findings,
}

impl Search {
    fn new(mut formula: Formula, literals: Vec<Literal>, phases: Vec<bool>) -> Self {
        let findings = Findings { statuses: vec![Status::Undecided; literals.len()], ..Findings::default() };
        // CaDiCaL decides its last variables first. If others came before the literals, their phases would rule most out.
        let (mut order, mut numbers) = (Vec::from_iter(0..formula.variables), vec![0; formula.variables]);
        literals.iter().rev().zip(1..).for_each(|(literal, rank)| numbers[literal.variable()] = rank);
        order.sort_by_key(|&variable| numbers[variable]);
        order.into_iter().zip(0..).for_each(|(variable, number)| numbers[variable] = number);
        formula.clauses.items_mut().iter_mut().for_each(|literal| *literal = literal.renamed(&numbers));
        let in_solver = |literal: Literal| literal.renamed(&numbers).to_dimacs();
        let phases = phases.into_iter().enumerate().map(|(variable, value)| in_solver(Literal::new(variable, value)));
        let literals = literals.into_iter().map(in_solver).collect();
        Self { solver: CaDiCal::new(), unloaded: Some(formula), literals, phases: phases.collect(), findings }
    }

    fn resume(&mut self, excluded: &[usize], budget: u64, stop: &Stop) -> Result<Findings, Stopped> {
        let mut meter = Meter::new(budget, stop);
        meter.spent = self.findings.steps;
        if let Some(formula) = self.unloaded.take() {
            self.load(&formula, &mut meter)?;
        }
        for &place in excluded {
            self.findings.statuses[place] = Status::Impossible;
            self.solver.clause1(-self.literals[place]);
        }
        while self.findings.statuses.contains(&Status::Undecided) && !meter.exhausted()? {
            self.ask(&mut meter);
        }
        self.findings.steps = meter.spent;
        Ok(self.findings.clone())
    }

    fn load(&mut self, formula: &Formula, meter: &mut Meter) -> Result<(), Stopped> {
        // It would add variables of its own.
        self.solver.set("factor", 0);
        self.solver.resize(formula.variables as i32);
        self.solver.connect_terminator(Brake(meter.stop.clone()));
        for clause in formula.clauses.iter() {
            meter.stop.check()?;
            clause.iter().for_each(|literal| self.solver.add(literal.to_dimacs()));
            self.solver.add(0);
        }
        self.phases.iter().chain(&self.literals).for_each(|&literal| self.solver.phase(literal));
        self.literals.iter().for_each(|&literal| self.solver.freeze(literal));
        meter.spend(STEPS_PER_LOADED_LITERAL * (formula.size() + formula.variables));
        Ok(())
    }

    /// For a model with any undecided literal. One proof that there is none is far shorter than a proof for each.
    fn ask(&mut self, meter: &mut Meter) {
        let Self { solver, literals, phases, findings, .. } = self;
        let undecided =
            Vec::from_iter((0..literals.len()).filter(|&place| findings.statuses[place] == Status::Undecided));
        undecided.iter().for_each(|&place| solver.constrain(literals[place]));
        solver.constrain(0);
        solver.limit("ticks", (meter.left() / STEPS_PER_TICK + 1).min(i32::MAX as u64) as i32);
        if !phases.is_empty() {
            solver.limit("conflicts", tuning::STEERED_CONFLICTS.whole() as i32);
        }
        let ticks = solver.get_statistic_value("ticks");
        let answer = solver.solve();
        meter.spent += STEPS_PER_TICK * (solver.get_statistic_value("ticks") - ticks) as u64;
        meter.spend(STEPS_PER_MODEL_VARIABLE * solver.vars() as usize);
        match answer {
            cadical_sys::Status::SATISFIABLE => {
                let holds = Vec::from_iter(literals.iter().map(|&literal| solver.val(literal.abs()) == literal));
                for place in undecided.into_iter().filter(|&place| holds[place]) {
                    findings.statuses[place] = Status::Witnessed(findings.distances.len() as u32);
                    // It would stand in the way of the literals that it excludes.
                    if !phases.is_empty() {
                        solver.phase(-literals[place]);
                    }
                }
                findings.distances.push(holds.iter().filter(|&&holds| holds).count() as u32);
            }
            cadical_sys::Status::UNSATISFIABLE => {
                undecided.into_iter().for_each(|place| findings.statuses[place] = Status::Impossible);
            }
            cadical_sys::Status::UNKNOWN if meter.left() > 0 => phases.drain(..).for_each(|it| solver.unphase(it)),
            cadical_sys::Status::UNKNOWN => {}
        }
    }
}
