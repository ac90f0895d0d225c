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
    pub rounding: Option<Rounding>,
}

/// A number has so many figures that its writer may have rounded it, to a unit of 10^-place.
#[derive(Debug, Clone, Copy)]
pub struct Rounding {
    /// It has more than anybody would type or measure.
    pub is_long: bool,
    pub place: u16,
}

impl Rounding {
    /// Fewer places may be a price or a measurement, however many figures stand before the point.
    pub const FINE_PLACE: u16 = 6;

    /// That of a sum, which is as coarse as its coarser term.
    fn with(self, other: Self) -> Self {
        if self.place.min(other.place) >= Self::FINE_PLACE {
            return Self { is_long: self.is_long || other.is_long, place: self.place.min(other.place) };
        }
        std::cmp::min_by_key(self, other, |rounding| (!rounding.is_long, rounding.place))
    }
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
        Self { digits, places: 0, rounding: None }
    }

    pub fn new(digits: i64, places: u32) -> Self {
        Self { digits: digits.into(), places, rounding: None }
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
        let digits = &digits * &Whole::power_of_ten(scale.max(0) as u32);
        Ok(Self { digits, places: (-scale).max(0) as u32, rounding: None })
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
        Self { digits: -&self.digits, ..*self }
    }

    #[inline]
    pub fn signed(self, is_negative: bool) -> Self {
        if is_negative { self.negated() } else { self }
    }

    pub fn abs(&self) -> Self {
        Self { digits: self.digits.abs(), ..*self }
    }

    pub fn plus(&self, other: &Self) -> Self {
        let places = self.places.max(other.places);
        let rounding = self.rounding.into_iter().chain(other.rounding).reduce(Rounding::with);
        Self { digits: &self.scaled(places) + &other.scaled(places), places, rounding }
    }

    pub fn times(&self, other: &Self) -> Self {
        Self { digits: &self.digits * &other.digits, places: self.places + other.places, rounding: None }
    }

    pub fn figures(&self) -> usize {
        match &self.digits {
            Whole::Small(small) => small.unsigned_abs().checked_ilog10().map_or(0, |log| log as usize + 1),
            Whole::Big(big) => big.magnitude().to_string().len(),
        }
    }

    pub fn to_f64(&self) -> f64 {
        match self.digits {
            // Both are exact, so the quotient is rounded once.
            Whole::Small(small) if self.digits.bits() <= 53 && self.places <= 18 => {
                small as f64 / 10_i64.pow(self.places) as f64
            }
            _ => format!("{}e-{}", self.digits.to_big(), self.places).parse().expect("it is a number"),
        }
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
