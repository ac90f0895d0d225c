//! What one edit adds to one value of a named statistic.

use crate::nulls::expected::Expected;
use crate::nulls::local::{Board, Edit, log_factorial};
use crate::nulls::model::Model;
use crate::nulls::networks::{Ends, fills};
use crate::nulls::statistic::{Statistic, pairs};
use crate::nulls::triads;
use crate::walks::Cell;

pub enum Increment<'a> {
    /// With the fills of each side that keeps them.
    CScore([Option<Vec<u32>>; 2]),
    Nodf([Option<Vec<u32>>; 2]),
    ChiSquare(&'a Expected),
    Fisher,
    Exclusivity(&'a [u32]),
    Pair([u32; 2]),
    Triangles,
    Assortativity(Ends, f64),
    Reciprocity,
    Triad(usize),
}

impl<'a> Increment<'a> {
    pub fn new(statistic: &'a Statistic, model: &Model, value: usize) -> Self {
        let (shape, data) = (model.shape(), &model.data.entries);
        let kept = || [0, 1].map(|side| model.keeps_fills(side).then(|| fills(shape[side], side, data)));
        match statistic {
            Statistic::CScore => Self::CScore(kept()),
            Statistic::Nodf => Self::Nodf(kept()),
            Statistic::ChiSquare(expected) => Self::ChiSquare(expected),
            Statistic::Fisher(_) => Self::Fisher,
            Statistic::Exclusivity(rows) => Self::Exclusivity(rows),
            Statistic::CoOccurrence(rows) => {
                let mut pairs = (0..rows.len()).flat_map(|i| rows[i + 1..].iter().map(move |&row| [rows[i], row]));
                Self::Pair(pairs.nth(value).expect("the statistic has this value"))
            }
            Statistic::Triangles => Self::Triangles,
            Statistic::Assortativity => {
                let ends = Ends::new(shape[0], data, model.directed);
                let unit = ends.unit();
                Self::Assortativity(ends, unit)
            }
            Statistic::Reciprocity => Self::Reciprocity,
            Statistic::Triads => Self::Triad(value),
        }
    }

    pub fn reads_columns(statistic: &Statistic) -> bool {
        matches!(statistic, Statistic::CScore | Statistic::Nodf | Statistic::Triads)
    }

    /// The rows that it reads, or none if it reads them all.
    pub fn rows(&self) -> &[u32] {
        match self {
            Self::Exclusivity(rows) => rows,
            Self::Pair(rows) => rows,
            _ => &[],
        }
    }

    /// Makes the edit, and returns what it added.
    #[inline(always)]
    pub fn apply(&self, model: &Model, board: &mut Board, edit: Edit) -> f64 {
        let Edit { cell, from, to, .. } = edit;
        let before = if from == 0 { self.of_presence(model, board, cell) } else { 0.0 };
        board.apply(edit);
        match self {
            Self::Fisher => log_factorial(to) - log_factorial(from),
            Self::ChiSquare(expected) => expected.of(model, cell).map_or(0.0, |expected| {
                (to as f64 - from as f64) * (to as f64 + from as f64 - 2.0 * expected) / expected
            }),
            _ if to == 0 => -self.of_presence(model, board, cell),
            _ => before,
        }
    }

    /// What a cell that is 0 would add by holding something.
    #[inline(always)]
    fn of_presence(&self, model: &Model, board: &Board, cell: Cell) -> f64 {
        let [row, column] = cell;
        match self {
            Self::Fisher | Self::ChiSquare(_) => 0.0,
            Self::CScore(kept) => {
                let checkers = |r: f64, s: f64, shared: f64| (r - shared) * (s - shared);
                over_pairs(board, 0, cell, kept[0].as_deref(), checkers) / pairs(board.rows.len())
            }
            Self::Nodf(kept) => {
                let nested =
                    |r: f64, s: f64, shared: f64| if r == s || shared == 0.0 { 0.0 } else { shared / r.min(s) };
                let [rows, columns] = [0, 1].map(|side| over_pairs(board, side, cell, kept[side].as_deref(), nested));
                100.0 * (rows + columns) / (pairs(board.rows.len()) + pairs(board.side(1).len()))
            }
            Self::Exclusivity(rows) if rows.contains(&row) => {
                [1.0, -1.0, 0.0][rows.iter().filter(|&&other| board.has([other, column])).take(2).count()]
            }
            &Self::Pair([a, b]) if row == a || row == b => f64::from(board.has([a + b - row, column])),
            Self::Exclusivity(_) | Self::Pair(_) => 0.0,
            Self::Triangles => f64::from(board.rows.shared(row, column)),
            Self::Assortativity(ends, unit) => ends.product(cell) as i64 as f64 * unit,
            Self::Reciprocity => 2.0 * f64::from(board.has([column, row])) / model.data.entries.len() as f64,
            &Self::Triad(kind) => triads::gains([&board.rows, board.side(1)], cell)[kind] as f64,
        }
    }
}

/// For a sum, over the pairs of lines of `side`, of a `term` of their fills and of what they share. Fills that the null
/// keeps are taken as fixed even in the middle of a move, so only the lines that cross at the cell matter.
#[inline(always)]
fn over_pairs(
    board: &Board,
    side: usize,
    cell: Cell,
    kept: Option<&[u32]>,
    term: impl Fn(f64, f64, f64) -> f64,
) -> f64 {
    let (lines, line, crossing, mut gain) = (board.side(side), cell[side], cell[1 - side], 0.0);
    if let Some(fills) = kept {
        board.side(1 - side).for_each(crossing, |other| {
            let [r, s, shared] =
                [fills[line as usize], fills[other as usize], lines.shared(line, other)].map(f64::from);
            gain += term(r, s, shared + 1.0) - term(r, s, shared);
        });
    } else {
        for other in (0..lines.len() as u32).filter(|&other| other != line) {
            let [r, s, shared] = [lines.size(line), lines.size(other), lines.shared(line, other)].map(f64::from);
            gain += term(r + 1.0, s, shared + f64::from(lines.has(other, crossing))) - term(r, s, shared);
        }
    }
    gain
}
