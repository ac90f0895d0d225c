//! How much a rotation of counts moves. Each *leg* is one row's two counts: the one that gives, and the one that takes.

use std::sync::LazyLock;

use rand::RngExt;
use statrs::function::factorial::ln_factorial;

use crate::walks::Stream;

/// A mirror's amount is up to this far off, so that rounding leaves a way back.
const JITTER: u64 = 2;

#[inline]
pub fn log_factorial(n: u64) -> f64 {
    static SMALL: LazyLock<Vec<f64>> = LazyLock::new(|| (0..1 << 14).map(ln_factorial).collect());
    SMALL.get(n as usize).copied().unwrap_or_else(|| ln_factorial(n))
}

/// Of the ways to shuffle the individuals into the table, once this amount has moved, and up to a constant.
#[inline]
pub fn log_ways(legs: &[[u64; 2]], amount: u64) -> f64 {
    -legs.iter().map(|&[gives, takes]| log_factorial(gives - amount) + log_factorial(takes + amount)).sum::<f64>()
}

/// The least that any leg has to give.
#[inline]
pub fn spare(legs: &[[u64; 2]]) -> u64 {
    legs.iter().map(|leg| leg[0]).min().unwrap_or(0)
}

/// Of any order of magnitude up to 2 to the power of `magnitude`.
#[inline]
pub fn any_size(magnitude: u32, rng: &mut Stream) -> u64 {
    let ceiling = 1u64 << rng.random_range(0..=magnitude);
    rng.random_range(1..=ceiling)
}

/// A leap over the likeliest table, to one as unlikely as this. A tail of chi-square surrounds that table, and small
/// steps would go round it slowly, or not at all. It is offered only if the leap back would be, and so is symmetric.
pub fn mirrored(legs: &mut [[u64; 2]], rng: &mut Stream) -> Option<u64> {
    let amount = (mirror(legs) + rng.random_range(0..=2 * JITTER)).checked_sub(JITTER)?;
    if amount > spare(legs) {
        return None;
    }
    let turn = |legs: &mut [[u64; 2]]| legs.iter_mut().for_each(|leg| *leg = [leg[1] + amount, leg[0] - amount]);
    turn(legs);
    let back = mirror(legs);
    turn(legs);
    (back.abs_diff(amount) <= JITTER).then_some(amount)
}

/// The most that can move and leave the table as likely. The logarithm of the ways is concave, so bisection finds it.
fn mirror(legs: &[[u64; 2]]) -> u64 {
    let (now, mut low, mut high) = (log_ways(legs, 0), 0, spare(legs));
    while low < high {
        let middle = (low + high).div_ceil(2);
        if log_ways(legs, middle) >= now {
            low = middle;
        } else {
            high = middle - 1;
        }
    }
    low
}
