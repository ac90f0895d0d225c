//! Decimal numbers, held exactly.

use std::cmp::Ordering;

use num_bigint::BigInt;

use super::refusal::{Outcome, refuse};
use crate::linear::whole::Whole;
use crate::wording::grouped;

/// digits / 10^places
#[derive(Debug, Clone)]
pub struct Decimal {
    digits: Whole,
    pub places: u32,
}

/// How many bytes at the start of `text` are a number without a sign, such as 1.5e-3.
#[inline]
pub fn length(text: &[u8], exponent_marks: &[u8]) -> usize {
    let digits_end = |start: usize| start + text[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let point = digits_end(0);
    let end = if text.get(point) == Some(&b'.') { digits_end(point + 1) } else { point };
    if point == 0 && end <= 1 {
        return 0;
    }
    if !text.get(end).is_some_and(|mark| exponent_marks.contains(mark)) {
        return end;
    }
    let start = end + 1 + usize::from(matches!(text.get(end + 1), Some(b'+' | b'-')));
    if digits_end(start) > start { digits_end(start) } else { end }
}

impl Decimal {
    pub const ZERO: Self = Self::whole(Whole::ZERO);
    pub const ONE: Self = Self::whole(Whole::ONE);

    pub const fn whole(digits: Whole) -> Self {
        Self { digits, places: 0 }
    }

    /// `text` is all one number, by `length`.
    #[inline]
    pub fn parse(text: &[u8], most_digits: usize) -> Outcome<Self> {
        if text.len() <= 18 && text.iter().all(u8::is_ascii_digit) {
            return Ok(Self::whole(small(text)));
        }
        let too_long = || refuse(format!("a number has more than the limit of {} digits", grouped(most_digits)));
        if text.len() > most_digits + 1 {
            return too_long();
        }
        let (mantissa, exponent) = text.split_at(text.iter().position(u8::is_ascii_alphabetic).unwrap_or(text.len()));
        let exponent = exponent.get(1..).map_or(Ok(0), |digits| String::from_utf8_lossy(digits).parse::<i32>());
        let Ok(exponent) = exponent else { return too_long() };
        let point = mantissa.iter().position(|&byte| byte == b'.').unwrap_or(mantissa.len());
        let mut digits: Vec<u8> = mantissa.iter().copied().filter(u8::is_ascii_digit).collect();
        let Some(first) = digits.iter().position(|&digit| digit != b'0') else { return Ok(Self::ZERO) };
        while digits.pop_if(|digit| *digit == b'0').is_some() {}
        let scale = i64::from(exponent) + point as i64 - digits.len() as i64;
        let digits = &digits[first..];
        if (scale + digits.len() as i64).max(1 - scale) > most_digits as i64 {
            return too_long();
        }
        let big = || BigInt::parse_bytes(digits, 10).expect("they are digits").into();
        let digits = if digits.len() <= 18 { small(digits) } else { big() };
        Ok(Self { digits: &digits * &Whole::power_of_ten(scale.max(0) as u32), places: (-scale).max(0) as u32 })
    }

    /// If this fraction is a double printed in full, as 0.1 is by 0.10000000000000001: that double's shortest form.
    pub fn shortest_form(&self) -> Option<Self> {
        if self.places == 0 || self.digits < Whole::Small(10_i64.pow(15)) {
            return None;
        }
        let digits = self.digits.to_big().to_string();
        let double = format!("{digits}e-{}", self.places).parse().ok().filter(|double: &f64| double.is_normal())?;
        let parsed = |text: String| Self::parse(text.as_bytes(), usize::from(u16::MAX)).ok();
        let is_printed = parsed(format!("{double:.*e}", digits.len() - 1))? == *self;
        parsed(format!("{double:e}")).filter(|shortest| is_printed && shortest != self)
    }

    /// The number times 10^places, which must be at least its own.
    #[inline]
    pub fn scaled(&self, places: u32) -> Whole {
        &self.digits * &Whole::power_of_ten(places - self.places)
    }

    pub fn floor(&self, places: u32) -> Whole {
        let finer = places.max(self.places);
        self.scaled(finer).div_floor(&Whole::power_of_ten(finer - places))
    }

    pub fn ceil(&self, places: u32) -> Whole {
        -&self.negated().floor(places)
    }

    pub fn signum(&self) -> i64 {
        self.digits.signum()
    }

    pub fn negated(&self) -> Self {
        Self { digits: -&self.digits, places: self.places }
    }

    #[inline]
    pub fn signed(self, is_negative: bool) -> Self {
        if is_negative { self.negated() } else { self }
    }

    pub fn abs(&self) -> Self {
        Self { digits: self.digits.abs(), places: self.places }
    }

    pub fn plus(&self, other: &Self) -> Self {
        let places = self.places.max(other.places);
        Self { digits: &self.scaled(places) + &other.scaled(places), places }
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    pub fn reaches_power_of_ten(&self, exponent: u32) -> bool {
        self.digits.bits() > 3 * u64::from(exponent) && self.digits.abs() >= Whole::power_of_ten(exponent + self.places)
    }
}

#[inline]
fn small(digits: &[u8]) -> Whole {
    Whole::Small(digits.iter().fold(0, |number, digit| 10 * number + i64::from(digit - b'0')))
}

impl PartialEq for Decimal {
    fn eq(&self, other: &Self) -> bool {
        self.minus(other).signum() == 0
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.minus(other).signum().cmp(&0))
    }
}
