//! Heat-bath moves. The rows pair off, and each pair deals out again the columns that either holds something in.
//! Then the columns do the same. No choice depends on what a move changes, so each is reversible.

use std::sync::Arc;

use rand::RngExt;

use super::cycles::turn_cycle;
use super::hypergeometric::hypergeometric;
use super::sums::{Law, Line, Sums};
use crate::walks::{Direction, Entry, Stream, Walk, arrange};

const UNPOOLED: usize = usize::MAX;

/// A crossing line, with what the first and the second line of a pair hold in it.
type Shared = (u32, [u64; 2]);

#[derive(Clone)]
pub struct Chain {
    /// The problem and its transpose.
    sums: Arc<[Sums; 2]>,
    law: Law,
    /// Between moves the table is in the rows.
    lines: [Vec<Line>; 2],
    pool: Vec<Shared>,
    place_in_pool: Vec<usize>,
}

impl Chain {
    pub fn new(sums: &Sums, law: Law, entries: &[Entry]) -> Self {
        let mut lines = sums.shape().map(|lines| vec![Line::new(); lines]);
        entries.iter().for_each(|entry| lines[0][entry.cell[0] as usize].push((entry.cell[1], entry.count)));
        let place_in_pool = vec![UNPOOLED; sums.rows.len().max(sums.columns.len())];
        Self { sums: Arc::new([sums.clone(), sums.transposed()]), law, lines, pool: Vec::new(), place_in_pool }
    }

    fn transpose_from(&mut self, side: usize) {
        let [from, to] = self.lines.get_disjoint_mut([side, 1 - side]).expect("the sides differ");
        for (line, cells) in (0..).zip(from) {
            cells.drain(..).for_each(|(crossing, count)| to[crossing as usize].push((line, count)));
        }
    }

    fn trade_pairs(&mut self, side: usize, rng: &mut Stream) {
        let mut order: Vec<usize> = (0..self.lines[side].len()).collect();
        let by_size = rng.random();
        arrange(&mut order, by_size, |&line| self.sums[side].rows.sums[line], rng);
        order.chunks_exact(2).for_each(|pair| self.trade(side, [pair[0], pair[1]], by_size, rng));
    }

    fn trade(&mut self, side: usize, pair: [usize; 2], by_size: bool, rng: &mut Stream) {
        let Self { pool, place_in_pool, .. } = self;
        let (lines, bans) = (&mut self.lines[side], &self.sums[side].rows);
        for member in [0, 1] {
            lines[pair[member]].retain(|&(crossing, count)| {
                let stays = bans.forbids(pair[1 - member], crossing);
                if !stays {
                    let place = &mut place_in_pool[crossing as usize];
                    if *place == UNPOOLED {
                        *place = pool.len();
                        pool.push((crossing, [0; 2]));
                    }
                    pool[*place].1[member] = count;
                }
                stays
            });
        }
        match self.law {
            Law::Uniform => redraw_blocks(pool, by_size, rng),
            Law::Fisher => redeal(pool, rng),
        }
        for (crossing, counts) in pool.drain(..) {
            place_in_pool[crossing as usize] = UNPOOLED;
            for member in [0, 1].into_iter().filter(|&member| counts[member] > 0) {
                lines[pair[member]].push((crossing, counts[member]));
            }
        }
    }

    fn turn_cycles(&mut self, rng: &mut Stream) {
        let sums = &self.sums[0];
        if sums.rows.forbidden_cells() > 0 {
            let largest = sums.rows.sums.iter().copied().fold(1, u64::max);
            (0..2 + sums.rows.len().isqrt()).for_each(|_| turn_cycle(&mut self.lines[0], sums, self.law, largest, rng));
        }
    }
}

/// The crossing lines pair off, and each 2 × 2 block is drawn uniformly among those with its sums.
fn redraw_blocks(pool: &mut [Shared], by_size: bool, rng: &mut Stream) {
    arrange(pool, by_size, |(_, [a, b])| a + b, rng);
    for block in pool.chunks_exact_mut(2) {
        let ([a, c], [b, d]) = (block[0].1, block[1].1);
        let (down, up) = (a.min(d), b.min(c));
        let step = rng.random_range(0..=down + up);
        (block[0].1, block[1].1) = ([a - down + step, c + down - step], [b + down - step, d - down + step]);
    }
}

/// The two lines' individuals are shuffled between them.
fn redeal(pool: &mut [Shared], rng: &mut Stream) {
    let (mut owed, mut among) = pool.iter().fold((0, 0), |(owed, among), (_, [a, b])| (owed + a, among + a + b));
    for (_, counts) in pool {
        let sum = counts[0] + counts[1];
        let first = hypergeometric(sum, among, owed, rng);
        (*counts, owed, among) = ([first, sum - first], owed - first, among - sum);
    }
}

enum Move {
    Rows,
    Columns,
    Cycles,
}

impl Walk for Chain {
    fn round(&mut self, direction: Direction, rng: &mut Stream) {
        for step in direction.order([Move::Rows, Move::Columns, Move::Cycles]) {
            match step {
                Move::Rows => self.trade_pairs(0, rng),
                Move::Columns => {
                    self.transpose_from(0);
                    self.trade_pairs(1, rng);
                    self.transpose_from(1);
                }
                Move::Cycles => self.turn_cycles(rng),
            }
        }
    }

    fn list(&self, entries: &mut Vec<Entry>) {
        for (row, cells) in (0..).zip(&self.lines[0]) {
            entries.extend(cells.iter().map(|&(column, count)| Entry { cell: [row, column], count }));
        }
    }

    fn fork(&self) -> Box<dyn Walk> {
        Box::new(self.clone())
    }

    fn has_rare_moves(&self) -> bool {
        self.sums[0].rows.forbidden_cells() > 0
    }
}
