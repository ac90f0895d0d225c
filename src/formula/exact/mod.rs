//! Exact counts and exactly uniform draws: a search by components, and a sweep for long, narrow formulas.

mod cache;
mod decomposition;
mod forecast;
mod layout;
mod number;
mod oracle;
mod product;
mod residual;
mod search;
mod sweep;
mod trace;
mod truth_table;
mod turn;
mod weights;

use num_bigint::BigInt;
use number::{Number, Wide};
use search::Search;
pub use trace::Trace;
pub use turn::Counted;
use turn::Turn;
use weights::Weights;

use super::clauses::Formula;
use super::meter::Meter;
use super::odds::{self, Odds};
use super::propagation::Propagator;
use crate::stop::Stopped;

/// The search's first turn, in steps, and for each literal on top.
const FIRST_TURN: u64 = 500_000;
const FIRST_TURN_PER_LITERAL: u64 = 30;
/// Each turn is this many times the last, and a sweep's is this many times the search's.
const TURN_GROWTH: u64 = 4;
/// The search's forecast is looked at after each turn, so no turn takes much of the budget.
const LEAST_TURNS: u64 = 16;
/// What it takes to set up, whatever comes of it.
const STEPS_PER_LITERAL: usize = 20;

/// Counts the models, projected on the variables that are `shown`. `None` if it takes too many steps or too much memory.
///
/// With negative `odds` terms can cancel, so every digit is kept. They allow no `tracing`.
pub fn count(
    formula: &Formula,
    shown: &[bool],
    odds: Option<&Odds>,
    tracing: bool,
    meter: &mut Meter,
) -> Result<Option<Counted>, Stopped> {
    match odds.map(odds::is_signed) {
        Some(false) => take_turns::<Wide>(formula, shown, &Weights::new(odds), tracing, meter),
        signed => take_turns::<BigInt>(formula, shown, &Weights::new(odds), tracing && signed.is_none(), meter),
    }
}

fn take_turns<N: Number>(
    formula: &Formula,
    shown: &[bool],
    weights: &Weights<N>,
    tracing: bool,
    meter: &mut Meter,
) -> Result<Option<Counted>, Stopped> {
    if !meter.afford(STEPS_PER_LITERAL * formula.size())? {
        return Ok(None);
    }
    // Loops over clauses of one length run much faster than over a mixture.
    let formula = &formula.sorted_by_length();
    let Some(propagator) = Propagator::new(formula, meter.stop)? else {
        return Ok(Some(Counted::new(N::default(), None)));
    };
    let mut search = Some(Search::new(formula, shown, weights, propagator, tracing, meter)?);
    let mut may_sweep = !shown.contains(&false);
    let mut order = None;
    let mut steps = FIRST_TURN + FIRST_TURN_PER_LITERAL * formula.size() as u64;
    // Neither counter's cost can be told beforehand, so they take turns that grow.
    while (search.is_some() || may_sweep) && !meter.exhausted()? {
        match search
            .as_mut()
            .map(|search| search.resume(steps.min(meter.limit / LEAST_TURNS + 1), meter))
            .transpose()?
        {
            Some(Turn::Done(counted)) => return Ok(Some(counted)),
            Some(Turn::Hopeless) => search = None,
            Some(Turn::Unfinished) | None => {}
        }
        steps = steps.saturating_mul(TURN_GROWTH);
        if may_sweep && order.is_none() {
            order = layout::narrow_order(formula, meter)?;
            may_sweep = order.is_some();
        }
        if let Some(order) = order.as_ref().filter(|_| may_sweep) {
            let allowance = if search.is_some() { steps.saturating_mul(TURN_GROWTH) } else { u64::MAX };
            let is_last = allowance >= meter.left();
            match sweep::sweep(formula, order, weights, tracing, allowance.min(meter.left()), meter)? {
                Turn::Done(counted) => return Ok(Some(counted)),
                Turn::Unfinished => may_sweep = !is_last,
                Turn::Hopeless => may_sweep = false,
            }
        }
    }
    Ok(None)
}
