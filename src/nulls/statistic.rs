//! The statistics that have names. One that is not defined for the data is NaN.

use super::expected::Expected;
use super::local::{Sets, log_factorial};
use super::model::Model;
use super::networks::{assortativity, reciprocity, triangles};
use super::overlaps::for_each_overlap;
use super::triads::census;
use crate::counts::sums::sums_of;
use crate::stop::{Stop, Stopped};
use crate::walks::Entry;

#[derive(Debug, Clone)]
pub enum Statistic {
    CScore,
    Nodf,
    ChiSquare(Expected),
    /// With the part of minus the logarithm of a table's probability that its sums settle.
    Fisher(f64),
    /// Of these rows.
    Exclusivity(Vec<u32>),
    /// For the first of these rows with each later one, then for the second, and so on.
    CoOccurrence(Vec<u32>),
    Triangles,
    Assortativity,
    Reciprocity,
    Triads,
}

impl Statistic {
    pub fn chi_square(model: &Model, stop: &Stop) -> Result<Self, Stopped> {
        Expected::fit(model, stop).map(Self::ChiSquare)
    }

    pub fn fisher(model: &Model) -> Self {
        let of_stratum = |stratum| {
            let sums = sums_of(stratum);
            let lines = sums.rows.sums.iter().chain(&sums.columns.sums);
            log_factorial(sums.rows.sums.iter().sum()) - lines.copied().map(log_factorial).sum::<f64>()
        };
        Self::Fisher(model.each_stratum().iter().map(of_stratum).sum())
    }

    /// Its values, for a member of the null.
    pub fn of(&self, model: &Model, entries: &[Entry], stop: &Stop) -> Result<Vec<f64>, Stopped> {
        let shape = model.shape();
        Ok(vec![match self {
            Self::CScore => c_score(shape, entries, stop)?,
            Self::Nodf => nodf(shape, entries, stop)?,
            Self::ChiSquare(_) if model.strata.is_none() && model.data.forbidden.is_empty() => {
                chi_square(shape, entries)
            }
            Self::ChiSquare(expected) => expected.chi_square(model, entries),
            Self::Fisher(settled) => entries.iter().map(|entry| log_factorial(entry.count)).sum::<f64>() + settled,
            Self::Exclusivity(rows) => exclusivity(shape, rows, entries),
            Self::CoOccurrence(rows) => return co_occurrence(shape, rows, entries, stop),
            Self::Triangles => triangles(shape[0], entries, stop)?,
            Self::Assortativity => assortativity(shape[0], entries, model.directed),
            Self::Reciprocity => reciprocity(shape[0], entries),
            Self::Triads => return census(shape[0], entries, stop),
        }])
    }

    /// The rows that it reads, or none if it reads them all.
    pub fn rows(&self) -> &[u32] {
        match self {
            Self::Exclusivity(rows) | Self::CoOccurrence(rows) => rows,
            _ => &[],
        }
    }
}

/// The cells in these rows, each with its row's place among them.
fn among(height: usize, rows: &[u32], entries: &[Entry]) -> Vec<[u32; 2]> {
    let mut places = vec![None; height];
    (0..).zip(rows).for_each(|(place, &row)| places[row as usize] = Some(place));
    entries.iter().filter_map(|&Entry { cell: [row, column], .. }| Some([places[row as usize]?, column])).collect()
}

fn exclusivity([height, width]: [usize; 2], rows: &[u32], entries: &[Entry]) -> f64 {
    let mut fills = vec![0u32; width];
    among(height, rows, entries).iter().for_each(|&[_, column]| fills[column as usize] += 1);
    fills.iter().filter(|&&fill| fill == 1).count() as f64
}

fn co_occurrence(
    [height, width]: [usize; 2],
    rows: &[u32],
    entries: &[Entry],
    stop: &Stop,
) -> Result<Vec<f64>, Stopped> {
    let cells = among(height, rows, entries);
    let (mut sets, mut shared) = (Sets::new([rows.len(), width], cells.len()), Vec::new());
    cells.iter().for_each(|&[place, column]| sets.toggle(place, column));
    for first in 0..rows.len() as u32 {
        stop.check()?;
        shared.extend((first + 1..rows.len() as u32).map(|second| f64::from(sets.shared(first, second))));
    }
    Ok(shared)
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

pub fn pairs(lines: usize) -> f64 {
    (lines * lines.saturating_sub(1) / 2) as f64
}
