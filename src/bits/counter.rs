//! A number in each lane, held in registers.

use super::word::{Plane, Word};

/// The bits that hold `-magnitude..=magnitude` in two's complement.
#[inline]
pub fn width_of(magnitude: u64) -> usize {
    (65 - magnitude.leading_zeros()) as usize
}

/// `B` bits for each lane, lowest first, in two's complement. Arithmetic wraps: choose `B` with [`width_of`].
#[derive(Clone, Copy)]
pub struct Counter<W, const B: usize>(pub [W; B]);

// Index loops unroll reliably. Iterator adapters are not always inlined into a `target_feature` function.
#[allow(clippy::needless_range_loop)]
impl<W: Word, const B: usize> Counter<W, B> {
    #[inline(always)]
    pub fn constant(value: i64) -> Self {
        let mut bits = [W::zero(); B];
        for i in 0..B {
            bits[i] = W::from_bit(value >> i & 1 == 1);
        }
        Self(bits)
    }

    /// A constant from at least `B` of its bits, each all ones or all zeros. It is quicker to load.
    #[inline(always)]
    pub fn from_masks(masks: &[i32]) -> Self {
        let mut bits = [W::zero(); B];
        for i in 0..B {
            bits[i] = W::from_mask(masks[i]);
        }
        Self(bits)
    }

    /// Bits beyond `planes` are zero, and planes beyond `B` are ignored.
    #[inline(always)]
    pub fn load(planes: &[Plane], part: usize) -> Self {
        let mut bits = [W::zero(); B];
        for i in 0..B {
            if i < planes.len() {
                bits[i] = W::load(&planes[i], part);
            }
        }
        Self(bits)
    }

    #[inline(always)]
    pub fn store(&self, planes: &mut [Plane], part: usize) {
        for i in 0..B {
            if i < planes.len() {
                self.0[i].store(&mut planes[i], part);
            }
        }
    }

    #[inline(always)]
    pub fn is_negative(&self) -> W {
        self.0[B - 1]
    }

    /// Of a counter that is not negative.
    #[inline(always)]
    pub fn is_positive(&self) -> W {
        let mut lanes = W::zero();
        for i in 0..B - 1 {
            lanes = lanes | self.0[i];
        }
        lanes
    }

    /// The lanes that hold at least `bound`. Neither may be negative.
    #[inline(always)]
    pub fn at_least(&self, bound: &Self) -> W {
        let mut carry = !W::zero();
        for i in 0..B - 1 {
            carry = carry.add_bits(self.0[i], !bound.0[i]).1;
        }
        carry
    }

    /// Adds 2^`place` in the lanes of `carry`.
    #[inline(always)]
    pub fn add_at(&mut self, place: usize, mut carry: W) {
        for i in place..B {
            (self.0[i], carry) = (self.0[i] ^ carry, self.0[i] & carry);
        }
    }

    /// Adds one for each mask, through carry-save adders.
    #[inline(always)]
    pub fn add_four(&mut self, [a, b, c, d]: [W; 4]) {
        let (ones, twos) = self.0[0].add_bits(a, b);
        let (ones, more_twos) = ones.add_bits(c, d);
        let (twos, fours) = self.0[1].add_bits(twos, more_twos);
        (self.0[0], self.0[1]) = (ones, twos);
        self.add_at(2, fours);
    }

    #[inline(always)]
    pub fn add_two(&mut self, a: W, b: W) {
        let (ones, twos) = self.0[0].add_bits(a, b);
        self.0[0] = ones;
        self.add_at(1, twos);
    }

    /// Adds one in the lanes of `lanes`, or takes one away where `down` is set too.
    #[inline(always)]
    pub fn step(&mut self, mut lanes: W, down: W) {
        for i in 0..B {
            (self.0[i], lanes) = (self.0[i] ^ lanes, lanes & (self.0[i] ^ down));
        }
    }

    /// The sum with `other`, or the difference in the lanes of `subtract`.
    #[inline(always)]
    pub fn plus_or_minus(mut self, other: &Self, subtract: W) -> Self {
        let mut carry = subtract;
        for i in 0..B {
            // In this order, a `take` of the result shares the adder's first XOR.
            (self.0[i], carry) = carry.add_bits(other.0[i] ^ subtract, self.0[i]);
        }
        self
    }

    /// Takes `other`'s value in the lanes of `lanes`.
    #[inline(always)]
    pub fn take(&mut self, lanes: W, other: &Self) {
        for i in 0..B {
            self.0[i] = lanes.select(other.0[i], self.0[i]);
        }
    }
}
