//! 64 × 64 bit transposes, between a bit of every chain and every bit of a chain.

use super::dispatch::{Isa, Job};
use super::word::{Plane, Word};

/// Transposes each run of 64 planes, limb by limb: afterwards `tile[lane % 64].0[lane / 64]` holds the lane's 64
/// bits. Doing it again undoes it.
pub fn transpose(planes: &mut [Plane], isa: Isa) {
    let (tiles, rest) = planes.as_chunks_mut();
    assert!(rest.is_empty(), "planes come in whole tiles");
    isa.run(&mut Transpose(tiles));
}

struct Transpose<'a>(&'a mut [[Plane; 64]]);

impl Job for Transpose<'_> {
    #[inline(always)]
    fn run<W: Word>(&mut self, part: usize) {
        for tile in self.0.iter_mut() {
            three_rounds::<W, 8>(tile, part);
            three_rounds::<W, 1>(tile, part);
        }
    }
}

/// Swaps the off-diagonal blocks of sizes 4, 2 and 1 times `STEP`, eight rows at a time in registers
/// (Warren, Hacker's Delight, section 7-3).
#[inline(always)]
fn three_rounds<W: Word, const STEP: usize>(tile: &mut [Plane; 64], part: usize) {
    for group in 0..8 {
        let first = group * 8 / STEP;
        let mut rows = [W::zero(); 8];
        for i in 0..8 {
            rows[i] = W::load(&tile[first + i * STEP], part);
        }
        swap_blocks::<W, 4, STEP>(&mut rows);
        swap_blocks::<W, 2, STEP>(&mut rows);
        swap_blocks::<W, 1, STEP>(&mut rows);
        for i in 0..8 {
            rows[i].store(&mut tile[first + i * STEP], part);
        }
    }
}

#[inline(always)]
fn swap_blocks<W: Word, const APART: usize, const STEP: usize>(rows: &mut [W; 8]) {
    let size = (APART * STEP) as u32;
    let low_halves = W::splat(u64::MAX / ((1 << size) + 1));
    for i in 0..8 {
        if i & APART == 0 {
            let (upper, lower) = (rows[i], rows[i | APART]);
            rows[i] = low_halves.select(upper, lower.shift_limbs_up(size));
            rows[i | APART] = low_halves.select(upper.shift_limbs_down(size), lower);
        }
    }
}
