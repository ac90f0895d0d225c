//! The statistics that have names. One that is not defined for the data is NaN.

use super::networks::{assortativity, reciprocity, triangles};
use super::overlaps::for_each_overlap;
use crate::stop::{Stop, Stopped};
use crate::walks::Entry;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Statistic {
    CScore,
    Nodf,
    ChiSquare,
    Triangles,
    Assortativity { directed: bool },
    Reciprocity,
}

impl Statistic {
    pub fn of(self, shape: [usize; 2], entries: &[Entry], stop: &Stop) -> Result<f64, Stopped> {
        match self {
            Self::CScore => c_score(shape, entries, stop),
            Self::Nodf => nodf(shape, entries, stop),
            Self::ChiSquare => Ok(chi_square(shape, entries)),
            Self::Triangles => triangles(shape[0], entries, stop),
            Self::Assortativity { directed } => Ok(assortativity(shape[0], entries, directed)),
            Self::Reciprocity => Ok(reciprocity(shape[0], entries)),
        }
    }
}

/// Stone and Roberts (1990): the mean of (r − k)(s − k), which is r s − k (r + s − k).
fn c_score(shape: [usize; 2], entries: &[Entry], stop: &Stop) -> Result<f64, Stopped> {
    let mut spared = 0;
    let add = |[r, s]: [u32; 2], shared: u32| spared += u64::from(shared) * u64::from(r + s - shared);
    let squares: u64 = for_each_overlap(shape, 0, entries, add, stop)?.iter().map(|&r| u64::from(r).pow(2)).sum();
    Ok((((entries.len() as u64).pow(2) - squares) / 2 - spared) as f64 / pairs(shape[0]))
}

/// Almeida-Neto and others (2008): over the pairs of rows and the pairs of columns, the mean percentage of the shorter
/// line that the longer one shares. Lines of one length score 0.
fn nodf(shape: [usize; 2], entries: &[Entry], stop: &Stop) -> Result<f64, Stopped> {
    let mut shares = 0.0;
    for side in [0, 1] {
        let mut nested = vec![0; shape[1 - side] + 1];
        let add = |[r, s]: [u32; 2], shared: u32| nested[r.min(s) as usize] += u64::from(r != s) * u64::from(shared);
        for_each_overlap(shape, side, entries, add, stop)?;
        shares += nested.iter().enumerate().skip(1).map(|(fill, &shared)| shared as f64 / fill as f64).sum::<f64>();
    }
    Ok(100.0 * shares / (pairs(shape[0]) + pairs(shape[1])))
}

/// Pearson's, without the empty lines. The differences are taken in whole numbers, so that nothing cancels.
fn chi_square(shape: [usize; 2], entries: &[Entry]) -> f64 {
    let mut sums = shape.map(|lines| vec![0; lines]);
    for entry in entries {
        (0..2).for_each(|side| sums[side][entry.cell[side] as usize] += u128::from(entry.count));
    }
    let total: u128 = sums[0].iter().sum();
    // Both are `total` times what they stand for. An empty cell adds what it was expected to hold.
    let (mut expected_in_empty, mut deviations) = (total * total, 0.0);
    for &Entry { cell: [row, column], count } in entries {
        let expected = sums[0][row as usize] * sums[1][column as usize];
        expected_in_empty -= expected;
        deviations += ((u128::from(count) * total).abs_diff(expected) as f64).powi(2) / expected as f64;
    }
    (deviations + expected_in_empty as f64) / total as f64
}

fn pairs(lines: usize) -> f64 {
    (lines * lines.saturating_sub(1) / 2) as f64
}
