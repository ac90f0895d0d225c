//! A random walk among models, which clears most variables of an easy formula without a call to the solver.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::formula::clauses::{Formula, Literal};
use crate::formula::lists::Lists;
use crate::meter::Meter;
use crate::stop::{Stop, Stopped};
use crate::streams::Key;

pub struct Walk<'a> {
    formula: &'a Formula,
    occurrences: Lists<u32>,
    rng: ChaCha8Rng,
    /// The variables that can flip alone in some model. None of them is forced, or equal to another.
    pub loose: Vec<bool>,
}

impl<'a> Walk<'a> {
    pub fn new(formula: &'a Formula, stop: &Stop) -> Result<Self, Stopped> {
        // A fixed key, so that a formula has one reduction whatever the seed.
        Ok(Self {
            formula,
            occurrences: formula.occurrences(stop)?,
            rng: Key::new(0).rng(),
            loose: vec![false; formula.variables],
        })
    }

    /// Walks from `model` until `patience` sweeps in a row find no new loose variable.
    pub fn explore(&mut self, mut model: Vec<bool>, patience: usize, meter: &mut Meter) -> Result<(), Stopped> {
        let holds = |literal: &&Literal| model[literal.variable()] == literal.value();
        let mut support: Vec<_> =
            self.formula.clauses.iter().map(|clause| clause.iter().filter(holds).count()).collect();
        let mut idle = 0;
        while idle < patience && !meter.exhausted()? {
            idle += 1;
            meter.spend(self.formula.size() + self.formula.variables);
            for (variable, value) in model.iter_mut().enumerate() {
                let literal = Literal::new(variable, *value);
                if self.occurrences[literal.index()].iter().any(|&clause| support[clause as usize] == 1) {
                    continue;
                }
                if !std::mem::replace(&mut self.loose[variable], true) && patience > 1 {
                    idle = 0;
                }
                if self.rng.random_ratio(3, 4) {
                    *value = !*value;
                    self.occurrences[literal.index()].iter().for_each(|&clause| support[clause as usize] -= 1);
                    self.occurrences[(!literal).index()].iter().for_each(|&clause| support[clause as usize] += 1);
                }
            }
        }
        Ok(())
    }
}
