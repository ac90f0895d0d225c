//! The counts that independence leads one to expect, within each stratum and outside the forbidden cells.

use rustc_hash::FxHashMap;

use super::model::Model;
use crate::counts::sums::{Sums, sums_of};
use crate::stop::{Stop, Stopped};
use crate::walks::{Cell, Entry};

/// The fit ends when no row's sum is out by more than this share.
const MISFIT: f64 = 1e-13;
const MOST_PASSES: usize = 100_000;

/// A cell expects its row's factor times its column's. One that the sums settle expects what it holds, and adds nothing.
#[derive(Debug, Clone)]
pub struct Expected {
    /// By stratum and line: the piece that the line is in, and its factor.
    factors: [FxHashMap<(u32, u32), (usize, f64)>; 2],
    /// Of the cells that are not settled.
    total: f64,
}

impl Expected {
    /// The cells that must be 0 are cut away first, since a fit only creeps towards them.
    pub fn fit(model: &Model, stop: &Stop) -> Result<Self, Stopped> {
        let (mut expected, mut pieces) = (Self { factors: Default::default(), total: 0.0 }, 0);
        for stratum in model.each_stratum() {
            for piece in stratum.split(false, stop)?.1 {
                let (sums, group) = (sums_of(&piece), model.group_of(piece.lift(piece.entries[0]).cell));
                for (side, factors) in proportional_fit(&sums, stop)?.into_iter().enumerate() {
                    let lines = piece.lines[side].iter().zip(factors);
                    expected.factors[side].extend(lines.map(|(&line, factor)| ((group, line), (pieces, factor))));
                }
                expected.total += sums.rows.sums.iter().sum::<u64>() as f64;
                pieces += 1;
            }
        }
        Ok(expected)
    }

    pub fn of(&self, model: &Model, cell: Cell) -> Option<f64> {
        let group = model.group_of(cell);
        let (row, column) = (self.factors[0].get(&(group, cell[0]))?, self.factors[1].get(&(group, cell[1]))?);
        (row.0 == column.0).then_some(row.1 * column.1)
    }

    pub fn chi_square(&self, model: &Model, entries: &[Entry]) -> f64 {
        let (mut deviations, mut expected_in_empty) = (0.0, self.total);
        for entry in entries {
            if let Some(expected) = self.of(model, entry.cell) {
                deviations += (entry.count as f64 - expected).powi(2) / expected;
                expected_in_empty -= expected;
            }
        }
        deviations + expected_in_empty.max(0.0)
    }
}

/// Iterative proportional fitting (Deming and Stephan, 1940).
fn proportional_fit(sums: &Sums, stop: &Stop) -> Result<[Vec<f64>; 2], Stopped> {
    let mut factors = sums.shape().map(|lines| vec![1.0; lines]);
    for _ in 0..MOST_PASSES {
        stop.check()?;
        let mut misfit = 0.0f64;
        for (side, lines) in [&sums.rows, &sums.columns].into_iter().enumerate() {
            let [ours, theirs] = factors.get_disjoint_mut([side, 1 - side]).expect("the sides differ");
            let all: f64 = theirs.iter().sum();
            for (line, factor) in ours.iter_mut().enumerate() {
                let bans = &lines.forbidden[line];
                let mut open = all - bans.iter().map(|&crossing| theirs[crossing as usize]).sum::<f64>();
                if 16.0 * open < all {
                    // Too many digits have cancelled.
                    let allowed = 0..(theirs.len() - bans.len()) as u32;
                    open = allowed.map(|place| theirs[lines.nth_allowed(line, place) as usize]).sum();
                }
                let fitted = lines.sums[line] as f64 / open;
                misfit = misfit.max((fitted / std::mem::replace(factor, fitted) - 1.0).abs());
            }
        }
        if misfit <= MISFIT {
            break;
        }
    }
    Ok(factors)
}
