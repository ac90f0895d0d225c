//! Curveball trades on bit masks, for tables that are not sparse.

use rand::{Rng, RngExt};

use super::board::Board;
use crate::bits::with_popcount;
use crate::margins::lines::Margins;
use crate::walks::Stream;

#[derive(Clone)]
pub struct Masks {
    width: usize,
    words: Vec<u64>,
    pool: Vec<u64>,
    dealt: Vec<u64>,
}

impl Masks {
    pub fn new(margins: &Margins) -> Self {
        let width = margins.columns.len().div_ceil(64);
        let blank = vec![0; width];
        Self { width, words: blank.repeat(margins.rows.len()), pool: blank.clone(), dealt: blank }
    }

    fn flip(&mut self, row: usize, column: u32) {
        self.words[row * self.width + column as usize / 64] ^= 1 << (column % 64);
    }

    #[inline(always)]
    fn trade(&mut self, margins: &Margins, a: usize, b: usize, rng: &mut Stream) {
        let [first, second] = [a, b].map(|row| row * self.width..(row + 1) * self.width);
        let [first, second] = self.words.get_disjoint_mut([first, second]).expect("the rows differ");
        self.pool.iter_mut().zip(first.iter().zip(&*second)).for_each(|(pool, (x, y))| *pool = x ^ y);
        for &column in margins.rows.forbidden[a].iter().chain(&margins.rows.forbidden[b]) {
            self.pool[column as usize / 64] &= !(1 << (column % 64));
        }
        let owed = self.pool.iter().zip(&*first).map(|(pool, x)| (pool & x).count_ones()).sum();
        deal(&self.pool, owed, &mut self.dealt, rng);
        for (((x, y), pool), dealt) in first.iter_mut().zip(second).zip(&self.pool).zip(&self.dealt) {
            let moved = (*x & pool) ^ dealt;
            *x ^= moved;
            *y ^= moved;
        }
    }
}

/// A uniform subset of `owed` bits of `pool`. Each pass moves every bit that could close the gap, with a chance
/// that about closes it. No step tells one bit from another, so the subset is uniform.
#[inline(always)]
fn deal(pool: &[u64], owed: u32, dealt: &mut [u64], rng: &mut Stream) {
    let size: u32 = pool.iter().map(|word| word.count_ones()).sum();
    dealt.fill(0);
    let mut held = 0;
    while held != owed {
        let (gap, candidates, side) = if held < owed { (owed - held, size - held, !0) } else { (held - owed, held, 0) };
        if gap == candidates {
            dealt.iter_mut().zip(pool).for_each(|(dealt, pool)| *dealt = pool & side);
            return;
        }
        if gap <= 4 && 16 * candidates >= 64 * pool.len() as u32 {
            let mut left = gap;
            while left > 0 {
                let bit = rng.random_range(0..64 * pool.len() as u32) as usize;
                let hit = pool[bit / 64] & (dealt[bit / 64] ^ side) & 1 << (bit % 64);
                dealt[bit / 64] ^= hit;
                left -= u32::from(hit != 0);
            }
            return;
        }
        let coins = (candidates * 3 / (2 * gap)).ilog2().max(1);
        held = 0;
        for (dealt, pool) in dealt.iter_mut().zip(pool) {
            *dealt ^= (0..coins).fold(pool & (*dealt ^ side), |moving, _| moving & rng.next_u64());
            held += dealt.count_ones();
        }
    }
}

impl Board for Masks {
    fn clear(&mut self) {
        self.words.fill(0);
    }

    fn put(&mut self, row: usize, column: u32) {
        self.flip(row, column);
    }

    fn trade_pairs(&mut self, margins: &Margins, order: &[u32], rng: &mut Stream) {
        with_popcount(
            #[inline(always)]
            || {
                for pair in order.chunks_exact(2) {
                    self.trade(margins, pair[0] as usize, pair[1] as usize, rng);
                }
            },
        );
    }

    fn has(&self, row: usize, column: u32) -> bool {
        self.words[row * self.width + column as usize / 64] >> (column % 64) & 1 == 1
    }

    fn shift(&mut self, row: usize, from: u32, to: u32) {
        self.flip(row, from);
        self.flip(row, to);
    }

    fn for_each_one(&self, mut visit: impl FnMut(u32, u32)) {
        for (row, words) in (0..).zip(self.words.chunks_exact(self.width)) {
            for (start, mut word) in (0..).step_by(64).zip(words.iter().copied()) {
                while word != 0 {
                    visit(row, start + word.trailing_zeros());
                    word &= word - 1;
                }
            }
        }
    }
}
