//! Whole numbers in the two forms that the kernel computes in, and where they lie in a transposed state.

use std::ops::{Add, Mul, Neg, Sub};

use crate::bits::{LANES, Plane};
use crate::kernels::linear::scale::Scale;

/// 64 planes. Once transposed they hold a 64-bit word of each chain, and a `slot` numbers those words in memory order.
pub type Tile = [Plane; 64];

pub const LIMBS: usize = LANES / 64;

#[inline(always)]
fn word(tile: &Tile, slot: usize) -> u64 {
    tile[slot / LIMBS].0[slot % LIMBS]
}

#[inline(always)]
fn word_mut(tile: &mut Tile, slot: usize) -> &mut u64 {
    &mut tile[slot / LIMBS].0[slot % LIMBS]
}

/// A value for each limb of a plane. The barrier makes the compiler vectorise across the limbs, where it would take
/// the loop around them, with gathers.
#[inline(always)]
pub fn vector<T>(value: impl Fn(usize) -> T) -> [T; LIMBS] {
    std::hint::black_box(());
    [value(0), value(1), value(2), value(3), value(4), value(5), value(6), value(7)]
}

/// An unsigned number's bits, within `Number::TILES` tiles.
#[derive(Debug, Clone, Copy)]
pub struct Field {
    pub tile: usize,
    pub shift: u32,
    pub width: u32,
}

pub type Lanes<T> = [T; LANES];

pub trait Number:
    Copy + PartialOrd + Send + Sync + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Neg<Output = Self>
{
    const TILES: usize;
    const ZERO: Self;
    const ONE: Self;

    fn new(value: i128) -> Self;
    fn read(tiles: &[Tile], field: Field, values: &mut Lanes<Self>);
    /// Adds `steps × change`. The field must hold the result.
    fn add_to(tiles: &mut [Tile], field: Field, steps: &Lanes<Self>, change: Self);
    /// Rounds down. The divisor is positive.
    fn over(self, divisor: Self) -> Self;
    fn penalty(self, scale: Scale) -> Self;
    /// The largest miss whose penalty is at most this.
    fn affords(self, scale: Scale) -> Self;
    /// Scales 64 random bits to the range.
    fn uniform(first: Self, last: Self, random: u64) -> Self;

    #[inline(always)]
    fn at_least(self, other: Self) -> Self {
        if self > other { self } else { other }
    }

    #[inline(always)]
    fn at_most(self, other: Self) -> Self {
        if self < other { self } else { other }
    }
}

/// Whole numbers of magnitude below 2^51 are exact as floats, which every vector unit can multiply and divide. Added
/// to this constant, one shows as an integer in the low bits.
const PIVOT: f64 = (3u64 << 51) as f64;

#[inline(always)]
fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

#[inline(always)]
fn floor(value: f64) -> f64 {
    let nearest = value + PIVOT - PIVOT;
    if nearest > value { nearest - 1.0 } else { nearest }
}

impl Number for f64 {
    const TILES: usize = 1;
    const ZERO: Self = 0.0;
    const ONE: Self = 1.0;

    fn new(value: i128) -> Self {
        value as f64
    }

    #[inline(always)]
    fn read(tiles: &[Tile], field: Field, values: &mut Lanes<Self>) {
        let (tile, mask) = (&tiles[field.tile], u64::MAX >> (64 - field.width));
        for (values, words) in values.as_chunks_mut::<LIMBS>().0.iter_mut().zip(tile) {
            let words = words.0;
            *values = vector(|limb| f64::from_bits(words[limb] >> field.shift & mask | PIVOT.to_bits()) - PIVOT);
        }
    }

    #[inline(always)]
    fn add_to(tiles: &mut [Tile], field: Field, steps: &Lanes<Self>, change: Self) {
        for (steps, words) in steps.as_chunks::<LIMBS>().0.iter().zip(&mut tiles[field.tile]) {
            let total = |limb: usize| (steps[limb] * change + PIVOT).to_bits().wrapping_sub(PIVOT.to_bits());
            words.0 = vector(|limb| words.0[limb].wrapping_add(total(limb) << field.shift));
        }
    }

    #[inline(always)]
    fn over(self, divisor: Self) -> Self {
        floor(self / divisor)
    }

    #[inline(always)]
    fn penalty(self, scale: Scale) -> Self {
        self.at_least(0.0) * power_of_two(scale.up.into())
    }

    #[inline(always)]
    fn affords(self, scale: Scale) -> Self {
        floor(self * power_of_two(-i64::from(scale.up)))
    }

    #[inline(always)]
    fn uniform(first: Self, last: Self, random: u64) -> Self {
        let fraction = f64::from_bits(random >> 12 | 1f64.to_bits()) - 1.0;
        first + floor(fraction * (last - first + 1.0))
    }
}

impl Number for i128 {
    const TILES: usize = 2;
    const ZERO: Self = 0;
    const ONE: Self = 1;

    fn new(value: i128) -> Self {
        value
    }

    fn read(tiles: &[Tile], field: Field, values: &mut Lanes<Self>) {
        for (slot, value) in values.iter_mut().enumerate() {
            *value = (double_word(tiles, field, slot) >> field.shift & u128::MAX >> (128 - field.width)) as i128;
        }
    }

    fn add_to(tiles: &mut [Tile], field: Field, steps: &Lanes<Self>, change: Self) {
        for (slot, step) in steps.iter().enumerate() {
            let sum = double_word(tiles, field, slot).wrapping_add_signed((step * change) << field.shift);
            *word_mut(&mut tiles[field.tile], slot) = sum as u64;
            *word_mut(&mut tiles[field.tile + 1], slot) = (sum >> 64) as u64;
        }
    }

    fn over(self, divisor: Self) -> Self {
        self.div_euclid(divisor)
    }

    fn penalty(self, scale: Scale) -> Self {
        scale.penalty(self)
    }

    fn affords(self, scale: Scale) -> Self {
        // No row can be missed by 2^110.
        (self >> scale.up).min(1 << (110 - scale.down)) << scale.down
    }

    fn uniform(first: Self, last: Self, random: u64) -> Self {
        first + ((i128::from(random) * (last - first + 1)) >> 64)
    }
}

fn double_word(tiles: &[Tile], field: Field, slot: usize) -> u128 {
    u128::from(word(&tiles[field.tile], slot)) | u128::from(word(&tiles[field.tile + 1], slot)) << 64
}
