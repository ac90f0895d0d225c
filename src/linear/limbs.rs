//! Natural numbers as slices of 64-bit limbs, lowest first, so that a table of millions is one allocation.
//! Arithmetic wraps at the length of the slice that it changes.

use std::cmp::Ordering;

use num_bigint::BigUint;
use rand::{Rng, RngExt};

/// `target += source × factor`.
#[inline]
pub fn add_multiple(target: &mut [u64], source: &[u64], factor: u64) {
    let mut carry = 0;
    for (place, limb) in target.iter_mut().enumerate() {
        carry += u128::from(*limb) + u128::from(limb_at(source, place)) * u128::from(factor);
        *limb = carry as u64;
        carry >>= 64;
    }
}

#[inline]
pub fn add(target: &mut [u64], source: &[u64]) {
    let mut carry = 0;
    for (limb, &other) in target.iter_mut().zip(source) {
        carry += u128::from(*limb) + u128::from(other);
        *limb = carry as u64;
        carry >>= 64;
    }
}

#[inline]
pub fn subtract(target: &mut [u64], source: &[u64]) {
    let mut borrow = 0;
    for (place, limb) in target.iter_mut().enumerate() {
        borrow += i128::from(*limb) - i128::from(limb_at(source, place));
        *limb = borrow as u64;
        borrow >>= 64;
    }
}

/// Leaves the quotient, and returns the remainder.
pub fn divide(number: &mut [u64], divisor: u64) -> u64 {
    number.iter_mut().rev().fold(0, |remainder, limb| {
        let value = u128::from(remainder) << 64 | u128::from(*limb);
        *limb = (value / u128::from(divisor)) as u64;
        (value % u128::from(divisor)) as u64
    })
}

pub fn compare(left: &[u64], right: &[u64]) -> Ordering {
    let places = (0..left.len().max(right.len())).rev();
    let mut orders = places.map(|place| limb_at(left, place).cmp(&limb_at(right, place)));
    orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
}

pub fn bits(number: &[u64]) -> usize {
    number.iter().rposition(|&limb| limb != 0).map_or(0, |top| 64 * top + number[top].ilog2() as usize + 1)
}

/// Uniform below `bound`, which is positive.
pub fn random_below(bound: &[u64], rng: &mut impl Rng) -> Vec<u64> {
    let width = bits(bound);
    let mut number = vec![0; width.div_ceil(64)];
    loop {
        number.fill_with(|| rng.random());
        number[(width - 1) / 64] >>= width.next_multiple_of(64) - width;
        if compare(&number, bound).is_lt() {
            return number;
        }
    }
}

pub fn to_big(number: &[u64]) -> BigUint {
    BigUint::new(number.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]).collect())
}

#[inline]
fn limb_at(number: &[u64], place: usize) -> u64 {
    number.get(place).copied().unwrap_or(0)
}
