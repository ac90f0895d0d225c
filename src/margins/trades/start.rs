//! A first solution, and the side of a table along which to trade.

use std::collections::BinaryHeap;

use super::Cell;
use crate::margins::filling::Filling;
use crate::margins::lines::{Lines, Margins, pairs};
use crate::stop::{Stop, Stopped};

/// `None` if there is none. A graph must have no forbidden pairs.
pub fn first_solution(margins: &Margins, stop: &Stop) -> Result<Option<Vec<Cell>>, Stopped> {
    if !margins.symmetric {
        return Ok(Filling::find(margins, stop)?.ok().map(|filling| pairs(&filling.ones[0]).collect()));
    }
    // Havel and Hakimi.
    let mut neediest: BinaryHeap<(u32, u32)> = margins.rows.sums.iter().copied().zip(0..).collect();
    let mut edges = Vec::new();
    while let Some((degree, vertex)) = neediest.pop() {
        stop.check()?;
        let neighbours: Vec<_> = (0..degree).map_while(|_| neediest.pop()).filter(|&(need, _)| need > 0).collect();
        if neighbours.len() < degree as usize {
            return Ok(None);
        }
        edges.extend(neighbours.iter().map(|&(_, neighbour)| [vertex, neighbour]));
        neediest.extend(neighbours.iter().map(|&(need, neighbour)| (need - 1, neighbour)));
    }
    Ok(Some(edges))
}

/// A trade moves no more than its shorter line holds, so a long line among short ones is slow to renew.
/// This is roughly the number of rounds that the longest line needs.
fn sluggishness(lines: &Lines) -> f64 {
    let longest = lines.largest() as f64;
    let gained: f64 = lines.sums.iter().map(|&sum| f64::from(sum) / (f64::from(sum) + longest)).sum();
    lines.len() as f64 / gained
}

pub fn trades_better_transposed(margins: &Margins) -> bool {
    let cost = |lines: &Lines| sluggishness(lines) * (8 * lines.len() + lines.total()) as f64;
    !margins.symmetric && cost(&margins.columns) < cost(&margins.rows)
}
