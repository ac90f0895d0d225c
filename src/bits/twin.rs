//! Two words that act as one.

use std::ops::{BitAnd, BitOr, BitXor, Not};

use super::word::{Plane, Word};

/// `W` must be at most half a plane.
#[derive(Clone, Copy)]
pub struct Twin<W>(W, W);

macro_rules! on_both {
    ($($name:ident $method:ident),*) => {$(
        impl<W: Word> $name for Twin<W> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0), self.1.$method(other.1))
            }
        }
    )*};
}

on_both!(BitAnd bitand, BitOr bitor, BitXor bitxor);

impl<W: Word> Not for Twin<W> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(!self.0, !self.1)
    }
}

impl<W: Word> Word for Twin<W> {
    const PARTS: usize = W::PARTS / 2;

    #[inline(always)]
    fn load(plane: &Plane, part: usize) -> Self {
        Self(W::load(plane, 2 * part), W::load(plane, 2 * part + 1))
    }

    #[inline(always)]
    fn store(self, plane: &mut Plane, part: usize) {
        self.0.store(plane, 2 * part);
        self.1.store(plane, 2 * part + 1);
    }

    #[inline(always)]
    fn splat(limb: u64) -> Self {
        Self(W::splat(limb), W::splat(limb))
    }

    #[inline(always)]
    fn from_mask(mask: i32) -> Self {
        Self(W::from_mask(mask), W::from_mask(mask))
    }

    #[inline(always)]
    fn add_limbs(self, other: Self) -> Self {
        Self(self.0.add_limbs(other.0), self.1.add_limbs(other.1))
    }

    #[inline(always)]
    fn shift_limbs_up(self, bits: u32) -> Self {
        Self(self.0.shift_limbs_up(bits), self.1.shift_limbs_up(bits))
    }

    #[inline(always)]
    fn shift_limbs_down(self, bits: u32) -> Self {
        Self(self.0.shift_limbs_down(bits), self.1.shift_limbs_down(bits))
    }

    #[inline(always)]
    fn any(self) -> bool {
        (self.0 | self.1).any()
    }
}
