//! The sum of disjoint cubes of models, for the counters that list them.

use std::f64::consts::LN_2;
use std::sync::Arc;

use super::number::Number;
use super::trace::{Step, Trace};
use super::turn::{Counted, Turn};
use super::weights::Weights;
use crate::formula::clauses::Literal;

pub struct Listing<N> {
    weights: Arc<Weights<N>>,
    total: N,
    trace: Option<Trace>,
    root: Option<u32>,
}

impl<N: Number> Listing<N> {
    pub fn new(weights: Arc<Weights<N>>, tracing: bool) -> Self {
        Self { weights, total: N::default(), trace: tracing.then(Trace::default), root: None }
    }

    /// Whether `add` reads the literals that are set.
    pub fn reads_literals(&self) -> bool {
        self.trace.is_some() || !self.weights.is_plain()
    }

    pub fn add(&mut self, set: impl Iterator<Item = Literal> + Clone, free: &[u32]) {
        let mut weight = N::small(1);
        free.iter().for_each(|&variable| weight.multiply(self.weights.of_either(variable).unwrap_or(&N::small(2))));
        if !self.weights.is_plain() {
            set.clone().filter_map(|literal| self.weights.of(literal)).for_each(|factor| weight.multiply(factor));
        }
        self.total.add(&weight);
        if let Some(trace) = &mut self.trace {
            let tosses: Vec<Step> = free.iter().map(|&variable| trace.toss(variable, &self.weights)).collect();
            let node = trace.node(set.map(Step::Set).chain(tosses));
            self.root = Some(self.root.map_or(node, |earlier| trace.fork([node, earlier], &weight, &self.total)));
        }
    }

    /// How many times the total so far is still to come, if the count is at least e^`log_floor`.
    pub fn times_left(&self, log_floor: f64) -> f64 {
        let (digits, exponent) = self.total.clone().into_parts();
        let log_total = LN_2 * (digits.bits() as i64 + exponent) as f64;
        if digits.is_zero() { 0.0 } else { (log_floor - log_total).exp_m1().max(0.0) }
    }

    pub fn is_full(&self) -> bool {
        self.trace.as_ref().is_some_and(Trace::is_full)
    }

    pub fn finish(&mut self) -> Turn {
        Turn::Done(Counted::new(self.total.clone(), self.trace.take()))
    }
}
