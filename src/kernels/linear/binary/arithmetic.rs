//! Two's complement arithmetic on planes, at widths known only at run time. Sums wrap at the target's width.

use crate::bits::{Plane, Word};

#[inline(always)]
fn lowest_bit<W: Word>(constant: i128) -> W {
    W::from_mask(-(constant as i32 & 1))
}

/// The lanes of one word.
#[derive(Clone, Copy)]
pub struct Part(pub usize);

impl Part {
    #[inline(always)]
    pub fn get<W: Word>(self, plane: &Plane) -> W {
        W::load(plane, self.0)
    }

    #[inline(always)]
    pub fn set<W: Word>(self, plane: &mut Plane, word: W) {
        word.store(plane, self.0);
    }

    #[inline(always)]
    pub fn is_negative<W: Word>(self, number: &[Plane]) -> W {
        self.get(&number[number.len() - 1])
    }

    #[inline(always)]
    pub fn is_positive<W: Word>(self, number: &[Plane]) -> W {
        let mut any = W::zero();
        for plane in number {
            any = any | self.get(plane);
        }
        any & !self.is_negative::<W>(number)
    }

    #[inline(always)]
    pub fn clear<W: Word>(self, number: &mut [Plane]) {
        for plane in number {
            self.set(plane, W::zero());
        }
    }

    #[inline(always)]
    pub fn copy<W: Word>(self, number: &mut [Plane], other: &[Plane]) {
        for (plane, other) in number.iter_mut().zip(other) {
            self.set::<W>(plane, self.get(other));
        }
    }

    /// Adds one in these lanes, or takes one away where `down` is set too.
    #[inline(always)]
    pub fn step<W: Word>(self, number: &mut [Plane], mut lanes: W, down: W) {
        for plane in number {
            let bit = self.get::<W>(plane);
            self.set(plane, bit ^ lanes);
            lanes = lanes & (bit ^ down);
        }
    }

    #[inline(always)]
    pub fn add_constant<W: Word>(self, number: &mut [Plane], mut constant: i128, lanes: W) {
        let mut carry = W::zero();
        for plane in number {
            let sum;
            (sum, carry) = self.get::<W>(plane).add_bits(lanes & lowest_bit(constant), carry);
            self.set(plane, sum);
            constant >>= 1;
        }
    }

    /// Sets `result` to `number` plus the constant, or minus it in the lanes of `subtract`.
    #[inline(always)]
    pub fn offset<W: Word>(self, result: &mut [Plane], number: &[Plane], mut constant: i128, subtract: W) {
        let mut carry = subtract;
        for (result, plane) in result.iter_mut().zip(number) {
            let sum;
            (sum, carry) = self.get::<W>(plane).add_bits(lowest_bit::<W>(constant) ^ subtract, carry);
            self.set(result, sum);
            constant >>= 1;
        }
    }

    /// Adds what `plus` has above zero, and takes away what `minus` has. The two are of one width.
    #[inline(always)]
    pub fn add_positive_parts<W: Word>(self, number: &mut [Plane], plus: &[Plane], minus: &[Plane]) {
        let (adds, takes) = (!self.is_negative::<W>(plus), !self.is_negative::<W>(minus));
        let (mut carry, mut no_borrow, last) = (W::zero(), !W::zero(), plus.len() - 1);
        for (place, plane) in number.iter_mut().enumerate() {
            let place = place.min(last);
            let (partial, sum);
            (partial, carry) = self.get::<W>(plane).add_bits(adds & self.get(&plus[place]), carry);
            (sum, no_borrow) = partial.add_bits(!(takes & self.get(&minus[place])), no_borrow);
            self.set(plane, sum);
        }
    }

    /// Adds `other` in these lanes, or takes it away.
    #[inline(always)]
    pub fn add<W: Word>(self, number: &mut [Plane], other: &[Plane], lanes: W, subtract: bool) {
        let subtract = W::from_bit(subtract);
        let (mut carry, mut bit) = (subtract, subtract);
        for (place, plane) in number.iter_mut().enumerate() {
            // Past its end, `other` repeats its sign.
            if let Some(plane) = other.get(place) {
                bit = (self.get::<W>(plane) & lanes) ^ subtract;
            }
            let sum;
            (sum, carry) = self.get::<W>(plane).add_bits(bit, carry);
            self.set(plane, sum);
        }
    }

    /// The lanes in which `number` is at least `other`. Their difference must fit `number`'s width.
    #[inline(always)]
    pub fn at_least<W: Word>(self, number: &[Plane], other: &[Plane]) -> W {
        let (mut sign, mut carry, mut bit) = (W::zero(), !W::zero(), !W::zero());
        for (place, plane) in number.iter().enumerate() {
            if let Some(plane) = other.get(place) {
                bit = !self.get::<W>(plane);
            }
            (sign, carry) = self.get::<W>(plane).add_bits(bit, carry);
        }
        !sign
    }

    /// Takes `other`'s value in these lanes.
    #[inline(always)]
    pub fn take<W: Word>(self, number: &mut [Plane], other: &[Plane], lanes: W) {
        for (plane, other) in number.iter_mut().zip(other) {
            self.set(plane, lanes.select(self.get(other), self.get(plane)));
        }
    }
}
