//! The side of a table along which to trade.

use crate::margins::lines::{Lines, Margins};
use crate::walks::Cell;

/// Beyond this many rounds to renew a line, it pays to trade the crossing lines as well.
const SLUGGISH: f64 = 6.0;

pub struct Sides {
    /// With the lines that trade best as its rows.
    pub first: Margins,
    /// Its transpose, if the two take turns.
    pub second: Option<Margins>,
    pub needs_worms: bool,
    transposed: bool,
}

impl Sides {
    pub fn new(margins: &Margins) -> Self {
        let cost = |lines: &Lines| sluggishness(lines) * (8 * lines.len() + lines.total()) as f64;
        let transposed = cost(&margins.columns) < cost(&margins.rows);
        let first = if transposed { margins.transposed() } else { margins.clone() };
        let second = (!first.symmetric && sluggishness(&first.rows) > SLUGGISH).then(|| first.transposed());
        Self { first, second, needs_worms: !trades_connect(margins), transposed }
    }

    /// From the problem's orientation to that of `first`, or back.
    #[inline]
    pub fn turn(&self, [row, column]: Cell) -> Cell {
        let flips = self.transposed | (self.first.symmetric & (row > column));
        std::hint::select_unpredictable(flips, [column, row], [row, column])
    }
}

/// With at most one forbidden cell in each line, a table is a digraph without loops.
pub fn trades_connect(margins: &Margins) -> bool {
    let most_bans = usize::from(!margins.symmetric);
    margins.rows.forbidden.iter().chain(&margins.columns.forbidden).all(|bans| bans.len() <= most_bans)
}

/// A trade moves no more than its shorter line holds, so a long line among short ones is slow to renew.
/// This is roughly the number of rounds that the longest line needs.
fn sluggishness(lines: &Lines) -> f64 {
    let longest = lines.largest() as f64;
    let gained: f64 = lines.sums.iter().map(|&sum| f64::from(sum) / (f64::from(sum) + longest)).sum();
    lines.len() as f64 / gained
}
