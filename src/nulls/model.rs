//! The data, and what their null keeps of them.

use crate::counts::sums::Law;
use crate::margins::pieces::Piece;
use crate::walks::{Cell, Entry};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Keep {
    /// Both margins of a 0/1 table, or the degrees.
    Presence,
    Counts(Law),
    /// Only the sums of this side of a 0/1 table.
    Side(usize),
    /// Each node's mutual arcs, and its other arcs in and out.
    Mutual,
    /// The degrees, among connected graphs.
    Connected,
}

/// Groups of the lines of one side. The crossing lines keep their sums within each.
#[derive(Debug, Clone)]
pub struct Strata {
    pub side: usize,
    pub groups: Vec<u32>,
}

#[derive(Debug, Clone)]
pub struct Model {
    /// A digraph is a table whose diagonal is forbidden.
    pub data: Piece,
    pub directed: bool,
    pub strata: Option<Strata>,
    pub keep: Keep,
}

impl Model {
    pub fn shape(&self) -> [usize; 2] {
        self.data.shape()
    }

    pub fn group_of(&self, cell: Cell) -> u32 {
        self.strata.as_ref().map_or(0, |strata| strata.groups[cell[strata.side] as usize])
    }

    pub fn each_stratum(&self) -> Vec<Piece> {
        match &self.strata {
            None => vec![self.data.clone()],
            Some(Strata { side: 0, groups }) => self.data.strata(groups),
            Some(Strata { groups, .. }) => transposed(&self.data).strata(groups).iter().map(transposed).collect(),
        }
    }

    /// Whether every member has as many cells that are not 0 as the data, in each line of this side.
    pub fn keeps_fills(&self, side: usize) -> bool {
        match self.keep {
            Keep::Counts(_) => false,
            Keep::Side(kept) => kept == side,
            _ => true,
        }
    }

    /// For each group, the lines that cross those of `side` in it.
    pub fn crossings(&self, side: usize) -> Vec<Vec<u32>> {
        let all = 0..self.shape()[1 - side] as u32;
        let Some(strata) = &self.strata else { return vec![all.collect()] };
        let mut crossings = vec![Vec::new(); strata.groups.iter().max().map_or(0, |&last| last as usize + 1)];
        if strata.side == side {
            return vec![all.collect()];
        }
        all.for_each(|crossing| crossings[strata.groups[crossing as usize] as usize].push(crossing));
        crossings
    }

    /// Which of those lists holds this cell's crossing line.
    pub fn crossing_group(&self, side: usize, cell: Cell) -> usize {
        if self.strata.as_ref().is_some_and(|strata| strata.side != side) { self.group_of(cell) as usize } else { 0 }
    }
}

fn transposed(piece: &Piece) -> Piece {
    Piece {
        lines: [piece.lines[1].clone(), piece.lines[0].clone()],
        symmetric: piece.symmetric,
        entries: piece.entries.iter().copied().map(Entry::transposed).collect(),
        forbidden: piece.forbidden.iter().map(|&[row, column]| [column, row]).collect(),
    }
}
