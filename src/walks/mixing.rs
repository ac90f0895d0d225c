//! How many rounds a chain needs to forget where it was.

use std::collections::VecDeque;

use statrs::statistics::Statistics;

use super::entries::{Entry, sort_entries};
use super::walk::{Direction, Stream, Walk};
use crate::stop::{Stop, Stopped};

/// A chain that is slower than this is not worth waiting for.
pub const MOST_ROUNDS: usize = 1 << 13;
/// The overlaps of nearby snapshots may exceed those of distant ones by this many standard errors.
const TOLERANCE: f64 = 2.5;
/// The entries that the snapshots of one stage of the pilot should hold between them.
const SEEN_ENTRIES: usize = 1 << 18;
/// The correlation with their hub that the draws of a null model may keep. Its square remains between two of them.
const HUB_CORRELATION: f64 = 0.003;

/// What a pilot found.
#[derive(Debug, Clone, Copy)]
pub struct Memory {
    /// The first of 2, 3, 4, 6, 8, 12, … rounds after which a solution shares no more with its past than with a stranger.
    rounds: usize,
    /// The correlation that may be left by then, hidden in the noise.
    unseen: f64,
}

impl Memory {
    /// `None` if the chain is too slow. It moves on meanwhile, which burns it in.
    pub fn measure(walk: &mut dyn Walk, rng: &mut Stream, stop: &Stop) -> Result<Option<Self>, Stopped> {
        let start = walk.entries();
        let total = start.iter().map(|entry| entry.count).sum::<u64>() as f64;
        let snapshots = (SEEN_ENTRIES / start.len().max(1)).clamp(16, 512);
        let lags = [2, 3, snapshots / 2];
        let mut rounds = 1;
        while 2 * rounds <= MOST_ROUNDS {
            let (mut past, mut overlaps) = (VecDeque::<Vec<Entry>>::new(), lags.map(|_| Vec::new()));
            for _ in 0..snapshots {
                walk.advance(rounds, Direction::Forward, rng, stop)?;
                let mut now = walk.entries();
                sort_entries(&mut now);
                for (lag, overlaps) in lags.iter().zip(&mut overlaps) {
                    overlaps.extend(past.get(lag - 1).map(|then| overlap(then, &now) as f64));
                }
                past.truncate(snapshots / 2 - 1);
                past.push_front(now);
            }
            for (lag, near) in lags.iter().zip(&overlaps[..2]) {
                if let Some(unseen) = resolution_if_alike(near, &overlaps[2], total) {
                    return Ok(Some(Self { rounds: lag * rounds, unseen }));
                }
            }
            rounds *= 2;
        }
        Ok(None)
    }

    /// The rounds between successive draws. Memory fades geometrically, so doubling the time squares what little the
    /// pilot could not see. A small problem starts nearer the noise, and gets a few rounds more.
    pub fn spacing(self) -> usize {
        2 * self.rounds + 4
    }

    /// The rounds from a hub to each of its draws, which are then twice as far from each other.
    pub fn spoke(self) -> usize {
        let stretch = HUB_CORRELATION.ln() / self.unseen.min(0.5).ln();
        ((self.rounds as f64 * stretch.max(1.0)).ceil() as usize).min(self.spacing())
    }
}

/// The least correlation that would have shown. A chain that hardly moves is alike at every lag, and does not pass.
fn resolution_if_alike(near: &[f64], far: &[f64], total: f64) -> Option<f64> {
    let noise = TOLERANCE * (near.variance() * (1.0 / near.len() as f64 + 1.0 / far.len() as f64)).sqrt();
    let moves = near.iter().filter(|&&shared| shared < total).count();
    (near.mean() - far.mean() <= noise && 4 * moves >= near.len()).then(|| noise / (total - far.mean()))
}

fn overlap(a: &[Entry], b: &[Entry]) -> u64 {
    let key = |entry: &Entry| u64::from(entry.cell[0]) << 32 | u64::from(entry.cell[1]);
    let (mut i, mut j, mut shared) = (0, 0, 0);
    while let (Some(x), Some(y)) = (a.get(i), b.get(j)) {
        shared += u64::from(key(x) == key(y)) * x.count.min(y.count);
        i += usize::from(key(x) <= key(y));
        j += usize::from(key(y) <= key(x));
    }
    shared
}
