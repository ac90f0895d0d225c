//! One table with given margins, as a maximum flow.

use rustc_hash::FxHashMap;

use super::sums::Sums;
use crate::margins::pieces::Support;
use crate::margins::residual::{COLUMN, Cells, Node, Pending, ROW, Search};
use crate::stop::{Stop, Stopped};
use crate::walks::{Cell, Entry};

struct Flow {
    support: Support,
    counts: FxHashMap<Cell, u64>,
    /// What each row and column still lacks.
    lacks: [Vec<u64>; 2],
}

/// A table that depends on the sums alone, or else rows that together need more than their columns hold.
/// The rows and the columns must have the same total.
pub fn first_table(sums: &Sums, stop: &Stop) -> Result<Result<Vec<Entry>, Vec<u32>>, Stopped> {
    let sides = [&sums.rows, &sums.columns];
    let held = sides.map(|lines| vec![Vec::new(); lines.len()]);
    let mut flow = Flow {
        support: Support { held, forbidden: sides.map(|lines| lines.forbidden.clone()), binary: false },
        counts: FxHashMap::default(),
        lacks: sides.map(|lines| lines.sums.clone()),
    };
    let mut short = Pending::new(sums.columns.len());
    (0..sums.columns.len()).filter(|&column| sums.columns.sums[column] == 0).for_each(|column| short.remove(column));
    // The first pass is the north-west corner rule, which leaves nothing to repair unless cells are forbidden.
    for row in 0..sums.rows.len() {
        stop.check()?;
        while flow.lacks[ROW][row] > 0
            && let Some(column) = short.find(0, |column| flow.support.is_open((ROW, row), column))
        {
            flow.push(&[(ROW, row), (COLUMN, column)], &mut short);
        }
    }
    for row in 0..sums.rows.len() {
        while flow.lacks[ROW][row] > 0 {
            let (mut search, mut end) = (Search::new(sums.shape(), ROW), None);
            let ends_path = |node: Node| {
                end = if node.0 == ROW { short.find(0, |column| flow.support.is_open(node, column)) } else { None };
                end.is_some()
            };
            let mut path = search.explore(&flow.support, (ROW, row), ends_path, |_| (), stop)?;
            let Some(column) = end else {
                return Ok(Err((0..sums.rows.len() as u32)
                    .filter(|&row| search.has_seen((ROW, row as usize)))
                    .collect()));
            };
            path.push((COLUMN, column));
            flow.push(&path, &mut short);
        }
    }
    let mut entries: Vec<Entry> = flow.counts.into_iter().map(|(cell, count)| Entry { cell, count }).collect();
    entries.sort_unstable();
    Ok(Ok(entries))
}

impl Flow {
    /// Sends all that can go along a path from a row to a column.
    fn push(&mut self, path: &[Node], short: &mut Pending) {
        let cell = |row: Node, column: Node| [row.1 as u32, column.1 as u32];
        let (row, column) = (path[0].1, path[path.len() - 1].1);
        let drained = || path[1..].chunks_exact(2).map(|step| cell(step[1], step[0]));
        let wanted = self.lacks[ROW][row].min(self.lacks[COLUMN][column]);
        let amount = drained().map(|cell| self.counts[&cell]).fold(wanted, u64::min);
        path.chunks_exact(2).for_each(|step| self.add(cell(step[0], step[1]), amount as i64));
        drained().for_each(|cell| self.add(cell, -(amount as i64)));
        self.lacks[ROW][row] -= amount;
        self.lacks[COLUMN][column] -= amount;
        if self.lacks[COLUMN][column] == 0 {
            short.remove(column);
        }
    }

    fn add(&mut self, cell: Cell, change: i64) {
        let count = self.counts.remove(&cell).unwrap_or(0).wrapping_add_signed(change);
        self.counts.extend((count > 0).then_some((cell, count)));
        for side in [ROW, COLUMN] {
            let list = &mut self.support.held[side][cell[side] as usize];
            match list.binary_search(&cell[1 - side]) {
                Ok(place) if count == 0 => drop(list.remove(place)),
                Err(place) => list.insert(place, cell[1 - side]),
                Ok(_) => {}
            }
        }
    }
}
