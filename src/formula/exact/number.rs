//! What the exact counters add and multiply: whole numbers, or floating ones with an exponent of any size.

use num_bigint::{BigInt, Sign};
use num_traits::Float;

/// The default is 0.
pub trait Number: Clone + Default + Send + Sync {
    fn of(whole: &BigInt) -> Self;
    fn small(whole: u32) -> Self;
    fn power_of_two(exponent: usize) -> Self;
    fn is_zero(&self) -> bool;
    fn add(&mut self, other: &Self);
    fn multiply(&mut self, other: &Self);
    /// The 64-bit words that it takes.
    fn words(&self) -> usize;
    fn write(&self, bytes: &mut Vec<u8>);
    fn read(bytes: &[u8]) -> Self;
    /// Two whole numbers in the ratio of this one to `total`, in as many words each, the highest first.
    fn share_of(&self, total: &Self) -> impl Iterator<Item = u64>;
    /// A whole number, and the power of two that multiplies it.
    fn into_parts(self) -> (BigInt, i64);
}

impl Number for BigInt {
    fn of(whole: &BigInt) -> Self {
        whole.clone()
    }

    fn small(whole: u32) -> Self {
        whole.into()
    }

    fn power_of_two(exponent: usize) -> Self {
        Self::small(1) << exponent
    }

    fn is_zero(&self) -> bool {
        self.sign() == Sign::NoSign
    }

    fn add(&mut self, other: &Self) {
        *self += other;
    }

    fn multiply(&mut self, other: &Self) {
        *self *= other;
    }

    fn words(&self) -> usize {
        self.iter_u64_digits().len()
    }

    fn write(&self, bytes: &mut Vec<u8>) {
        bytes.push(u8::from(self.sign() == Sign::Minus));
        self.iter_u32_digits().for_each(|digit| bytes.extend(digit.to_le_bytes()));
    }

    fn read(bytes: &[u8]) -> Self {
        Self::from_bytes_le(if bytes[0] == 0 { Sign::Plus } else { Sign::Minus }, &bytes[1..])
    }

    fn share_of(&self, total: &Self) -> impl Iterator<Item = u64> {
        let padding = std::iter::repeat_n(0, total.words() - self.words());
        padding.chain(self.iter_u64_digits().rev()).chain(total.iter_u64_digits().rev())
    }

    fn into_parts(self) -> (BigInt, i64) {
        (self, 0)
    }
}

/// `digits` × 2^`exponent`, never negative. Nothing cancels, so each variable adds a few times 2^-64 to the error.
#[derive(Debug, Clone, Copy, Default)]
pub struct Wide {
    /// Its top bit is set, unless it is 0.
    digits: u64,
    exponent: i64,
}

impl Wide {
    #[inline]
    fn rounded(digits: u128, exponent: i64) -> Self {
        if digits == 0 {
            return Self::default();
        }
        let shift = digits.leading_zeros();
        let (high, half) = ((digits << shift >> 64) as u64, (digits << shift >> 63) as u64 & 1);
        Self { digits: high.saturating_add(half), exponent: exponent + 64 - i64::from(shift) }
    }

    /// `value` must be finite and not negative.
    pub fn of_double(value: f64) -> Self {
        let (digits, exponent, _) = Float::integer_decode(value);
        Self::rounded(digits.into(), exponent.into())
    }

    /// The digits, and the power of two that multiplies them.
    pub fn parts(self) -> (u64, i64) {
        (self.digits, self.exponent)
    }

    /// It is 0 if this is. Otherwise `below` must not be.
    pub fn over(self, below: Self) -> Self {
        let digits = (u128::from(self.digits) << 64).checked_div(below.digits.into());
        Self::rounded(digits.unwrap_or(0), self.exponent - below.exponent - 64)
    }

    /// It must not be too large. What is too small becomes the least normal double, so that only 0 gives 0.
    pub fn to_double(self) -> f64 {
        let power = f64::from_bits(((self.exponent + 63 + 1023).clamp(0, 2046) as u64) << 52);
        if self.is_zero() { 0.0 } else { (self.digits as f64 / (1u64 << 63) as f64 * power).max(f64::MIN_POSITIVE) }
    }

    /// Times 2^`power`.
    pub fn shifted(self, power: i64) -> Self {
        Self { exponent: self.exponent + power, ..self }
    }
}

impl Number for Wide {
    fn of(whole: &BigInt) -> Self {
        let dropped = whole.bits().saturating_sub(128);
        let kept = whole.magnitude() >> dropped;
        Self::rounded(kept.iter_u64_digits().rev().fold(0, |high, word| high << 64 | u128::from(word)), dropped as i64)
    }

    fn small(whole: u32) -> Self {
        Self::rounded(whole.into(), 0)
    }

    fn power_of_two(exponent: usize) -> Self {
        Self::rounded(1, exponent as i64)
    }

    fn is_zero(&self) -> bool {
        self.digits == 0
    }

    #[inline]
    fn add(&mut self, other: &Self) {
        let is_larger = other.is_zero() || (!self.is_zero() && self.exponent >= other.exponent);
        let (large, small) = if is_larger { (*self, *other) } else { (*other, *self) };
        let gap = (large.exponent - small.exponent).clamp(0, 127);
        *self = Self::rounded(
            (u128::from(large.digits) << 63) + (u128::from(small.digits) << 63 >> gap),
            large.exponent - 63,
        );
    }

    #[inline]
    fn multiply(&mut self, other: &Self) {
        *self = Self::rounded(u128::from(self.digits) * u128::from(other.digits), self.exponent + other.exponent);
    }

    fn words(&self) -> usize {
        1
    }

    fn write(&self, bytes: &mut Vec<u8>) {
        bytes.extend([self.digits.to_le_bytes(), self.exponent.to_le_bytes()].as_flattened());
    }

    fn read(bytes: &[u8]) -> Self {
        let words = bytes.as_chunks().0;
        Self { digits: u64::from_le_bytes(words[0]), exponent: i64::from_le_bytes(words[1]) }
    }

    fn share_of(&self, total: &Self) -> impl Iterator<Item = u64> {
        [(u128::from(self.digits) >> (total.exponent - self.exponent).clamp(0, 64)) as u64, total.digits].into_iter()
    }

    fn into_parts(self) -> (BigInt, i64) {
        (self.digits.into(), self.exponent)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded_cases(200))]

        #[test]
        fn wide_numbers_follow_whole_ones(terms in prop::collection::vec((any::<u128>(), 0..300usize, any::<bool>()), 1..40)) {
            let (mut whole, mut wide) = (BigInt::small(0), Wide::small(0));
            for (digits, shift, adds) in terms {
                let term = BigInt::from(digits) << shift >> 130;
                if adds { whole.add(&term) } else { whole.multiply(&term) }
                if adds { wide.add(&Wide::of(&term)) } else { wide.multiply(&Wide::of(&term)) }
            }
            let (digits, exponent) = wide.into_parts();
            let error = (digits << (exponent + 64)) - (&whole << 64u8);
            prop_assert!(error.magnitude() <= &(whole.magnitude() * 160u8));
        }
    }
}
