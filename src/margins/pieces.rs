//! Cuts a solution into the entries that all solutions with its sums share, and pieces that vary independently.

use std::collections::BTreeMap;

use super::lines::lists;
use super::residual::{Cells, Node, strong_components};
use crate::stop::{Stop, Stopped};
use crate::walks::{Cell, Entry};

/// A table or a graph. A graph gives each edge and each forbidden pair once, with the lower end first.
#[derive(Debug, Clone, Default)]
pub struct Piece {
    /// The rows and the columns of the whole that it stands for, ascending.
    pub lines: [Vec<u32>; 2],
    pub symmetric: bool,
    pub entries: Vec<Entry>,
    pub forbidden: Vec<Cell>,
}

/// The residual graph of a solution.
pub struct Support {
    /// The cells that are not zero, by row and by column, each list ascending.
    pub held: [Vec<Vec<u32>>; 2],
    pub forbidden: [Vec<Vec<u32>>; 2],
    /// Whether a cell holds at most 1.
    pub binary: bool,
}

impl Cells for Support {
    fn ones(&self, (side, line): Node) -> &[u32] {
        &self.held[side][line]
    }

    fn is_open(&self, (side, line): Node, crossing: usize) -> bool {
        let lacks = |lists: &[Vec<Vec<u32>>; 2]| lists[side][line].binary_search(&(crossing as u32)).is_err();
        lacks(&self.forbidden) && (!self.binary || lacks(&self.held))
    }
}

impl Piece {
    pub fn whole(shape: [usize; 2], symmetric: bool, entries: Vec<Entry>, forbidden: Vec<Cell>) -> Self {
        Self { lines: shape.map(|lines| (0..lines as u32).collect()), symmetric, entries, forbidden }
    }

    pub fn shape(&self) -> [usize; 2] {
        [self.lines[0].len(), self.lines[1].len()]
    }

    /// An entry of this piece as one of the whole.
    #[inline]
    pub fn lift(&self, Entry { cell: [row, column], count }: Entry) -> Entry {
        Entry { cell: [self.lines[0][row as usize], self.lines[1][column as usize]], count }
    }

    /// One piece for each group of a table's rows, with the columns that the group holds something in.
    pub fn strata(&self, group_of: &[u32]) -> Vec<Self> {
        let mut groups = BTreeMap::<u32, Self>::new();
        (0..).zip(group_of).for_each(|(row, &group)| groups.entry(group).or_default().lines[0].push(row));
        for &entry in &self.entries {
            let group = groups.entry(group_of[entry.cell[0] as usize]).or_default();
            group.entries.push(entry);
            group.lines[1].push(entry.cell[1]);
        }
        for &cell in &self.forbidden {
            groups.entry(group_of[cell[0] as usize]).or_default().forbidden.push(cell);
        }
        let finish = |mut group: Self| {
            group.lines[1].sort_unstable();
            group.lines[1].dedup();
            self.renumbered(group)
        };
        groups.into_values().map(finish).collect()
    }

    /// The entries that never change, as entries of the whole, and the pieces in the order of their first rows.
    ///
    /// In a graph's adjacency matrix, a block on the diagonal is a smaller graph, and a block off it is a table that
    /// its mirror image repeats.
    pub fn split(&self, binary: bool, stop: &Stop) -> Result<(Vec<Entry>, Vec<Self>), Stopped> {
        let labels = strong_components(self.shape(), &self.support(binary), stop)?;
        let mut blocks = vec![Self::default(); labels.iter().flatten().max().map_or(0, |&label| label as usize + 1)];
        for side in [0, 1] {
            (0..).zip(&labels[side]).for_each(|(line, &label)| blocks[label as usize].lines[side].push(line));
        }
        let block_of =
            |[row, column]: Cell| Some(labels[0][row as usize]).filter(|&it| it == labels[1][column as usize]);
        // A cell of a graph belongs to the block of its mirror image, if that is the one with the first row.
        let home = |blocks: &[Self], cell: Cell| {
            let label = block_of(cell)? as usize;
            let mirror = [cell[1], cell[0]];
            let mirrored = self.symmetric && blocks[label].lines[0][0] > blocks[label].lines[1][0];
            if mirrored { Some((block_of(mirror)? as usize, mirror)) } else { Some((label, cell)) }
        };
        let mut fixed = Vec::new();
        for &entry in &self.entries {
            match home(&blocks, entry.cell) {
                Some((label, cell)) => blocks[label].entries.push(Entry { cell, ..entry }),
                None => fixed.push(self.lift(entry)),
            }
        }
        for &cell in &self.forbidden {
            if let Some((label, cell)) = home(&blocks, cell) {
                blocks[label].forbidden.push(cell);
            }
        }
        let mut pieces = Vec::new();
        for mut block in blocks.into_iter().filter(|block| !block.entries.is_empty()) {
            block.symmetric = self.symmetric && block.lines[0] == block.lines[1];
            let [height, width] = block.shape();
            if height * width - block.forbidden.len() < height + width {
                // The allowed cells form a tree, so the sums settle them.
                fixed.extend(block.entries.iter().map(|&entry| self.lift(entry)));
            } else {
                pieces.push(self.renumbered(block));
            }
        }
        pieces.sort_by_key(|piece| piece.lines[0][0]);
        Ok((fixed, pieces))
    }

    fn support(&self, binary: bool) -> Support {
        let shape = self.shape();
        let both_ways = |mut cells: Vec<Cell>| {
            if self.symmetric {
                cells.extend(cells.clone().into_iter().filter(|[u, v]| u != v).map(|[u, v]| [v, u]));
            }
            [0, 1].map(|side| lists(shape[side], cells.iter().map(|cell| [cell[side], cell[1 - side]])))
        };
        let loops = (0..shape[0] as u32).filter(|_| self.symmetric).map(|vertex| [vertex; 2]);
        Support {
            held: both_ways(self.entries.iter().map(|entry| entry.cell).collect()),
            forbidden: both_ways(self.forbidden.iter().copied().chain(loops).collect()),
            binary,
        }
    }

    /// `part` is in this piece's numbers. Its cells get numbers of its own, and its lines those of the whole.
    fn renumbered(&self, part: Self) -> Self {
        let place = |side: usize, line: u32| part.lines[side].binary_search(&line).ok().map(|place| place as u32);
        let local = |[row, column]: Cell| Some([place(0, row)?, place(1, column)?]);
        Self {
            entries: part
                .entries
                .iter()
                .filter_map(|&entry| Some(Entry { cell: local(entry.cell)?, ..entry }))
                .collect(),
            forbidden: part.forbidden.iter().filter_map(|&cell| local(cell)).collect(),
            lines: [0, 1].map(|side| part.lines[side].iter().map(|&line| self.lines[side][line as usize]).collect()),
            symmetric: part.symmetric,
        }
    }
}
