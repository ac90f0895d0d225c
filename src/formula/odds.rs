//! The weights of a formula's literals.

use num_bigint::{BigInt, Sign};

/// For each variable, what it weighs when false and when true. Neither is 0. Any common scale is left to the caller.
pub type Odds = [[BigInt; 2]];

pub fn is_signed(odds: &Odds) -> bool {
    odds.as_flattened().iter().any(|weight| weight.sign() == Sign::Minus)
}
