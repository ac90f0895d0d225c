//! The lane word, and its portable form.

use std::array::from_fn;
use std::ops::{BitAnd, BitOr, BitXor, Not};

use super::spread::{ROW, spread};

/// The chains that advance together. It is the same on every machine, so that results are too.
pub const LANES: usize = 512;

/// One bit of each of [`LANES`] chains.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[repr(align(64))]
pub struct Plane(pub [u64; LANES / 64]);

impl Plane {
    pub const ZERO: Self = Self([0; LANES / 64]);

    #[inline(always)]
    pub fn get(&self, lane: usize) -> bool {
        self.0[lane / 64] >> (lane % 64) & 1 == 1
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize, bit: bool) {
        let limb = &mut self.0[lane / 64];
        *limb = *limb & !(1 << (lane % 64)) | u64::from(bit) << (lane % 64);
    }

    pub fn count_ones(&self) -> u64 {
        self.0.iter().map(|limb| u64::from(limb.count_ones())).sum()
    }
}

/// As many lanes as a register holds. A narrow word covers a plane in several `part`s, one after another.
pub trait Word:
    Copy + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self> + Not<Output = Self>
{
    const PARTS: usize;

    fn load(plane: &Plane, part: usize) -> Self;
    fn store(self, plane: &mut Plane, part: usize);
    fn splat(limb: u64) -> Self;
    /// All ones from -1, and all zeros from 0.
    fn from_mask(mask: i32) -> Self;
    fn add_limbs(self, other: Self) -> Self;
    fn shift_limbs_up(self, bits: u32) -> Self;
    fn shift_limbs_down(self, bits: u32) -> Self;
    fn any(self) -> bool;

    #[inline(always)]
    fn from_bit(bit: bool) -> Self {
        Self::from_mask(-i32::from(bit))
    }

    #[inline(always)]
    fn zero() -> Self {
        Self::splat(0)
    }

    #[inline(always)]
    fn rotate_limbs(self, bits: u32) -> Self {
        self.shift_limbs_up(bits) | self.shift_limbs_down(64 - bits)
    }

    /// `chosen` in this mask's lanes, and `other` in the rest.
    #[inline(always)]
    fn select(self, chosen: Self, other: Self) -> Self {
        other ^ (self & (chosen ^ other))
    }

    /// A full adder: the sum and the carry of three bits.
    #[inline(always)]
    fn add_bits(self, b: Self, c: Self) -> (Self, Self) {
        let half = self ^ b;
        (half ^ c, self & b | half & c)
    }

    /// Adds `term` to each of the sums whose bit is set in `limb`.
    #[inline(always)]
    fn add_where(sums: &mut [i32; 64], limb: u64, term: i32) {
        for byte in 0..8 {
            let masks = spread(limb, byte);
            for lane in 0..ROW {
                sums[ROW * byte + lane] = sums[ROW * byte + lane].wrapping_add(term & masks[lane]);
            }
        }
    }
}

/// A word of plain integers, for any machine.
#[derive(Debug, Clone, Copy)]
pub struct Limbs<const N: usize>([u64; N]);

macro_rules! limbwise {
    ($($name:ident $method:ident),*) => {$(
        impl<const N: usize> $name for Limbs<N> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(from_fn(|i| self.0[i].$method(other.0[i])))
            }
        }

        impl $name for Plane {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(Limbs(self.0).$method(Limbs(other.0)).0)
            }
        }
    )*};
}

limbwise!(BitAnd bitand, BitOr bitor, BitXor bitxor);

impl<const N: usize> Not for Limbs<N> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self ^ Self([!0; N])
    }
}

impl Not for Plane {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self((!Limbs(self.0)).0)
    }
}

impl<const N: usize> Word for Limbs<N> {
    const PARTS: usize = LANES / 64 / N;

    #[inline(always)]
    fn load(plane: &Plane, part: usize) -> Self {
        Self(plane.0.as_chunks().0[part % Self::PARTS])
    }

    #[inline(always)]
    fn store(self, plane: &mut Plane, part: usize) {
        plane.0.as_chunks_mut().0[part % Self::PARTS] = self.0;
    }

    #[inline(always)]
    fn splat(limb: u64) -> Self {
        Self([limb; N])
    }

    #[inline(always)]
    fn from_mask(mask: i32) -> Self {
        Self::splat(i64::from(mask) as u64)
    }

    #[inline(always)]
    fn add_limbs(self, other: Self) -> Self {
        Self(from_fn(|i| self.0[i].wrapping_add(other.0[i])))
    }

    #[inline(always)]
    fn shift_limbs_up(self, bits: u32) -> Self {
        Self(from_fn(|i| self.0[i] << bits))
    }

    #[inline(always)]
    fn shift_limbs_down(self, bits: u32) -> Self {
        Self(from_fn(|i| self.0[i] >> bits))
    }

    #[inline(always)]
    fn any(self) -> bool {
        self.0.iter().fold(0, |all, limb| all | limb) != 0
    }
}
