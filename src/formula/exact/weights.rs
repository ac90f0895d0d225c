//! The weights of literals, in the numbers that a counter works with.

use super::number::Number;
use crate::formula::clauses::Literal;
use crate::formula::odds::Odds;

/// By variable: false, true, and their sum. `None` where both are 1. It is empty in a plain count.
pub struct Weights<N>(Vec<Option<[N; 3]>>);

impl<N: Number> Weights<N> {
    pub fn new(odds: Option<&Odds>) -> Self {
        let one = 1.into();
        let convert =
            |[low, high]: &[_; 2]| (*low != one || *high != one).then(|| [low, high, &(low + high)].map(N::of));
        Self(odds.unwrap_or_default().iter().map(convert).collect())
    }

    pub fn is_plain(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn of(&self, literal: Literal) -> Option<&N> {
        Some(&self.0.get(literal.variable())?.as_ref()?[usize::from(literal.value())])
    }

    #[inline]
    pub fn of_either(&self, variable: u32) -> Option<&N> {
        Some(&self.0.get(variable as usize)?.as_ref()?[2])
    }
}
