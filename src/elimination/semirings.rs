//! The arithmetics that tables are multiplied and summed in. Each is written so that a loop over it vectorises.

use num_bigint::BigInt;

use crate::formula::exact::{Number, Wide};

pub trait Times: Copy + Sync {
    type Value: Copy + Default + Send + Sync;

    fn times(self, a: Self::Value, b: Self::Value) -> Self::Value;
}

/// The default value is 0.
pub trait Semiring: Times {
    fn plus(self, a: Self::Value, b: Self::Value) -> Self::Value;
}

#[derive(Clone, Copy)]
pub struct Doubles;

impl Times for Doubles {
    type Value = f64;

    #[inline(always)]
    fn times(self, a: f64, b: f64) -> f64 {
        a * b
    }
}

impl Semiring for Doubles {
    #[inline(always)]
    fn plus(self, a: f64, b: f64) -> f64 {
        a + b
    }
}

#[derive(Clone, Copy)]
pub struct Logs;

impl Times for Logs {
    type Value = f64;

    #[inline(always)]
    fn times(self, a: f64, b: f64) -> f64 {
        a + b
    }
}

/// With an exponent for each value, so that nothing can underflow. It alone does not vectorise.
#[derive(Clone, Copy)]
pub struct Wides;

impl Times for Wides {
    type Value = Wide;

    #[inline(always)]
    fn times(self, mut a: Wide, b: Wide) -> Wide {
        a.multiply(&b);
        a
    }
}

impl Semiring for Wides {
    #[inline(always)]
    fn plus(self, mut a: Wide, b: Wide) -> Wide {
        a.add(&b);
        a
    }
}

/// Whole numbers modulo a prime below 2^31, each kept times 2^32 (Montgomery, 1985).
#[derive(Clone, Copy)]
pub struct Residues {
    pub prime: u32,
    /// Of the prime, modulo 2^32, and negated.
    inverse: u32,
}

impl Residues {
    /// Each of the first ten million primes holds more than this.
    pub const BITS: f64 = 30.8;

    /// For the largest prime below `bound`.
    pub fn below(bound: u32) -> Self {
        let prime = (3..bound).rev().find(|&number| is_prime(number)).expect("there are millions");
        // Each of Newton's steps doubles the bits that are right.
        let inverse = (0..4).fold(prime, |x, _| x.wrapping_mul(2_u32.wrapping_sub(prime.wrapping_mul(x))));
        Self { prime, inverse: inverse.wrapping_neg() }
    }

    /// `whole` must be a whole number.
    pub fn of(self, whole: Wide) -> u32 {
        let (digits, exponent) = whole.parts();
        let prime = u64::from(self.prime);
        let low = digits.checked_shr((-exponent).clamp(0, 64) as u32).unwrap_or(0) % prime;
        ((((low * power(2, exponent.max(0) as u64, prime)) % prime) << 32) % prime) as u32
    }

    /// The least number that is `known` modulo `modulus`, and `value` here.
    pub fn lift(self, known: &BigInt, modulus: &BigInt, value: u32) -> BigInt {
        let prime = u64::from(self.prime);
        let reduced = |number: &BigInt| (number % prime).iter_u64_digits().next().unwrap_or(0);
        let gap = u64::from(self.times(value, 1)) + prime - reduced(known);
        known + modulus * (gap * power(reduced(modulus), prime - 2, prime) % prime)
    }

    #[inline(always)]
    fn reduced(self, value: u32) -> u32 {
        value.min(value.wrapping_sub(self.prime))
    }
}

impl Times for Residues {
    type Value = u32;

    #[inline(always)]
    fn times(self, a: u32, b: u32) -> u32 {
        let product = u64::from(a) * u64::from(b);
        let multiple = u64::from((product as u32).wrapping_mul(self.inverse)) * u64::from(self.prime);
        self.reduced(((product + multiple) >> 32) as u32)
    }
}

impl Semiring for Residues {
    #[inline(always)]
    fn plus(self, a: u32, b: u32) -> u32 {
        self.reduced(a + b)
    }
}

fn power(base: u64, exponent: u64, modulus: u64) -> u64 {
    (0..u64::BITS - exponent.leading_zeros()).rev().fold(1, |result, bit| {
        let square = result * result % modulus;
        if exponent >> bit & 1 == 1 { square * base % modulus } else { square }
    })
}

fn is_prime(number: u32) -> bool {
    number % 2 == 1 && (3..=number.isqrt()).step_by(2).all(|divisor| !number.is_multiple_of(divisor))
}
