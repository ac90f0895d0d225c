//! Curveball trades on lists of neighbours, for graphs and sparse tables.

use std::ops::Range;

use rand::RngExt;

use super::board::Board;
use crate::margins::lines::Margins;
use crate::walks::Stream;

/// The cells of a solution. A graph holds each edge once.
#[derive(Clone)]
pub struct Lists {
    spans: Vec<Span>,
    entries: Vec<u32>,
    /// When each vertex trades in this round.
    turns: Vec<u32>,
    /// Equal to `stamp` where the first line of the current trade has a one, and one more if the second has it too.
    marks: Vec<u32>,
    stamp: u32,
    /// The ones of the current trade that may move, and those that stay with each line.
    pool: Vec<u32>,
    kept: [Vec<u32>; 2],
}

#[derive(Clone, Copy)]
struct Span {
    start: u32,
    end: u32,
}

impl Span {
    /// Its places, which it gives up.
    fn empty(&mut self) -> Range<usize> {
        self.start as usize..std::mem::replace(&mut self.end, self.start) as usize
    }

    fn places(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl Lists {
    pub fn new(margins: &Margins) -> Self {
        let starts = margins.rows.sums.iter().scan(0, |end, &sum| Some(std::mem::replace(end, *end + sum)));
        Self {
            spans: starts.map(|start| Span { start, end: start }).collect(),
            entries: vec![0; margins.rows.total()],
            turns: vec![0; margins.rows.len()],
            marks: vec![0; margins.columns.len()],
            stamp: 0,
            pool: Vec::new(),
            kept: Default::default(),
        }
    }

    fn line(&self, row: usize) -> &[u32] {
        &self.entries[self.spans[row].places()]
    }

    /// The edge goes to the neighbour if its turn is wanted.
    #[inline]
    fn hand_over(&mut self, vertex: u32, neighbour: u32, wanted: impl Fn(u32) -> bool) {
        let moves = wanted(self.turns[neighbour as usize]);
        let (holder, other) = std::hint::select_unpredictable(moves, (neighbour, vertex), (vertex, neighbour));
        self.put(holder as usize, other);
    }

    /// Empties the two lines into `kept` and `pool`. Returns how many of the pool the second gave.
    #[inline]
    fn gather(&mut self, pair: [u32; 2], is_barred: impl Fn(u32, u32) -> bool) -> usize {
        if self.stamp >= u32::MAX - 2 {
            self.marks.fill(0);
            self.stamp = 0;
        }
        self.stamp += 2;
        let Self { marks, pool, kept, stamp, .. } = self;
        let [first, second] = pair.map(|row| &self.entries[self.spans[row as usize].empty()]);
        first.iter().for_each(|&column| marks[column as usize] = *stamp);
        pool.clear();
        kept.iter_mut().for_each(Vec::clear);
        for &column in second {
            let is_shared = marks[column as usize] == *stamp;
            if is_shared {
                marks[column as usize] += 1;
            }
            if is_shared || is_barred(pair[0], column) { &mut kept[1] } else { &mut *pool }.push(column);
        }
        let given = pool.len();
        for &column in first {
            let stays = marks[column as usize] != *stamp || is_barred(pair[1], column);
            if stays { &mut kept[0] } else { &mut *pool }.push(column);
        }
        given
    }

    /// `give` puts some ones in a line.
    #[inline]
    fn trade(
        &mut self,
        pair: [u32; 2],
        is_barred: impl Fn(u32, u32) -> bool,
        give: impl Fn(&mut Self, u32, &[u32]),
        rng: &mut Stream,
    ) {
        let given = self.gather(pair, is_barred);
        let (mut pool, kept) = (std::mem::take(&mut self.pool), std::mem::take(&mut self.kept));
        let size = pool.len();
        let (owed, few, many) = (given, pair[1], pair[0]).min((size - given, pair[0], pair[1]));
        (0..owed).for_each(|place| pool.swap(place, rng.random_range(place as u32..size as u32) as usize));
        for (row, ones) in [(few, &pool[..owed]), (many, &pool[owed..]), (pair[0], &kept[0]), (pair[1], &kept[1])] {
            give(self, row, ones);
        }
        (self.pool, self.kept) = (pool, kept);
    }

    /// An edge waits at the end that trades first and then moves on to the other, so that no list is ever searched.
    #[inline]
    fn trade_vertices(&mut self, order: &[u32], is_barred: impl Fn(u32, u32) -> bool, rng: &mut Stream) {
        (0..).zip(order).for_each(|(place, &vertex)| self.turns[vertex as usize] = place / 2);
        for vertex in 0..order.len() {
            let turn = self.turns[vertex];
            for place in self.spans[vertex].empty() {
                self.hand_over(vertex as u32, self.entries[place], |other| other < turn);
            }
        }
        for (turn, &pair) in (0..).zip(order.as_chunks().0) {
            let give = |lists: &mut Self, vertex, ones: &[u32]| {
                ones.iter().for_each(|&neighbour| lists.hand_over(vertex, neighbour, |other| other > turn));
            };
            self.trade(pair, |vertex, neighbour| vertex == neighbour || is_barred(vertex, neighbour), give, rng);
        }
    }

    #[inline]
    fn trade_lines(&mut self, symmetric: bool, order: &[u32], is_barred: impl Fn(u32, u32) -> bool, rng: &mut Stream) {
        if symmetric {
            return self.trade_vertices(order, is_barred, rng);
        }
        let give = |lists: &mut Self, row: u32, ones: &[u32]| {
            let span = &mut lists.spans[row as usize];
            lists.entries[span.end as usize..][..ones.len()].copy_from_slice(ones);
            span.end += ones.len() as u32;
        };
        order.as_chunks().0.iter().for_each(|&pair| self.trade(pair, &is_barred, give, rng));
    }
}

impl Board for Lists {
    fn clear(&mut self) {
        self.spans.iter_mut().for_each(|span| span.end = span.start);
    }

    #[inline]
    fn put(&mut self, row: usize, column: u32) {
        let span = &mut self.spans[row];
        self.entries[span.end as usize] = column;
        span.end += 1;
    }

    fn trade_pairs(&mut self, margins: &Margins, order: &[u32], rng: &mut Stream) {
        if margins.rows.forbidden_cells() == 0 {
            self.trade_lines(margins.symmetric, order, |_, _| false, rng);
        } else {
            self.trade_lines(margins.symmetric, order, |row, column| margins.rows.forbids(row as usize, column), rng);
        }
    }

    fn has(&self, row: usize, column: u32) -> bool {
        self.line(row).contains(&column)
    }

    fn shift(&mut self, row: usize, from: u32, to: u32) {
        self.entries[self.spans[row].places()].iter_mut().filter(|one| **one == from).for_each(|one| *one = to);
    }

    fn for_each_one(&self, mut visit: impl FnMut(u32, u32)) {
        (0..self.spans.len()).for_each(|row| self.line(row).iter().for_each(|&column| visit(row as u32, column)));
    }
}
