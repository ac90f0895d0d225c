//! A linear system as it is given: whole numbers of any size, and limits that may be open.

use super::whole::Whole;

/// The whole numbers from `low` to `high`. None is no limit.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Interval {
    pub low: Option<Whole>,
    pub high: Option<Whole>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Term {
    pub variable: usize,
    pub factor: Whole,
}

/// The terms name distinct variables, and none is zero.
#[derive(Debug, Clone, Default)]
pub struct Constraint {
    pub terms: Vec<Term>,
    pub limits: Interval,
}

#[derive(Debug, Clone, Default)]
pub struct Model {
    pub rows: Vec<Constraint>,
    pub bounds: Vec<Interval>,
}

impl Interval {
    pub const BINARY: Self = Self::between(Whole::ZERO, Whole::ONE);

    pub const fn between(low: Whole, high: Whole) -> Self {
        Self { low: Some(low), high: Some(high) }
    }

    #[inline]
    pub fn ends(&self) -> Option<(&Whole, &Whole)> {
        self.low.as_ref().zip(self.high.as_ref())
    }

    pub fn is_empty(&self) -> bool {
        self.ends().is_some_and(|(low, high)| low > high)
    }

    #[inline]
    pub fn only_value(&self) -> Option<&Whole> {
        self.ends().and_then(|(low, high)| (low == high).then_some(low))
    }

    pub fn intersection(&self, other: &Self) -> Self {
        Self {
            low: self.low.iter().chain(&other.low).max().cloned(),
            high: self.high.iter().chain(&other.high).min().cloned(),
        }
    }

    pub fn shifted(&self, offset: &Whole) -> Self {
        let shift = |end: &Option<Whole>| end.as_ref().map(|end| end + offset);
        Self { low: shift(&self.low), high: shift(&self.high) }
    }

    /// The limits of factor × x.
    #[inline]
    pub fn scaled(&self, factor: &Whole) -> Self {
        let (low, high) = self.ordered_by(factor);
        Self { low: low.map(|end| end * factor), high: high.map(|end| end * factor) }
    }

    /// The whole x for which divisor × x is within these limits.
    pub fn divided(&self, divisor: &Whole) -> Self {
        let (low, high) = self.ordered_by(divisor);
        Self { low: low.map(|end| end.div_ceil(divisor)), high: high.map(|end| end.div_floor(divisor)) }
    }

    #[inline]
    fn ordered_by(&self, sign: &Whole) -> (Option<&Whole>, Option<&Whole>) {
        let (low, high) = (self.low.as_ref(), self.high.as_ref());
        if sign.signum() > 0 { (low, high) } else { (high, low) }
    }
}

impl Constraint {
    pub fn divide_out_gcd(&mut self) {
        let divisor = self.terms.iter().fold(Whole::ZERO, |divisor, term| divisor.gcd(&term.factor));
        if divisor > Whole::ONE {
            self.terms.iter_mut().for_each(|term| term.factor = term.factor.div_floor(&divisor));
            self.limits = self.limits.divided(&divisor);
        }
    }

    /// The least and the greatest sum within the bounds.
    pub fn reach(&self, bounds: &[Interval]) -> Interval {
        let mut reach = Interval::between(Whole::ZERO, Whole::ZERO);
        for Term { variable, factor } in &self.terms {
            let (low, high) = bounds[*variable].ordered_by(factor);
            for (sum, end) in [(&mut reach.low, low), (&mut reach.high, high)] {
                match (sum.as_mut(), end) {
                    (Some(sum), Some(end)) => *sum += &(end * factor),
                    _ => *sum = None,
                }
            }
        }
        reach
    }

    pub fn largest_factor(&self) -> Whole {
        self.terms.iter().map(|term| term.factor.abs()).max().unwrap_or(Whole::ZERO)
    }
}
