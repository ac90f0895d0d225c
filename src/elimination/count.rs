//! Bucket elimination (Dechter, 1999): an exact count, whose time and memory are known from its order.
//!
//! A pass in doubles comes first. Each table's least and largest entries are tracked, and where a product could leave
//! the range of a double the pass is made again in wide numbers. A whole count past 2^53 then takes a pass for each of
//! several primes.

use num_bigint::BigInt;
use rayon::prelude::*;

use super::buckets::Buckets;
use super::logarithms::bits;
use super::model::Model;
use super::order::{Order, Orderer, Rule};
use super::pass::{ENTRIES_PER_STEP, Pass};
use super::semirings::{Residues, Wides};
use crate::bits::Isa;
use crate::formula::exact::{Number, Wide};
use crate::memory;
use crate::meter::Meter;
use crate::stop::Stopped;
use crate::streams::Key;

/// Of the messages that are held at one time.
const MOST_BYTES: usize = 1 << 30;
/// No order with more entries would end within hours.
const MOST_ENTRIES: f64 = 1e13;
/// Wide numbers take this many times as long as doubles. Up to so many entries they are used anyway, for their digits.
const WIDE_SLOWDOWN: f64 = 8.0;
const ALWAYS_WIDE_ENTRIES: f64 = 1e6;
/// The search for an order may take this share of what the best so far would cost, or of the budget if that is less.
const ORDERING_SHARE: f64 = 0.25;
/// It ends when its first tries leave an order this many times too costly.
const OUT_OF_REACH: f64 = 1e3;
const MOST_TRIES: u64 = 2000;
/// After the first few, this many tries are shared among the threads at a time.
const BATCH: u64 = 6;

/// The best order so far. It does not depend on a run's seed, so neither do the last digits of a count.
#[derive(Default)]
struct OrderSearch {
    orderer: Option<Orderer>,
    best: Option<Order>,
    tries: u64,
    spent: u64,
}

impl OrderSearch {
    /// Looks for an order on which `passes` passes fit the meter.
    fn improve(&mut self, model: &Model, passes: f64, meter: &mut Meter) -> Result<(), Stopped> {
        if self.orderer.is_none() {
            self.orderer = Orderer::new(&model.sizes, model.scopes(), None, meter)?;
        }
        let Some(orderer) = &self.orderer else { return Ok(()) };
        let budget = (meter.left() as f64).min(MOST_ENTRIES / ENTRIES_PER_STEP);
        while self.tries < MOST_TRIES && !(orderer.is_settled() && self.best.is_some()) {
            let most = self.best.as_ref().map_or(MOST_ENTRIES * OUT_OF_REACH, |best| best.entries);
            let steps = passes * most / ENTRIES_PER_STEP;
            let is_out_of_reach = self.tries >= Rule::ALL.len() as u64 && steps >= OUT_OF_REACH * budget;
            if is_out_of_reach || (self.tries > 0 && self.spent as f64 > ORDERING_SHARE * steps.min(budget)) {
                break;
            }
            let batch = if self.tries < 2 * BATCH { 1 } else { BATCH };
            let attempt = |index: u64| {
                let mut own = Meter::new(meter.left() / batch, meter.stop);
                let order =
                    orderer.order(Rule::ALL[index as usize % Rule::ALL.len()], Key::new(index), most, &mut own)?;
                Ok((own.spent, order.is_none() && own.exhausted()?, order))
            };
            let attempts: Vec<_> =
                (self.tries..self.tries + batch).into_par_iter().map(attempt).collect::<Result<_, _>>()?;
            let (steps, is_cut_short) =
                (attempts.iter().map(|each| each.0).sum::<u64>(), attempts.iter().any(|each| each.1));
            meter.spend(steps as usize);
            if is_cut_short {
                break;
            }
            let orders = attempts.into_iter().filter_map(|each| each.2).chain(self.best.take());
            self.best = orders.min_by(|a, b| a.entries.total_cmp(&b.entries));
            (self.tries, self.spent) = (self.tries + batch, self.spent + steps);
        }
        Ok(())
    }
}

enum Stage {
    Doubles,
    Wides,
    /// The count so far, modulo the product of the primes down to the last one.
    Residues {
        rough: Wide,
        known: BigInt,
        modulus: BigInt,
        last: u32,
    },
}

/// A count in progress.
pub struct Elimination {
    /// Whether the tables hold whole numbers, and every digit is wanted.
    is_whole: bool,
    search: OrderSearch,
    stage: Stage,
    /// What the next stage would take on the best order so far.
    pub steps_ahead: f64,
    most_bytes: usize,
}

impl Elimination {
    pub fn new(is_whole: bool) -> Self {
        let (search, most_bytes) = (OrderSearch::default(), memory::cap(MOST_BYTES));
        Self { is_whole, search, stage: Stage::Doubles, steps_ahead: f64::INFINITY, most_bytes }
    }

    #[cfg(test)]
    pub fn within(self, most_bytes: usize) -> Self {
        Self { most_bytes, ..self }
    }

    /// Whether the first orders were all so wide that no later one will do.
    pub fn is_hopeless(&self) -> bool {
        let is_done = self.search.orderer.as_ref().is_some_and(Orderer::is_settled) && self.search.tries > 0;
        let excess = self.steps_ahead * ENTRIES_PER_STEP / MOST_ENTRIES;
        (is_done && excess > 1.0) || (self.search.tries >= Rule::ALL.len() as u64 && excess > OUT_OF_REACH)
    }

    pub fn order(&self) -> Option<&Order> {
        self.search.best.as_ref()
    }

    /// The count as a whole number and a power of two. `None` if it needs more steps than the meter has: it can then go
    /// on with more.
    pub fn resume(&mut self, model: &Model, isa: Isa, meter: &mut Meter) -> Result<Option<(BigInt, i64)>, Stopped> {
        loop {
            let (passes, bytes) = match &self.stage {
                Stage::Doubles => (1.0, size_of::<f64>()),
                Stage::Wides => (WIDE_SLOWDOWN, size_of::<Wide>()),
                Stage::Residues { rough, modulus, .. } => {
                    (((bits(*rough) + 3 - modulus.bits() as i64) as f64 / Residues::BITS).ceil(), size_of::<u32>())
                }
            };
            self.search.improve(model, passes, meter)?;
            let Some(order) = &self.search.best else { return Ok(None) };
            if matches!(self.stage, Stage::Doubles) && !self.is_whole && order.entries < ALWAYS_WIDE_ENTRIES {
                self.stage = Stage::Wides;
                continue;
            }
            let most_steps = (meter.left() as f64).min(MOST_ENTRIES / ENTRIES_PER_STEP);
            self.steps_ahead = passes * Pass::least_steps(model, order.entries);
            if self.steps_ahead > most_steps {
                return Ok(None);
            }
            let buckets = Buckets::new(model, &order.variables, usize::MAX, meter.stop)?;
            let pass = Pass::new(model, &buckets, self.most_bytes / bytes, isa, meter.stop)?;
            self.steps_ahead = passes * pass.steps;
            if self.steps_ahead > most_steps {
                return Ok(None);
            }
            meter.spend(self.steps_ahead as usize);
            let rough = match &mut self.stage {
                Stage::Doubles => pass.in_doubles()?,
                Stage::Wides => Some(pass.plainly(Wides, &model.tables, Wide::small(1))?),
                Stage::Residues { rough, known, modulus, last } => {
                    while modulus.bits() as i64 <= bits(*rough) + 2 {
                        let residues = Residues::below(*last);
                        let tables: Vec<_> = model.tables.iter().map(|table| table.map(|&x| residues.of(x))).collect();
                        let value = pass.plainly(residues, &tables, residues.of(Wide::small(1)))?;
                        (*known, *last) = (residues.lift(known, modulus, value), residues.prime);
                        *modulus *= residues.prime;
                    }
                    return Ok(Some((known.clone(), 0)));
                }
            };
            self.stage = match rough {
                None => Stage::Wides,
                Some(count) if count.is_zero() => return Ok(Some((BigInt::ZERO, 0))),
                Some(count) if !self.is_whole => return Ok(Some(count.into_parts())),
                // Every entry that adds to a count is at most that count, so none was rounded.
                Some(count) if bits(count) < 53 => return Ok(Some(((count.parts().0 >> -count.parts().1).into(), 0))),
                Some(rough) => Stage::Residues { rough, known: BigInt::ZERO, modulus: 1.into(), last: 1 << 31 },
            };
        }
    }
}
