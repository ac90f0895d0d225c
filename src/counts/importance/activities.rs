//! Factors from the maximum-entropy table (Barvinok and Hartigan, 2010), which suit skewed sums and forbidden cells.
//!
//! In it a cell is geometric, and its ratio is the product of its row's and its column's *activities*. A row's factor
//! is the sum, over the ways to spread its need over the later columns, of the product of their activities.

use rustc_hash::FxHashMap;

use super::look_ahead::Factors;
use crate::counts::sums::Sums;
use crate::margins::lines::Lines;
use crate::stop::{Stop, Stopped};

const MOST_FACTORS: u64 = 1 << 22;
/// The fit may visit this many cells in all.
const MOST_VISITS: usize = 1 << 23;
const MOST_SWEEPS: usize = 2000;
const TOLERANCE: f64 = 1e-4;

/// The factors after each column, for each set of rows with the same forbidden cells.
pub struct Spreads {
    class_of: Vec<usize>,
    factors: Vec<Vec<Factors>>,
}

impl Spreads {
    /// `None` if they would take too much memory.
    pub fn new(sums: &Sums, stop: &Stop) -> Result<Option<Self>, Stopped> {
        let (mut known, mut classes, mut class_of) = (FxHashMap::default(), Vec::new(), Vec::new());
        for (bans, &sum) in sums.rows.forbidden.iter().zip(&sums.rows.sums) {
            let class = *known.entry(bans).or_insert(classes.len());
            classes.resize(classes.len().max(class + 1), (bans, 0));
            classes[class].1 = sum.max(classes[class].1);
            class_of.push(class);
        }
        let length: u64 = classes.iter().map(|(_, largest)| largest + 1).sum();
        if length.saturating_mul(sums.columns.len() as u64) > MOST_FACTORS {
            return Ok(None);
        }
        let activities = fit(sums, stop)?;
        let factors = classes.iter().map(|&(bans, largest)| spreads(&activities, bans, largest as usize)).collect();
        Ok(Some(Self { class_of, factors }))
    }

    #[inline]
    pub fn after(&self, column: usize, row: usize) -> &Factors {
        &self.factors[self.class_of[row]][column]
    }
}

/// Complete symmetric polynomials of the later allowed columns' activities, from the last column back.
fn spreads(activities: &[f64], bans: &[u32], largest: usize) -> Vec<Factors> {
    // Until there is a column to spread over, the row has no choice and any factor will do.
    let (mut logs, mut spread) = (vec![0.0; largest + 1], false);
    let mut stages = Vec::new();
    for (column, activity) in activities.iter().enumerate().rev() {
        stages.push(Factors::new(&logs));
        if bans.binary_search(&(column as u32)).is_err() {
            for need in 1..=largest {
                let (using, without) = (logs[need - 1] + activity.ln(), logs[need]);
                logs[need] = if spread { using.max(without) + (-(using - without).abs()).exp().ln_1p() } else { using };
            }
            spread = true;
        }
    }
    stages.reverse();
    stages
}

/// The columns' activities, by fitting the rows and the columns in turn.
fn fit(sums: &Sums, stop: &Stop) -> Result<Vec<f64>, Stopped> {
    let [mut rows, mut columns] = sums.shape().map(|lines| vec![1.0; lines]);
    for _ in 0..(MOST_VISITS / (rows.len() * columns.len())).clamp(2, MOST_SWEEPS) {
        refit(&mut rows, &sums.rows, &columns, stop)?;
        if refit(&mut columns, &sums.columns, &rows, stop)? < TOLERANCE {
            break;
        }
    }
    Ok(columns)
}

/// A Newton step for each line, towards the activity at which its mean is its sum. Returns the largest relative miss.
fn refit(activities: &mut [f64], lines: &Lines<u64>, crossing: &[f64], stop: &Stop) -> Result<f64, Stopped> {
    let mut miss: f64 = 0.0;
    for (line, activity) in activities.iter_mut().enumerate() {
        stop.check()?;
        let met = || (0..).zip(crossing).filter(|&(other, _)| !lines.forbids(line, other)).map(|(_, &theirs)| theirs);
        let sum = lines.sums[line].max(1) as f64;
        // No one cell's mean may pass the sum.
        let ceiling = sum / (sum + 1.0) / met().fold(f64::MIN_POSITIVE, f64::max);
        let now = activity.min(ceiling);
        let means = met().map(|theirs| now * theirs / (1.0 - now * theirs));
        let (mean, variance) =
            means.fold((0.0, 0.0), |(mean, variance), cell| (mean + cell, variance + cell * (1.0 + cell)));
        miss = miss.max((mean / sum - 1.0).abs());
        // 1 / mean is nearly linear in 1 / activity, both far from the pole and near it.
        *activity = (now / (1.0 + mean / variance * (mean / sum - 1.0))).min(ceiling);
    }
    Ok(miss)
}
