//! One member of a null, held so that a cell is quick to read and to change.

use rand::seq::SliceRandom;

use super::sets::Sets;
use crate::counts::sums::Line;
use crate::nulls::model::{Keep, Model};
use crate::walks::{Cell, Entry, Stream, sort_entries};

#[derive(Debug, Clone, Copy)]
pub struct Edit {
    pub cell: Cell,
    /// Of the one that moves, in a 0/1 table or a network.
    pub slot: u32,
    pub from: u64,
    pub to: u64,
}

impl Edit {
    pub fn undone(self) -> Self {
        Self { from: self.to, to: self.from, ..self }
    }
}

#[derive(Clone)]
pub struct Board {
    /// The cells that are not 0. A graph has each edge at both ends.
    pub rows: Sets,
    columns: Option<Sets>,
    /// Each one, edge or mutual pair of arcs, by its class and then by its row. Moves keep a slot in its class.
    pub slots: Vec<Cell>,
    /// By row, in place of the slots, for a table of counts.
    pub counts: Vec<Line>,
    /// How many of the first slots stand for mutual pairs.
    pub mutual: usize,
    symmetric: bool,
}

impl Board {
    /// Its columns are listed too if `with_columns`.
    pub fn new(model: &Model, entries: &[Entry], with_columns: bool) -> Self {
        let ([height, width], symmetric) = (model.shape(), model.data.symmetric);
        let rows = Sets::new([height, width], entries.len() << usize::from(symmetric));
        let columns = with_columns.then(|| Sets::new([width, height], entries.len()));
        let mut board = Self { rows, columns, slots: Vec::new(), counts: Vec::new(), mutual: 0, symmetric };
        let mut entries = entries.to_vec();
        sort_entries(&mut entries);
        entries.iter().for_each(|entry| board.toggle(entry.cell));
        let cells = entries.iter().map(|entry| entry.cell);
        match model.keep {
            Keep::Counts(_) => {
                board.counts = vec![Line::new(); height];
                entries
                    .iter()
                    .for_each(|entry| board.counts[entry.cell[0] as usize].push((entry.cell[1], entry.count)));
            }
            Keep::Mutual => {
                board.slots = cells.clone().filter(|&[u, v]| u < v && board.has([v, u])).collect();
                board.mutual = board.slots.len();
                board.slots.extend(cells.filter(|&[u, v]| !board.rows.has(v, u)));
            }
            _ => {
                board.slots = cells.collect();
                board.slots.sort_by_key(|&cell| model.group_of(cell));
            }
        }
        board
    }

    /// A scan takes the slots in order, so within a row that order must tell nothing of their columns.
    pub fn shuffle_slots(&mut self, model: &Model, rng: &mut Stream) {
        let are_alike = |&a: &Cell, &b: &Cell| a[0] == b[0] && model.group_of(a) == model.group_of(b);
        self.slots[self.mutual..].chunk_by_mut(are_alike).for_each(|row| row.shuffle(rng));
    }

    #[inline]
    pub fn has(&self, [row, column]: Cell) -> bool {
        self.rows.has(row, column)
    }

    #[inline]
    pub fn side(&self, side: usize) -> &Sets {
        if side == 0 { &self.rows } else { self.columns.as_ref().expect("the statistic asked for the columns") }
    }

    #[inline]
    pub fn count(&self, [row, column]: Cell) -> u64 {
        self.counts[row as usize].iter().find(|held| held.0 == column).map_or(0, |held| held.1)
    }

    #[inline(always)]
    pub fn apply(&mut self, Edit { cell, slot, from, to }: Edit) {
        if from == 0 || to == 0 {
            self.toggle(cell);
        }
        let Some(line) = self.counts.get_mut(cell[0] as usize) else {
            // A slot is emptied before it is filled again, in a move and in its undoing.
            self.slots[slot as usize] = cell;
            return;
        };
        match line.iter().position(|held| held.0 == cell[1]) {
            Some(place) if to == 0 => drop(line.swap_remove(place)),
            Some(place) => line[place].1 = to,
            None => line.push((cell[1], to)),
        }
    }

    pub fn undo(&mut self, edits: &[Edit]) {
        edits.iter().rev().for_each(|edit| self.apply(edit.undone()));
    }

    #[inline(always)]
    fn toggle(&mut self, [row, column]: Cell) {
        self.rows.toggle(row, column);
        if self.symmetric {
            self.rows.toggle(column, row);
        }
        if let Some(columns) = &mut self.columns {
            columns.toggle(column, row);
        }
    }

    pub fn list(&self, entries: &mut Vec<Entry>) {
        let upright = |&[u, v]: &Cell| Entry::one(if self.symmetric && u > v { [v, u] } else { [u, v] });
        entries.extend(self.slots.iter().map(upright));
        entries.extend(self.slots[..self.mutual].iter().map(|&[u, v]| Entry::one([v, u])));
        for (row, line) in (0..).zip(&self.counts) {
            entries.extend(line.iter().map(|&(column, count)| Entry { cell: [row, column], count }));
        }
    }
}
