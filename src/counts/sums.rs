//! The problem, and the two laws on its solutions.

use crate::margins::lines::Margins;
use crate::margins::pieces::Piece;

/// All the sums together are below 2^63.
pub type Sums = Margins<u64>;

/// The cells of a line that are not zero, as (crossing line, count), in any order.
pub type Line = Vec<(u32, u64)>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Law {
    Uniform,
    /// In proportion to 1 / Π count!, as when individuals are shuffled.
    Fisher,
}

pub fn sums_of(piece: &Piece) -> Sums {
    let mut sums = piece.shape().map(|lines| vec![0; lines]);
    for entry in &piece.entries {
        (0..2).for_each(|side| sums[side][entry.cell[side] as usize] += entry.count);
    }
    let [rows, columns] = sums;
    Sums::table(rows, columns, &piece.forbidden)
}

/// The same table with its rows ascending by their sums, and its columns too unless `largest_first`.
pub fn sorted(sums: &Sums, largest_first: bool) -> Sums {
    let mut orders = [&sums.rows, &sums.columns].map(|lines| {
        let mut order: Vec<usize> = (0..lines.len()).collect();
        order.sort_by_key(|&line| lines.sums[line]);
        order
    });
    if largest_first {
        orders[1].reverse();
    }
    let mut place_of = vec![0; sums.columns.len()];
    (0..).zip(&orders[1]).for_each(|(place, &column)| place_of[column] = place);
    let mut forbidden = Vec::new();
    for (place, &row) in (0..).zip(&orders[0]) {
        forbidden.extend(sums.rows.forbidden[row].iter().map(|&column| [place, place_of[column as usize]]));
    }
    let rows = orders[0].iter().map(|&row| sums.rows.sums[row]).collect();
    Sums::table(rows, orders[1].iter().map(|&column| sums.columns.sums[column]).collect(), &forbidden)
}

/// What the columns hold between them that each row may use.
pub fn room_of_rows(sums: &Sums) -> Vec<u64> {
    let total: u64 = sums.columns.sums.iter().sum();
    let barred = |bans: &Vec<u32>| bans.iter().map(|&column| sums.columns.sums[column as usize]).sum::<u64>();
    sums.rows.forbidden.iter().map(|bans| total - barred(bans)).collect()
}
