//! One Markov chain over the solutions. Every move is symmetric and may stay put, so the uniform law is its limit.

use std::sync::Arc;

use rand::RngExt;

use super::board::Board;
use super::edges::Edges;
use super::lists::Lists;
use super::masks::Masks;
use super::sides::Sides;
use super::worm::Worm;
use crate::margins::lines::Margins;
use crate::walks::{Cell, Direction, Entry, Stream, Walk, arrange};

/// A word of a mask costs about as much as this many entries of a list.
const ENTRIES_PER_WORD: usize = 2;
/// With a line this many times as long as the mean, it pays to pair by size most of the time.
const UNEVEN: usize = 3;
/// With so few ones, even a single forbidden cell leaves some solutions only one trade that leads out of them.
const FEW_ONES: usize = 256;

#[derive(Clone)]
enum Layout {
    Edges(Edges),
    Lists(Lists),
    Masks(Masks),
}

/// A solution, held so that its rows can trade.
#[derive(Clone)]
struct Floor {
    layout: Layout,
    order: Vec<u32>,
    is_uneven: bool,
    has_triangles: bool,
}

impl Floor {
    fn new(margins: &Margins) -> Self {
        let words = margins.rows.len() * margins.columns.len().div_ceil(64);
        Self {
            layout: if margins.symmetric {
                Layout::Edges(Edges::new(margins))
            } else if margins.rows.total() <= ENTRIES_PER_WORD * words {
                Layout::Lists(Lists::new(margins))
            } else {
                Layout::Masks(Masks::new(margins))
            },
            order: (0..margins.rows.len() as u32).collect(),
            is_uneven: margins.rows.largest() * margins.rows.len() > UNEVEN * margins.rows.total(),
            has_triangles: margins.rows.forbidden_cells() >= 3,
        }
    }

    #[inline]
    fn put(&mut self, row: u32, column: u32) {
        match &mut self.layout {
            Layout::Edges(graph) => graph.edges.push([row, column]),
            Layout::Lists(board) => board.put(row as usize, column),
            Layout::Masks(board) => board.put(row as usize, column),
        }
    }

    fn for_each_one(&self, mut visit: impl FnMut(u32, u32)) {
        match &self.layout {
            Layout::Edges(graph) => graph.edges.iter().for_each(|&[u, v]| visit(u, v)),
            Layout::Lists(board) => board.for_each_one(visit),
            Layout::Masks(board) => board.for_each_one(visit),
        }
    }

    fn clear(&mut self) {
        match &mut self.layout {
            Layout::Edges(graph) => graph.edges.clear(),
            Layout::Lists(board) => board.clear(),
            Layout::Masks(board) => board.clear(),
        }
    }

    fn copy_transposed(&mut self, other: &Self) {
        self.clear();
        other.for_each_one(|row, column| self.put(column, row));
    }

    /// The rows pair off at random, and each pair trades.
    fn round(&mut self, margins: &Margins, direction: Direction, rng: &mut Stream) {
        let by_size = self.is_uneven && rng.random_ratio(3, 4);
        arrange(&mut self.order, by_size, |&row| margins.rows.sums[row as usize].into(), rng);
        // A graph's trades do not commute, so an order and its reverse must be equally likely.
        if by_size && rng.random() {
            let paired = self.order.len() & !1;
            self.order[..paired].reverse();
        }
        let (order, has_triangles) = (&self.order, self.has_triangles);
        match &mut self.layout {
            Layout::Edges(graph) => graph.trade_pairs(margins, order, rng),
            Layout::Lists(board) => round(board, margins, order, has_triangles, direction, rng),
            Layout::Masks(board) => round(board, margins, order, has_triangles, direction, rng),
        }
    }

    fn send_worm(&mut self, margins: &Margins, rng: &mut Stream) {
        let mut worm = Worm::new(margins);
        self.for_each_one(|row, column| worm.put(row, column));
        if let Some(cells) = worm.crawl(rng) {
            self.clear();
            cells.for_each(|[row, column]| self.put(row, column));
        }
    }
}

#[derive(Clone)]
pub struct Chain {
    sides: Arc<Sides>,
    first: Floor,
    second: Option<Floor>,
}

impl Chain {
    pub fn new(margins: &Margins, cells: &[Cell]) -> Self {
        let sides = Arc::new(Sides::new(margins));
        let mut first = Floor::new(&sides.first);
        cells.iter().map(|&cell| sides.turn(cell)).for_each(|[row, column]| first.put(row, column));
        Self { first, second: sides.second.as_ref().map(Floor::new), sides }
    }
}

enum Move {
    Rows,
    Columns,
    Worm,
}

impl Walk for Chain {
    fn round(&mut self, direction: Direction, rng: &mut Stream) {
        let Self { sides, first, second } = self;
        for step in direction.order([Move::Rows, Move::Columns, Move::Worm]) {
            match (step, second.as_mut().zip(sides.second.as_ref())) {
                (Move::Rows, _) => first.round(&sides.first, direction, rng),
                (Move::Columns, Some((second, margins))) => {
                    second.copy_transposed(first);
                    second.round(margins, direction, rng);
                    first.copy_transposed(second);
                }
                // A worm that always came would only swing between two solutions that one cycle parts.
                (Move::Worm, _) if sides.needs_worms && rng.random() => first.send_worm(&sides.first, rng),
                _ => {}
            }
        }
    }

    fn list(&self, entries: &mut Vec<Entry>) {
        entries.reserve(self.sides.first.rows.total() >> usize::from(self.sides.first.symmetric));
        self.first.for_each_one(|row, column| entries.push(Entry::one(self.sides.turn([row, column]))));
    }

    fn fork(&self) -> Box<dyn Walk> {
        Box::new(self.clone())
    }

    fn is_graph(&self) -> bool {
        self.sides.first.symmetric
    }

    fn has_rare_moves(&self) -> bool {
        let rows = &self.sides.first.rows;
        self.sides.needs_worms || rows.forbidden_cells() > 0 && rows.total() <= FEW_ONES
    }
}

fn round(
    board: &mut impl Board,
    margins: &Margins,
    order: &[u32],
    has_triangles: bool,
    direction: Direction,
    rng: &mut Stream,
) {
    for trading in direction.order([true, false]) {
        if trading {
            board.trade_pairs(margins, order, rng);
        } else if has_triangles {
            for rows in order.chunks_exact(3) {
                if rng.random() {
                    reverse_triangle(board, margins, [0, 1, 2].map(|i| rows[i] as usize));
                }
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
