//! How many rounds a chain needs to forget where it was.

use super::chain::Chain;
use statrs::statistics::Statistics;

use super::board::Stream;
use super::sides::Sides;
use crate::stop::{Stop, Stopped};

/// The overlaps of nearby snapshots may exceed those of distant ones by this many standard errors.
const TOLERANCE: f64 = 2.5;

/// The first of 2, 3, 4, 6, 8, 12, … rounds after which a solution shares no more ones with its past than with a stranger.
/// `None` if that is more than `most`. The chain moves on meanwhile, which burns it in.
pub fn forgetting_time(
    chain: &mut Chain,
    sides: &Sides,
    snapshots: usize,
    most: usize,
    rng: &mut Stream,
    stop: &Stop,
) -> Result<Option<usize>, Stopped> {
    let mut rounds = 1;
    while 2 * rounds <= most {
        let mut past = Vec::with_capacity(snapshots);
        while past.len() < snapshots {
            chain.advance(sides, rounds, rng, stop)?;
            past.push(sorted_cells(chain, sides));
        }
        let overlaps = |lag: usize| -> Result<Vec<f64>, Stopped> {
            past.iter().zip(&past[lag..]).map(|(a, b)| stop.check().map(|()| overlap(a, b) as f64)).collect()
        };
        let far = overlaps(snapshots / 2)?;
        for lag in [2, 3] {
            if are_alike(&overlaps(lag)?, &far, sides.ones() as f64) {
                return Ok(Some(lag * rounds));
            }
        }
        rounds *= 2;
    }
    Ok(None)
}

/// A chain that hardly moves is alike at every lag, and does not pass.
fn are_alike(near: &[f64], far: &[f64], ones: f64) -> bool {
    let error = (near.variance() * (1.0 / near.len() as f64 + 1.0 / far.len() as f64)).sqrt();
    let moves = near.iter().filter(|&&shared| shared < ones).count();
    near.mean() - far.mean() <= TOLERANCE * error && 4 * moves >= near.len()
}

fn sorted_cells(chain: &Chain, sides: &Sides) -> Vec<u64> {
    let mut keys = Vec::new();
    chain.for_each_one(sides, |[row, column]| keys.push(u64::from(row) << 32 | u64::from(column)));
    keys.sort_unstable();
    keys
}

fn overlap(a: &[u64], b: &[u64]) -> usize {
    let (mut i, mut j, mut shared) = (0, 0, 0);
    while let (Some(x), Some(y)) = (a.get(i), b.get(j)) {
        shared += usize::from(x == y);
        i += usize::from(x <= y);
        j += usize::from(y <= x);
    }
    shared
}
