//! Curveball trades on lists of neighbours, for graphs and sparse tables.

use rand::RngExt;

use super::board::Board;
use crate::margins::lines::Margins;
use crate::walks::Stream;

/// The cells of a solution. A graph holds each edge once.
#[derive(Clone)]
pub struct Lists {
    starts: Vec<usize>,
    ends: Vec<usize>,
    entries: Vec<u32>,
    /// When each vertex trades in this round.
    turns: Vec<u32>,
    /// Equal to `stamp` where the first line of the current trade has a one that may move.
    marks: Vec<u64>,
    stamp: u64,
    pool: Vec<u32>,
}

impl Lists {
    pub fn new(margins: &Margins) -> Self {
        let offsets = margins.rows.sums.iter().scan(0, |end, &sum| Some(std::mem::replace(end, *end + sum as usize)));
        let starts: Vec<usize> = offsets.collect();
        Self {
            ends: starts.clone(),
            starts,
            entries: vec![0; margins.rows.total()],
            turns: vec![0; margins.rows.len()],
            marks: vec![0; margins.columns.len()],
            stamp: 0,
            pool: Vec::new(),
        }
    }

    fn line(&self, row: usize) -> &[u32] {
        &self.entries[self.starts[row]..self.ends[row]]
    }

    /// Hands the edges of `vertex` to those neighbours whose turn is wanted.
    fn hand_over(&mut self, vertex: usize, wanted: impl Fn(u32) -> bool) {
        let held = self.starts[vertex]..self.ends[vertex];
        self.ends[vertex] = held.start;
        for place in held {
            let neighbour = self.entries[place];
            let moves = wanted(self.turns[neighbour as usize]);
            let (holder, other) =
                std::hint::select_unpredictable(moves, (neighbour, vertex as u32), (vertex as u32, neighbour));
            self.put(holder as usize, other);
        }
    }

    fn trade(&mut self, margins: &Margins, a: usize, b: usize, rng: &mut Stream) {
        let is_barred = |row: usize, column: u32| {
            (margins.symmetric && column as usize == row) || margins.rows.forbids(row, column)
        };
        self.stamp += 2;
        let (movable, shared) = (self.stamp, self.stamp + 1);
        for &column in &self.entries[self.starts[a]..self.ends[a]] {
            self.marks[column as usize] = movable;
        }
        self.pool.clear();
        let (end_a, end_b) = (self.ends[a], self.ends[b]);
        for (row, other) in [(b, a), (a, b)] {
            let held = self.starts[row]..self.ends[row];
            self.ends[row] = held.start;
            for place in held {
                let column = self.entries[place];
                if self.marks[column as usize] == if row == b { movable } else { shared } {
                    self.marks[column as usize] = shared;
                    self.put(row, column);
                } else if is_barred(other, column) {
                    self.put(row, column);
                } else {
                    self.pool.push(column);
                }
            }
        }
        let (owed, few, many) = (end_a - self.ends[a], a, b).min((end_b - self.ends[b], b, a));
        for _ in 0..owed {
            let column = self.pool.swap_remove(rng.random_range(0..self.pool.len() as u32) as usize);
            self.put(few, column);
        }
        self.entries[self.ends[many]..][..self.pool.len()].copy_from_slice(&self.pool);
        self.ends[many] += self.pool.len();
    }
}

impl Board for Lists {
    fn clear(&mut self) {
        self.ends.copy_from_slice(&self.starts);
    }

    #[inline]
    fn put(&mut self, row: usize, column: u32) {
        self.entries[self.ends[row]] = column;
        self.ends[row] += 1;
    }

    /// An edge waits at the end that trades first and then moves on to the other, so that no list is ever searched.
    fn trade_pairs(&mut self, margins: &Margins, order: &[u32], rng: &mut Stream) {
        if margins.symmetric {
            (0..).zip(order).for_each(|(place, &vertex)| self.turns[vertex as usize] = place / 2);
            for vertex in 0..order.len() {
                let turn = self.turns[vertex];
                self.hand_over(vertex, |other| other < turn);
            }
        }
        for (turn, pair) in (0..).zip(order.chunks_exact(2)) {
            let (a, b) = (pair[0] as usize, pair[1] as usize);
            self.trade(margins, a, b, rng);
            if margins.symmetric {
                self.hand_over(a, |other| other > turn);
                self.hand_over(b, |other| other > turn);
            }
        }
    }

    fn has(&self, row: usize, column: u32) -> bool {
        self.line(row).contains(&column)
    }

    fn shift(&mut self, row: usize, from: u32, to: u32) {
        self.entries[self.starts[row]..self.ends[row]].iter_mut().filter(|one| **one == from).for_each(|one| *one = to);
    }

    fn for_each_one(&self, mut visit: impl FnMut(u32, u32)) {
        (0..self.starts.len()).for_each(|row| self.line(row).iter().for_each(|&column| visit(row as u32, column)));
    }
}
