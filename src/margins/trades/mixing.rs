//! How many rounds a chain needs to forget where it was.

use super::chain::Chain;
use super::{Cell, Stream};
use crate::margins::lines::Margins;
use crate::stop::{Stop, Stopped};

/// The overlaps of snapshots that are neighbours may exceed those of distant ones by this many standard errors.
const TOLERANCE: f64 = 2.5;

/// The first of 1, 2, 4, … rounds after which a solution shares no more ones with its past than with a stranger.
/// `None` if that is more than `most`. The chain moves on meanwhile, which burns it in.
pub fn forgetting_time(
    chain: &mut Chain,
    margins: &Margins,
    snapshots: usize,
    most: usize,
    rng: &mut Stream,
    stop: &Stop,
) -> Result<Option<usize>, Stopped> {
    let mut rounds = 1;
    while rounds <= most {
        let mut past = Vec::with_capacity(snapshots);
        while past.len() < snapshots {
            chain.advance(margins, rounds, rng, stop)?;
            past.push(sorted_keys(chain.cells(margins)));
        }
        let overlaps = |lag: usize| -> Result<Vec<f64>, Stopped> {
            past.iter().zip(&past[lag..]).map(|(a, b)| stop.check().map(|()| overlap(a, b) as f64)).collect()
        };
        let (near, far) = (overlaps(1)?, overlaps(snapshots / 2)?);
        let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
        let (near_mean, far_mean) = (mean(&near), mean(&far));
        let variance = near.iter().map(|overlap| (overlap - near_mean).powi(2)).sum::<f64>() / near.len() as f64;
        let error = (variance / near.len() as f64 + variance / far.len() as f64).sqrt();
        let moves = near.iter().filter(|&&shared| shared < past[0].len() as f64).count();
        if near_mean - far_mean <= TOLERANCE * error && 4 * moves >= near.len() {
            return Ok(Some(rounds));
        }
        rounds *= 2;
    }
    Ok(None)
}

fn sorted_keys(cells: Vec<Cell>) -> Vec<u64> {
    let mut keys: Vec<u64> = cells.into_iter().map(|[row, column]| u64::from(row) << 32 | u64::from(column)).collect();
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
