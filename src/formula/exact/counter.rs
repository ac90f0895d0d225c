//! No counter's cost can be told beforehand, so they take turns that grow.

use std::sync::Arc;

use num_bigint::BigInt;

use super::forecast::is_hopeless;
use super::listing::Listing;
use super::number::{Number, Wide};
use super::search::Search;
use super::turn::{Counted, Turn};
use super::weights::Weights;
use super::{decomposition, layout, sweep};
use crate::formula::clauses::Formula;
use crate::formula::meter::Meter;
use crate::formula::odds::{self, Odds};
use crate::formula::propagation::Propagator;
use crate::stop::Stopped;

/// The search's first turn, in steps, and for each literal on top.
const FIRST_TURN: u64 = 500_000;
const FIRST_TURN_PER_LITERAL: u64 = 30;
/// Each turn is this many times the last, and a sweep's is this many times the search's.
const TURN_GROWTH: u64 = 4;
/// The search's forecast is looked at after each turn, so no turn takes much of the budget.
const LEAST_TURNS: u64 = 16;
/// The listing's turn is this many times shorter than the search's, ...
const LISTING_DIVISOR: u64 = 2;
/// ... and this many times longer where hidden variables hamper the search.
const LISTING_LEAD: u64 = 3;
/// What it takes to set up, whatever comes of it.
const STEPS_PER_LITERAL: usize = 20;

pub trait Counter: Send {
    /// `None` if it plainly needs more steps than the meter has. It can then go on with a higher limit.
    fn resume(&mut self, meter: &mut Meter) -> Result<Option<Counted>, Stopped>;
}

/// A counter of the models, projected on the variables that are `shown`.
///
/// With negative `odds` terms can cancel, so every digit is kept. They allow no `tracing`.
pub fn counter(formula: &Formula, shown: Vec<bool>, odds: Option<&Odds>, tracing: bool) -> Box<dyn Counter> {
    match odds.map(odds::is_signed) {
        Some(false) => Box::new(Turns::<Wide>::new(formula, shown, odds, tracing)),
        signed => Box::new(Turns::<BigInt>::new(formula, shown, odds, tracing && signed.is_none())),
    }
}

enum Stage<T> {
    Waiting,
    Running(T),
    Out,
}

struct Turns<N> {
    formula: Arc<Formula>,
    shown: Vec<bool>,
    weights: Arc<Weights<N>>,
    tracing: bool,
    steps: u64,
    search: Stage<Search<N>>,
    /// A budget that would be worth starting the search again for, with a better order.
    restart_at: u64,
    /// With its order, and the largest allowance that was too small.
    sweep: Stage<(Vec<usize>, u64)>,
    listing: Stage<Listing<N>>,
}

impl<N: Number> Turns<N> {
    fn new(formula: &Formula, shown: Vec<bool>, odds: Option<&Odds>, tracing: bool) -> Self {
        Self {
            // Loops over clauses of one length run much faster than over a mixture.
            formula: Arc::new(formula.sorted_by_length()),
            weights: Arc::new(Weights::new(odds)),
            tracing,
            steps: FIRST_TURN + FIRST_TURN_PER_LITERAL * formula.size() as u64,
            search: Stage::Waiting,
            restart_at: u64::MAX,
            sweep: if shown.contains(&false) { Stage::Out } else { Stage::Waiting },
            listing: Stage::Waiting,
            shown,
        }
    }

    /// Gives the count, if the unit clauses already contradict each other.
    fn set_up(&mut self, meter: &mut Meter) -> Result<Option<Counted>, Stopped> {
        let Some(propagator) = Propagator::new(&self.formula, meter.stop)? else {
            return Ok(Some(Counted::new(N::default(), None)));
        };
        let (tiers, is_starved) = decomposition::tiers(&self.formula, meter)?;
        self.restart_at = if is_starved { meter.limit.saturating_mul(3) } else { u64::MAX };
        if matches!(self.search, Stage::Waiting) || tiers.iter().any(|&tier| tier > 0) {
            let (formula, weights) = (self.formula.clone(), self.weights.clone());
            self.search = Stage::Running(Search::new(formula, &self.shown, weights, propagator, tiers, self.tracing));
        }
        Ok(None)
    }

    /// `Hopeless` if there is no more to be done within this budget. So too in the two below.
    fn search(&mut self, steps: u64, meter: &mut Meter) -> Result<Turn, Stopped> {
        let Stage::Running(search) = &mut self.search else { return Ok(Turn::Hopeless) };
        Ok(match search.resume(steps, meter)? {
            Turn::Unfinished if is_hopeless(search.steps_left(), meter) => Turn::Hopeless,
            Turn::Hopeless => {
                self.search = Stage::Out;
                Turn::Hopeless
            }
            turn => turn,
        })
    }

    fn sweep(&mut self, steps: u64, meter: &mut Meter) -> Result<Turn, Stopped> {
        if matches!(self.sweep, Stage::Waiting) && meter.left() > FIRST_TURN_PER_LITERAL * self.formula.size() as u64 {
            self.sweep =
                layout::narrow_order(&self.formula, meter)?.map_or(Stage::Out, |order| Stage::Running((order, 0)));
        }
        let Stage::Running((order, tried)) = &mut self.sweep else { return Ok(Turn::Hopeless) };
        let allowance = steps.min(meter.left());
        if allowance <= *tried {
            return Ok(Turn::Hopeless);
        }
        *tried = allowance;
        let turn = sweep::sweep(&self.formula, order, &self.weights, self.tracing, allowance, meter)?;
        if matches!(turn, Turn::Hopeless) {
            self.sweep = Stage::Out;
        }
        Ok(turn)
    }

    fn list(&mut self, steps: u64, meter: &mut Meter) -> Result<Turn, Stopped> {
        if matches!(self.listing, Stage::Waiting)
            && let Some(propagator) = Propagator::new(&self.formula, meter.stop)?
        {
            let listing =
                Listing::new(self.formula.clone(), &self.shown, self.weights.clone(), propagator, self.tracing, meter)?;
            self.listing = Stage::Running(listing);
        }
        let Stage::Running(listing) = &mut self.listing else { return Ok(Turn::Hopeless) };
        let turn = listing.resume(steps, meter)?;
        if matches!(turn, Turn::Hopeless) {
            self.listing = Stage::Out;
        }
        Ok(turn)
    }
}

impl<N: Number> Counter for Turns<N> {
    fn resume(&mut self, meter: &mut Meter) -> Result<Option<Counted>, Stopped> {
        if matches!(self.search, Stage::Waiting)
            || (meter.limit > self.restart_at && !matches!(self.search, Stage::Out))
        {
            if !meter.afford(STEPS_PER_LITERAL * self.formula.size())? {
                return Ok(None);
            } else if let Some(counted) = self.set_up(meter)? {
                return Ok(Some(counted));
            }
        }
        let mut is_in = [true; 3];
        while is_in.contains(&true) {
            let steps = self.steps.min(meter.limit / LEAST_TURNS + 1);
            let sweep_steps = if is_in[0] { self.steps.saturating_mul(TURN_GROWTH * TURN_GROWTH) } else { u64::MAX };
            let (start, is_projected) = (meter.spent, self.shown.contains(&false));
            for (index, is_in) in is_in.iter_mut().enumerate().filter(|(_, is_in)| **is_in) {
                if meter.exhausted()? {
                    return Ok(None);
                }
                let turn = match index {
                    0 => self.search(steps, meter)?,
                    1 => self.sweep(sweep_steps, meter)?,
                    // The search's questions to the solver can overrun its turn many times.
                    _ if is_projected => {
                        self.list(steps.max(meter.spent - start).saturating_mul(LISTING_LEAD), meter)?
                    }
                    _ => self.list(steps / LISTING_DIVISOR + 1, meter)?,
                };
                match turn {
                    Turn::Done(counted) => return Ok(Some(counted)),
                    turn => *is_in = matches!(turn, Turn::Unfinished),
                }
            }
            self.steps = steps.saturating_mul(TURN_GROWTH).max(self.steps);
        }
        Ok(None)
    }
}
