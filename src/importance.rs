//! Batches of importance sampling, and the probes that check them, for any proposal of tables or graphs.

use std::ops::Range;

use rayon::prelude::*;

use crate::stop::{Stop, Stopped};
use crate::streams::Key;
use crate::walks::{Direction, Entry, Stream, Walk, stream};

/// Draws that a probe makes in search of a solution to start from.
const STARTING_TRIES: usize = 256;

/// One thread's work on a proposal. A log-weight is minus the logarithm of a solution's chance, or −∞ at a dead end.
pub trait Builder {
    fn draw(&mut self, record: Option<&mut Vec<Entry>>, rng: &mut Stream, stop: &Stop) -> Result<f64, Stopped>;
    /// The log-weight that this solution would have had.
    fn retrace(&mut self, entries: &[Entry], stop: &Stop) -> Result<f64, Stopped>;
    fn steps(&self) -> u64;
}

pub trait Propose: Send + Sync {
    fn builder(&self) -> Box<dyn Builder + '_>;
    /// A chain that tends to the uniform law.
    fn walk_from(&self, entries: &[Entry]) -> Box<dyn Walk>;

    /// The log-weights of these batches in order, and the steps that they took. A batch is keyed by its index.
    fn draw(&self, batches: Range<usize>, size: usize, key: Key, stop: &Stop) -> Result<(Vec<f64>, u64), Stopped> {
        let mut log_weights = vec![0.0; batches.len() * size];
        let fill = |(batch, index): (&mut [f64], usize)| {
            let (mut builder, mut rng) = (self.builder(), stream(key.child(index as u64)));
            for log_weight in batch {
                *log_weight = builder.draw(None, &mut rng, stop)?;
            }
            Ok(builder.steps())
        };
        let steps = log_weights.par_chunks_mut(size).zip(batches).map(fill).sum::<Result<u64, Stopped>>()?;
        Ok((log_weights, steps))
    }

    /// The log-weights that the proposal would give to solutions which it did not choose. Each chain starts at a draw
    /// and drifts towards the uniform law, so it finds what the proposal neglects.
    fn probe(&self, chains: usize, each: usize, rounds: usize, key: Key, stop: &Stop) -> Result<Vec<f64>, Stopped> {
        let run = |index: usize| {
            let (mut builder, mut rng) = (self.builder(), stream(key.child(index as u64)));
            for _ in 0..STARTING_TRIES {
                let mut entries = Vec::new();
                if builder.draw(Some(&mut entries), &mut rng, stop)?.is_finite() {
                    let mut walk = self.walk_from(&entries);
                    let weigh = |_| {
                        walk.advance(rounds, Direction::Forward, &mut rng, stop)?;
                        builder.retrace(&walk.entries(), stop)
                    };
                    return (0..each).map(weigh).collect();
                }
            }
            Ok(Vec::new())
        };
        Ok((0..chains).into_par_iter().map(run).collect::<Result<Vec<Vec<f64>>, _>>()?.concat())
    }
}
