//! One Markov chain over the solutions. Every move is symmetric and may stay put, so the uniform law is its limit.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::board::{Board, Cell, Stream};
use super::lists::Lists;
use super::masks::Masks;
use super::sides::Sides;
use crate::margins::lines::Margins;
use crate::stop::{Stop, Stopped};

/// A word of a mask costs about as much as this many entries of a list.
const ENTRIES_PER_WORD: usize = 2;

#[derive(Clone)]
enum Layout {
    Lists(Lists),
    Masks(Masks),
}

/// A solution, held so that its rows can trade.
#[derive(Clone)]
struct Floor {
    layout: Layout,
    order: Vec<u32>,
    has_triangles: bool,
}

impl Floor {
    fn new(margins: &Margins) -> Self {
        let words = margins.rows.len() * margins.columns.len().div_ceil(64);
        let sparse = margins.symmetric || margins.rows.total() <= ENTRIES_PER_WORD * words;
        Self {
            layout: if sparse { Layout::Lists(Lists::new(margins)) } else { Layout::Masks(Masks::new(margins)) },
            order: (0..margins.rows.len() as u32).collect(),
            has_triangles: !margins.symmetric && margins.rows.forbidden_cells() >= 3,
        }
    }

    #[inline]
    fn put(&mut self, row: u32, column: u32) {
        match &mut self.layout {
            Layout::Lists(board) => board.put(row as usize, column),
            Layout::Masks(board) => board.put(row as usize, column),
        }
    }

    fn for_each_one(&self, visit: impl FnMut(u32, u32)) {
        match &self.layout {
            Layout::Lists(board) => board.for_each_one(visit),
            Layout::Masks(board) => board.for_each_one(visit),
        }
    }

    fn copy_transposed(&mut self, other: &Self) {
        match &mut self.layout {
            Layout::Lists(board) => board.clear(),
            Layout::Masks(board) => board.clear(),
        }
        other.for_each_one(|row, column| self.put(column, row));
    }

    /// The rows pair off at random, and each pair trades.
    fn round(&mut self, margins: &Margins, rng: &mut Stream) {
        self.order.shuffle(rng);
        match &mut self.layout {
            Layout::Lists(board) => round(board, margins, &self.order, self.has_triangles, rng),
            Layout::Masks(board) => round(board, margins, &self.order, self.has_triangles, rng),
        }
    }
}

#[derive(Clone)]
pub struct Chain {
    first: Floor,
    second: Option<Floor>,
}

impl Chain {
    pub fn new(sides: &Sides, cells: &[Cell]) -> Self {
        let mut first = Floor::new(&sides.first);
        cells.iter().map(|&cell| sides.turn(cell)).for_each(|[row, column]| first.put(row, column));
        Self { first, second: sides.second.as_ref().map(Floor::new) }
    }

    pub fn advance(&mut self, sides: &Sides, rounds: usize, rng: &mut Stream, stop: &Stop) -> Result<(), Stopped> {
        for _ in 0..rounds {
            stop.check()?;
            self.first.round(&sides.first, rng);
            if let Some((second, margins)) = self.second.as_mut().zip(sides.second.as_ref()) {
                second.copy_transposed(&self.first);
                second.round(margins, rng);
                self.first.copy_transposed(second);
            }
        }
        Ok(())
    }

    /// A graph's edges come once each, with the lower end first.
    pub fn for_each_one(&self, sides: &Sides, mut visit: impl FnMut(Cell)) {
        self.first.for_each_one(|row, column| visit(sides.turn([row, column])));
    }
}

fn round(board: &mut impl Board, margins: &Margins, order: &[u32], has_triangles: bool, rng: &mut Stream) {
    board.trade_pairs(margins, order, rng);
    if has_triangles {
        for rows in order.chunks_exact(3) {
            if rng.random() {
                reverse_triangle(board, margins, [0, 1, 2].map(|i| rows[i] as usize));
            }
        }
    }
}

/// Trades cannot turn a directed triangle round. A row's own vertex is the one column that it forbids.
fn reverse_triangle(board: &mut impl Board, margins: &Margins, rows: [usize; 3]) {
    let [&[a], &[b], &[c]] = rows.map(|row| &margins.rows.forbidden[row][..]) else { return };
    let (next, previous) = ([b, c, a], [c, a, b]);
    for (from, to) in [(next, previous), (previous, next)] {
        if (0..3).all(|i| board.has(rows[i], from[i]) && !board.has(rows[i], to[i])) && a != b && b != c && c != a {
            (0..3).for_each(|i| board.shift(rows[i], from[i], to[i]));
            return;
        }
    }
}
