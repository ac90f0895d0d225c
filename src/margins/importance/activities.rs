//! A mean-field model of the uniform law. A cell is a one with the chance p for which p(1 − (1 − κκ′)p) / (1 − p) is
//! the product of its lines' activities, κ and κ′ being their crowding. With κ = 1 this is the maximum-entropy model.
//! κ = 1 − 1/sum allows for a line having less left for its other cells, which matters where one column takes much.

use rustc_hash::FxHashMap;

use crate::margins::lines::{Lines, Margins};
use crate::stop::{Stop, Stopped};

const MOST_PASSES: usize = 200;
const FITTING_STEPS: usize = 2_000_000;
const TOLERANCE: f64 = 1e-3;
/// Forbidden cells that are rarer than one in this many are left out of the fit.
const RARE_BANS: usize = 64;

/// Lines that the model treats alike.
#[derive(Debug, Clone, Copy)]
pub struct Kind {
    pub activity: f64,
    pub crowding: f64,
    pub count: f64,
    sum: f64,
}

impl Kind {
    /// The chance of meeting a line of activity `x`, over `x`; and that chance's derivative.
    pub fn pull_and_slope(&self, x: f64, crowding: f64) -> (f64, f64) {
        let product = self.activity * x;
        let root = ((1.0 - product).powi(2) + 4.0 * (self.crowding * crowding).max(1e-6) * product).sqrt();
        let pull = 2.0 * self.activity / (1.0 + product + root);
        (pull, self.activity * (1.0 - pull * x) / root)
    }

    pub fn pull_on(&self, other: &Self) -> f64 {
        self.pull_and_slope(other.activity, other.crowding).0
    }
}

pub struct Side {
    pub kinds: Vec<Kind>,
    pub kind_of: Vec<usize>,
}

impl Side {
    fn new(lines: &Lines, length: usize, each_alone: bool) -> Self {
        let scale = (lines.total().max(1) as f64).sqrt();
        let (mut kinds, mut known) = (Vec::new(), FxHashMap::default());
        let kind_of = |(line, &sum): (usize, &u32)| {
            let kind = *known.entry(if each_alone { line } else { sum as usize }).or_insert(kinds.len());
            if kind == kinds.len() {
                let (sum, cells) = (f64::from(sum), length.saturating_sub(lines.forbidden[line].len()) as f64);
                let crowding = if sum > 1.0 && cells > 1.0 { (1.0 - 1.0 / sum) / (1.0 - 1.0 / cells) } else { 0.0 };
                kinds.push(Kind { activity: sum.max(1e-9) / scale, crowding: crowding.min(1.0), count: 0.0, sum });
            }
            kinds[kind].count += 1.0;
            kind
        };
        Self { kind_of: lines.sums.iter().enumerate().map(kind_of).collect(), kinds }
    }

    /// Makes each line's expected sum right, and returns the largest relative change.
    fn refit(&mut self, across: &Self, open: &[Vec<u32>], symmetric: bool) -> f64 {
        let mut change: f64 = 0.0;
        for (own, (kind, open)) in (0..).zip(self.kinds.iter_mut().zip(open)) {
            let pull = |&other: &u32| {
                let crossing = &across.kinds[other as usize];
                (crossing.count - f64::from(symmetric && other == own)) * crossing.pull_on(kind)
            };
            let fitted = (kind.sum / open.iter().map(pull).sum::<f64>().max(1e-9)).clamp(1e-9, 1e9);
            change = change.max((fitted / kind.activity - 1.0).abs());
            kind.activity = fitted;
        }
        change
    }
}

/// The rows and the columns.
pub fn fit(margins: &Margins, stop: &Stop) -> Result<(Side, Side), Stopped> {
    let Margins { rows, columns, symmetric } = margins;
    let each_alone = RARE_BANS * rows.forbidden_cells() > rows.len() * columns.len();
    let mut by_row = Side::new(rows, columns.len() - usize::from(*symmetric), each_alone);
    let mut by_column = Side::new(columns, rows.len() - usize::from(*symmetric), each_alone);
    let open = |lines: &Lines, own: &Side, across: &Side| -> Vec<Vec<u32>> {
        let of = |kind| (0..across.kinds.len() as u32).filter(|&j| !(each_alone && lines.forbids(kind, j))).collect();
        (0..own.kinds.len()).map(of).collect()
    };
    let (row_cells, column_cells) = (open(rows, &by_row, &by_column), open(columns, &by_column, &by_row));
    let cells: usize = row_cells.iter().map(Vec::len).sum();
    for _ in 0..(FITTING_STEPS / cells.max(1)).clamp(8, MOST_PASSES) {
        stop.check()?;
        let change = by_row.refit(&by_column, &row_cells, *symmetric);
        if change.max(by_column.refit(&by_row, &column_cells, *symmetric)) < TOLERANCE {
            break;
        }
    }
    if *symmetric {
        for (row, column) in by_row.kinds.iter_mut().zip(&mut by_column.kinds) {
            row.activity = (row.activity * column.activity).sqrt();
            column.activity = row.activity;
        }
    }
    Ok((by_row, by_column))
}
