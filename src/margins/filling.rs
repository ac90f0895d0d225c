//! One table with given margins, as a maximum flow, and the blocks within which all the others differ from it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::lines::{Margins, lists, pairs};
use super::residual::{COLUMN, Cells, Node, Pending, ROW, Search, strong_components};
use crate::stop::{Stop, Stopped};

/// Ones that exceed no margin and avoid the forbidden cells.
pub struct Filling<'a> {
    pub margins: &'a Margins,
    /// By row and by column, each list ascending.
    pub ones: [Vec<Vec<u32>>; 2],
}

impl<'a> Filling<'a> {
    /// A table, or else rows that together need more ones than the columns can give them.
    pub fn find(margins: &'a Margins, stop: &Stop) -> Result<Result<Self, Vec<u32>>, Stopped> {
        let mut filling = Self::greedy(margins, stop)?;
        while (0..margins.rows.len()).any(|row| filling.is_short((ROW, row))) {
            if let Some(rows) = filling.augment(stop)? {
                return Ok(Err(rows));
            }
        }
        Ok(Ok(filling))
    }

    /// Ryser's rule, which leaves nothing to repair unless cells are forbidden.
    fn greedy(margins: &'a Margins, stop: &Stop) -> Result<Self, Stopped> {
        let Margins { rows, columns, .. } = margins;
        let mut order: Vec<usize> = (0..rows.len()).collect();
        order.sort_by_key(|&row| Reverse((rows.sums[row], rows.forbidden[row].len())));
        let mut neediest: BinaryHeap<(u32, usize, u32)> =
            (0..columns.len()).map(|j| (columns.sums[j], columns.forbidden[j].len(), j as u32)).collect();
        let mut by_row = vec![Vec::new(); rows.len()];
        let mut passed = Vec::new();
        for row in order {
            stop.check()?;
            while by_row[row].len() < rows.sums[row] as usize
                && let Some((need, bans, column)) = neediest.pop()
                && need > 0
            {
                if rows.forbids(row, column) {
                    passed.push((need, bans - 1, column));
                } else {
                    by_row[row].push(column);
                    passed.push((need - 1, bans, column));
                }
            }
            neediest.extend(passed.drain(..));
            by_row[row].sort_unstable();
        }
        let by_column = lists(columns.len(), pairs(&by_row).map(|[row, column]| [column, row]));
        Ok(Self { margins, ones: [by_row, by_column] })
    }

    fn is_short(&self, (side, line): Node) -> bool {
        self.ones[side][line].len() < [&self.margins.rows, &self.margins.columns][side].sums[line] as usize
    }

    fn flip(&mut self, one: Node, other: Node) {
        for ((side, line), (_, crossing)) in [(one, other), (other, one)] {
            let list = &mut self.ones[side][line];
            match list.binary_search(&(crossing as u32)) {
                Ok(place) => drop(list.remove(place)),
                Err(place) => list.insert(place, crossing as u32),
            }
        }
    }

    /// Adds ones along disjoint alternating paths. If there is no path, returns the rows that were reached.
    fn augment(&mut self, stop: &Stop) -> Result<Option<Vec<u32>>, Stopped> {
        let (rows, columns) = (self.margins.rows.len(), self.margins.columns.len());
        let mut search = Search::new([rows, columns], ROW);
        let mut short = Pending::new(columns);
        (0..columns).filter(|&column| !self.is_short((COLUMN, column))).for_each(|column| short.remove(column));
        let mut stuck = true;
        for row in 0..rows {
            while self.is_short((ROW, row)) {
                let mut end = None;
                let ends_path = |node: Node| {
                    end = if node.0 == ROW { short.find(0, |column| self.is_open(node, column)) } else { None };
                    end.is_some()
                };
                let mut path = search.explore(self, (ROW, row), ends_path, |_| (), stop)?;
                let Some(column) = end else { break };
                path.push((COLUMN, column));
                path.windows(2).for_each(|step| self.flip(step[0], step[1]));
                if !self.is_short((COLUMN, column)) {
                    short.remove(column);
                }
                stuck = false;
            }
        }
        Ok(stuck.then(|| (0..rows as u32).filter(|&row| search.has_seen((ROW, row as usize))).collect()))
    }

    /// A cell varies among the tables exactly if it is allowed and its row and column share a label.
    pub fn blocks(&self, stop: &Stop) -> Result<[Vec<u32>; 2], Stopped> {
        strong_components(self.margins.shape(), self, stop)
    }
}

impl Cells for Filling<'_> {
    fn ones(&self, (side, line): Node) -> &[u32] {
        &self.ones[side][line]
    }

    fn is_open(&self, (side, line): Node, crossing: usize) -> bool {
        self.ones[side][line].binary_search(&(crossing as u32)).is_err()
            && ![&self.margins.rows, &self.margins.columns][side].forbids(line, crossing as u32)
    }
}
