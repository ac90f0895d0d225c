//! The exact counters of a formula, behind one trait. Each can go on from where its budget ended.

use std::sync::Arc;

use num_bigint::BigInt;

use super::allsat::AllSat;
use super::backtracking::Backtracking;
use super::listing::Listing;
use super::number::{Number, Wide};
use super::search::Search;
use super::turn::{Counted, Turn};
use super::weights::Weights;
use super::{decomposition, dense, frontier, layout};
use crate::formula::clauses::Formula;
use crate::formula::odds::{self, Odds};
use crate::formula::propagation::Propagator;
use crate::meter::Meter;
use crate::stop::Stopped;

/// What it takes to set up, whatever comes of it.
const STEPS_PER_LITERAL: usize = 20;

pub trait Counter: Send {
    /// Goes on until the meter's limit, which may then be raised.
    fn resume(&mut self, meter: &mut Meter) -> Result<Turn, Stopped>;

    /// A guess at the steps still to come, if the count is at least e^`log_floor`. It is 0 if there is none.
    fn steps_left(&self, _log_floor: f64) -> f64 {
        0.0
    }
}

#[derive(Debug, Clone, Copy)]
pub enum Algorithm {
    Search,
    Frontier,
    AllSat,
    Backtracking,
}

/// A counter of the models, projected on the variables that are `shown`.
///
/// With negative `odds` terms can cancel, so every digit is kept. They allow no `tracing`.
pub fn counter(
    algorithm: Algorithm,
    formula: &Formula,
    shown: Vec<bool>,
    odds: Option<&Odds>,
    tracing: bool,
) -> Box<dyn Counter> {
    match odds.map(odds::is_signed) {
        Some(false) => Input::<Wide>::new(formula, shown, odds, tracing).counter(algorithm),
        signed => Input::<BigInt>::new(formula, shown, odds, tracing && signed.is_none()).counter(algorithm),
    }
}

struct Input<N> {
    formula: Arc<Formula>,
    shown: Vec<bool>,
    weights: Arc<Weights<N>>,
    tracing: bool,
}

impl<N: Number + 'static> Input<N> {
    fn new(formula: &Formula, shown: Vec<bool>, odds: Option<&Odds>, tracing: bool) -> Self {
        // Loops over clauses of one length run much faster than over a mixture.
        Self { formula: Arc::new(formula.sorted_by_length()), shown, weights: Arc::new(Weights::new(odds)), tracing }
    }

    fn counter(self, algorithm: Algorithm) -> Box<dyn Counter> {
        match algorithm {
            Algorithm::Search => Box::new(BySearch { input: self, search: None, restart_at: 0 }),
            Algorithm::Frontier => Box::new(ByFrontier { input: self, order: None, tried: 0 }),
            Algorithm::AllSat => Box::new(ByAllSat { input: self, allsat: None }),
            Algorithm::Backtracking => Box::new(ByBacktracking { input: self, backtracking: None }),
        }
    }

    fn set_up_steps(&self) -> usize {
        STEPS_PER_LITERAL * self.formula.size()
    }

    fn no_models() -> Result<Turn, Stopped> {
        Ok(Turn::Done(Counted::new(N::default(), None)))
    }
}

struct BySearch<N> {
    input: Input<N>,
    search: Option<Search<N>>,
    /// A budget that would be worth starting again for, with a better order.
    restart_at: u64,
}

impl<N: Number + 'static> Counter for BySearch<N> {
    fn resume(&mut self, meter: &mut Meter) -> Result<Turn, Stopped> {
        let Input { formula, shown, weights, tracing } = &self.input;
        if meter.limit >= self.restart_at && meter.afford(self.input.set_up_steps())? {
            let Some(propagator) = Propagator::new(formula, meter.stop)? else { return Input::<N>::no_models() };
            let (tiers, is_starved) = decomposition::tiers(formula, meter)?;
            self.restart_at = if is_starved { meter.limit.saturating_mul(3) } else { u64::MAX };
            if self.search.is_none() || tiers.iter().any(|&tier| tier > 0) {
                self.search = Some(Search::new(formula, shown, weights.clone(), propagator, tiers, *tracing));
            }
        }
        self.search.as_mut().map_or(Ok(Turn::Unfinished), |search| search.resume(meter))
    }

    fn steps_left(&self, _: f64) -> f64 {
        self.search.as_ref().map_or(0.0, Search::steps_left)
    }
}

struct ByFrontier<N> {
    input: Input<N>,
    order: Option<Vec<usize>>,
    /// The largest budget that was too small. Each try starts afresh.
    tried: u64,
}

impl<N: Number + 'static> Counter for ByFrontier<N> {
    fn resume(&mut self, meter: &mut Meter) -> Result<Turn, Stopped> {
        let Input { formula, shown, weights, tracing } = &self.input;
        if meter.limit / 2 < self.tried.max(self.input.set_up_steps() as u64) {
            return Ok(Turn::Unfinished);
        }
        if self.order.is_none() && !shown.contains(&false) {
            self.order = layout::narrow_order(formula, meter)?;
        }
        let Some(order) = &self.order else { return Ok(Turn::Hopeless) };
        self.tried = meter.limit;
        frontier::count(formula, order, weights, *tracing, &mut Meter::new(meter.limit, meter.stop))
    }
}

struct ByAllSat<N> {
    input: Input<N>,
    allsat: Option<AllSat<N>>,
}

impl<N: Number + 'static> Counter for ByAllSat<N> {
    fn resume(&mut self, meter: &mut Meter) -> Result<Turn, Stopped> {
        let Input { formula, shown, weights, tracing } = &self.input;
        if self.allsat.is_none() && meter.left() >= self.input.set_up_steps() as u64 {
            let Some(propagator) = Propagator::new(formula, meter.stop)? else { return Input::<N>::no_models() };
            let listing = Listing::new(weights.clone(), *tracing);
            self.allsat = Some(AllSat::new(formula.clone(), shown, listing, propagator, meter)?);
        }
        self.allsat.as_mut().map_or(Ok(Turn::Unfinished), |allsat| allsat.resume(meter))
    }

    fn steps_left(&self, log_floor: f64) -> f64 {
        self.allsat.as_ref().map_or(0.0, |allsat| allsat.steps_left(log_floor))
    }
}

struct ByBacktracking<N> {
    input: Input<N>,
    backtracking: Option<Backtracking<N>>,
}

impl<N: Number + 'static> Counter for ByBacktracking<N> {
    fn resume(&mut self, meter: &mut Meter) -> Result<Turn, Stopped> {
        let Input { formula, shown, weights, tracing } = &self.input;
        if formula.variables > dense::MOST_VARIABLES {
            return Ok(Turn::Hopeless);
        }
        if self.backtracking.is_none() && meter.afford(formula.size() + formula.variables.pow(2))? {
            let listing = Listing::new(weights.clone(), *tracing);
            self.backtracking = Some(Backtracking::new(formula, shown, listing, meter.stop)?);
        }
        self.backtracking.as_mut().map_or(Ok(Turn::Unfinished), |backtracking| backtracking.resume(meter))
    }

    fn steps_left(&self, log_floor: f64) -> f64 {
        self.backtracking.as_ref().map_or(0.0, |backtracking| backtracking.steps_left(log_floor))
    }
}
