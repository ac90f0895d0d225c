//! Integers of any size, which cost no allocation while they fit 64 bits.

use std::cmp::Ordering;
use std::ops::{Add, AddAssign, Mul, Neg, Sub};

use num_bigint::{BigInt, Sign};
use num_integer::Integer;

/// `Big` never holds what `Small` could, so that equal numbers look equal. `Small` never holds `i64::MIN`, so that
/// it can always be negated and divided.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Whole {
    Small(i64),
    Big(Box<BigInt>),
}

use Whole::{Big, Small};

impl Whole {
    pub const ZERO: Self = Small(0);
    pub const ONE: Self = Small(1);

    pub fn power_of_ten(exponent: u32) -> Self {
        10_i64.checked_pow(exponent).map_or_else(|| BigInt::from(10).pow(exponent).into(), Small)
    }

    pub fn to_big(&self) -> BigInt {
        match self {
            Small(small) => (*small).into(),
            Big(big) => (**big).clone(),
        }
    }

    #[inline]
    pub fn signum(&self) -> i64 {
        match self {
            Small(small) => small.signum(),
            Big(big) if big.sign() == Sign::Minus => -1,
            Big(_) => 1,
        }
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self, Small(0))
    }

    #[inline]
    pub fn abs(&self) -> Self {
        if self.signum() < 0 { -self } else { self.clone() }
    }

    /// How many bits its magnitude has.
    pub fn bits(&self) -> u64 {
        match self {
            Small(small) => (64 - small.unsigned_abs().leading_zeros()).into(),
            Big(big) => big.bits(),
        }
    }

    #[inline]
    pub fn gcd(&self, other: &Self) -> Self {
        self.combine(other, |a, b| Some(if a == 1 { 1 } else { a.gcd(&b) }), |a, b| a.gcd(&b))
    }

    pub fn div_floor(&self, divisor: &Self) -> Self {
        self.combine(divisor, |a, b| Some(Integer::div_floor(&a, &b)), |a, b| a.div_floor(&b))
    }

    pub fn div_ceil(&self, divisor: &Self) -> Self {
        -&(-self).div_floor(divisor)
    }

    pub fn mod_floor(&self, modulus: &Self) -> Self {
        self - &(&self.div_floor(modulus) * modulus)
    }

    /// None unless they are coprime.
    pub fn inverse_modulo(&self, modulus: &Self) -> Option<Self> {
        self.to_big().modinv(&modulus.to_big()).map(Self::from)
    }

    #[inline]
    fn combine(
        &self,
        other: &Self,
        small: impl Fn(i64, i64) -> Option<i64>,
        big: fn(BigInt, BigInt) -> BigInt,
    ) -> Self {
        if let (Small(a), Small(b)) = (self, other)
            && let Some(result) = small(*a, *b)
            && result != i64::MIN
        {
            return Small(result);
        }
        self.combine_big(other, big)
    }

    #[cold]
    fn combine_big(&self, other: &Self, big: fn(BigInt, BigInt) -> BigInt) -> Self {
        big(self.to_big(), other.to_big()).into()
    }
}

impl From<BigInt> for Whole {
    fn from(big: BigInt) -> Self {
        i64::try_from(&big).ok().filter(|&small| small != i64::MIN).map_or_else(|| Big(Box::new(big)), Small)
    }
}

impl From<i64> for Whole {
    #[inline]
    fn from(small: i64) -> Self {
        if small == i64::MIN { Big(Box::new(small.into())) } else { Small(small) }
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $checked:ident) => {
        impl $name for &Whole {
            type Output = Whole;

            #[inline]
            fn $method(self, other: Self) -> Whole {
                self.combine(other, i64::$checked, <BigInt as $name>::$method)
            }
        }
    };
}

operator!(Add, add, checked_add);
operator!(Sub, sub, checked_sub);
operator!(Mul, mul, checked_mul);

impl AddAssign<&Whole> for Whole {
    #[inline]
    fn add_assign(&mut self, other: &Self) {
        *self = &*self + other;
    }
}

impl Neg for &Whole {
    type Output = Whole;

    #[inline]
    fn neg(self) -> Whole {
        &Whole::ZERO - self
    }
}

impl Ord for Whole {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Small(a), Small(b)) => a.cmp(b),
            (Big(a), Big(b)) => a.cmp(b),
            (Big(_), Small(_)) => self.signum().cmp(&0),
            (Small(_), Big(_)) => 0.cmp(&other.signum()),
        }
    }
}

impl PartialOrd for Whole {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_big_integers_around_the_edges_of_a_word() {
        let sizes =
            [0, 1, 32, 62, 63, 64, 90].into_iter().flat_map(|bits| (-1..=1).map(move |gap| (1_i128 << bits) + gap));
        let numbers: Vec<BigInt> = sizes.flat_map(|size| [size.into(), (-size).into()]).collect();
        for (a, b) in numbers.iter().flat_map(|a| numbers.iter().map(move |b| (a, b))) {
            let (x, y) = (&Whole::from(a.clone()), &Whole::from(b.clone()));
            assert_eq!([x + y, x - y, x * y, x.gcd(y)], [a + b, a - b, a * b, a.gcd(b)].map(Whole::from));
            assert_eq!((x.cmp(y), x.bits()), (a.cmp(b), a.bits()));
            if !y.is_zero() {
                let expected = [a.div_floor(b), a.div_ceil(b), a.mod_floor(b)].map(Whole::from);
                assert_eq!([x.div_floor(y), x.div_ceil(y), x.mod_floor(y)], expected);
            }
        }
    }
}
