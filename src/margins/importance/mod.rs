//! Sequential importance sampling: fill the rows one at a time, and average 1 / (the chance of what was drawn).

mod activities;
mod buckets;
mod choice;
mod odds;
mod proposal;
mod walker;

use std::ops::Range;

use rayon::prelude::*;

pub use self::proposal::Proposal;
use self::walker::{Guide, Walker};
use super::lines::lists;
use super::trades::{Chain, Sides, stream};
use crate::stop::{Stop, Stopped};
use crate::streams::Key;

/// Draws that a probe makes in search of a solution to start from.
const STARTING_TRIES: usize = 256;

impl Proposal {
    /// The log-weights of these batches in order, and the steps that they took. A batch is keyed by its index.
    pub fn draw(&self, batches: Range<usize>, size: usize, key: Key, stop: &Stop) -> Result<(Vec<f64>, u64), Stopped> {
        let mut log_weights = vec![0.0; batches.len() * size];
        let fill = |(batch, index): (&mut [f64], usize)| {
            let (mut walker, mut rng) = (Walker::new(self), stream(key.child(index as u64)));
            for log_weight in batch {
                *log_weight = walker.log_weight(Guide::Draw(&mut rng), stop)?;
            }
            Ok(walker.steps())
        };
        let steps = log_weights.par_chunks_mut(size).zip(batches).map(fill).sum::<Result<u64, Stopped>>()?;
        Ok((log_weights, steps))
    }

    /// The log-weights that the proposal would give to solutions which it did not choose. Each chain starts at a draw
    /// and drifts towards the uniform law by trades, so it finds what the proposal neglects.
    pub fn probe(&self, chains: usize, each: usize, rounds: usize, key: Key, stop: &Stop) -> Result<Vec<f64>, Stopped> {
        let sides = Sides::new(&self.margins);
        let run = |index: usize| {
            let (mut walker, mut rng) = (Walker::new(self), stream(key.child(index as u64)));
            let mut cells = Vec::new();
            for tries in 0.. {
                if tries == STARTING_TRIES {
                    return Ok(Vec::new());
                }
                cells.clear();
                if walker.log_weight(Guide::Record(&mut rng, &mut cells), stop)?.is_finite() {
                    break;
                }
            }
            let mut chain = Chain::new(&sides, &cells);
            let weigh = |_| {
                chain.advance(&sides, rounds, &mut rng, stop)?;
                cells.clear();
                chain.for_each_one(&sides, |cell| cells.push(cell));
                let mirrored = cells.iter().filter(|_| self.margins.symmetric).map(|&[u, v]| [v, u]);
                let ones = lists(self.margins.rows.len(), cells.iter().copied().chain(mirrored));
                walker.log_weight(Guide::Retrace(&ones), stop)
            };
            (0..each).map(weigh).collect()
        };
        Ok((0..chains).into_par_iter().map(run).collect::<Result<Vec<Vec<f64>>, _>>()?.concat())
    }
}
