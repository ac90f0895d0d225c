//! One Markov chain over the solutions. Every move is symmetric and may stay put, so the uniform law is its limit.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::lists::Lists;
use super::masks::Masks;
use super::{Board, Cell, Stream};
use crate::margins::lines::Margins;
use crate::stop::{Stop, Stopped};

/// A word of a mask costs about as much as this many entries of a list.
const ENTRIES_PER_WORD: usize = 4;

#[derive(Clone)]
enum Layout {
    Lists(Lists),
    Masks(Masks),
}

#[derive(Clone)]
pub struct Chain {
    layout: Layout,
    order: Vec<u32>,
}

impl Chain {
    pub fn new(margins: &Margins, cells: &[Cell]) -> Self {
        let sparse = cells.len() < ENTRIES_PER_WORD * margins.rows.len() * margins.columns.len().div_ceil(64);
        let layout = if margins.symmetric || sparse || cells.is_empty() {
            Layout::Lists(Lists::new(margins, cells))
        } else {
            Layout::Masks(Masks::new(margins, cells))
        };
        Self { layout, order: (0..margins.rows.len() as u32).collect() }
    }

    /// In each round the rows pair off at random, and each pair trades.
    pub fn advance(&mut self, margins: &Margins, rounds: usize, rng: &mut Stream, stop: &Stop) -> Result<(), Stopped> {
        let has_triangles = !margins.symmetric && margins.rows.forbidden_cells() >= 3;
        for _ in 0..rounds {
            stop.check()?;
            self.order.shuffle(rng);
            match &mut self.layout {
                Layout::Lists(board) => round(board, margins, &self.order, has_triangles, rng),
                Layout::Masks(board) => round(board, margins, &self.order, has_triangles, rng),
            }
        }
        Ok(())
    }

    /// A graph's edges come once each, with the lower end first.
    pub fn for_each_one(&self, margins: &Margins, mut visit: impl FnMut(u32, u32)) {
        match &self.layout {
            Layout::Lists(board) if margins.symmetric => board.for_each_one(|u, v| visit(u.min(v), u.max(v))),
            Layout::Lists(board) => board.for_each_one(visit),
            Layout::Masks(board) => board.for_each_one(visit),
        }
    }

    pub fn cells(&self, margins: &Margins) -> Vec<Cell> {
        let mut cells = Vec::new();
        self.for_each_one(margins, |row, column| cells.push([row, column]));
        cells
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
