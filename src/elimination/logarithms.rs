//! An exponential and a logarithm without branches or calls, so that loops over them vectorise.
//!
//! They use only sums, products and quotients, so every instruction set gives the same bits. Both are good to 1e-15.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

use crate::formula::exact::Wide;

/// Adding it rounds to a whole number, which then stands in the low bits.
const ROUNDER: f64 = 6_755_399_441_055_744.0;
/// The first bits of ln 2, whose small multiples are exact, and the rest.
const LN_2_HIGH: f64 = f64::from_bits(0x3FE6_2E42_FEE0_0000);
const LN_2_LOW: f64 = 1.908_214_929_270_587_7e-10;
const LEAST_EXPONENT: f64 = -708.0;

/// For `x` up to 709. It is 0 below -708, and for NaN, which is what 0 / 0 gives in logarithms.
#[inline(always)]
pub fn exp(x: f64) -> f64 {
    let rounded = x * LOG2_E + ROUNDER;
    let twos = rounded - ROUNDER;
    let r = x - twos * LN_2_HIGH - twos * LN_2_LOW;
    let (r2, r4) = (r * r, r * r * (r * r));
    let low = 1.0 + r + r2 * (1.0 / 2.0 + r * (1.0 / 6.0));
    let middle = 1.0 / 24.0 + r * (1.0 / 120.0) + r2 * (1.0 / 720.0 + r * (1.0 / 5040.0));
    let high = 1.0 / 40_320.0 + r * (1.0 / 362_880.0) + r2 * (1.0 / 3_628_800.0 + r * (1.0 / 39_916_800.0));
    let series = low + r4 * (middle + r4 * (high + r4 * (1.0 / 479_001_600.0)));
    let scale = f64::from_bits(rounded.to_bits().wrapping_add(1023) << 52);
    if x >= LEAST_EXPONENT { series * scale } else { 0.0 }
}

/// For finite `x`. It is minus infinity below the least normal double.
#[inline(always)]
pub fn ln(x: f64) -> f64 {
    let biased = x.to_bits().wrapping_add(1.0_f64.to_bits() - FRAC_1_SQRT_2.to_bits()) >> 52;
    let twos = f64::from_bits(ROUNDER.to_bits() + biased) - (ROUNDER + 1023.0);
    let near_one = f64::from_bits(x.to_bits().wrapping_sub(biased.wrapping_sub(1023) << 52));
    let s = (near_one - 1.0) / (near_one + 1.0);
    let z = s * s;
    let (z2, z4) = (z * z, z * z * (z * z));
    let low = 2.0 + z * (2.0 / 3.0) + z2 * (2.0 / 5.0 + z * (2.0 / 7.0));
    let high = 2.0 / 9.0 + z * (2.0 / 11.0) + z2 * (2.0 / 13.0 + z * (2.0 / 15.0));
    let series = s * (low + z4 * (high + z4 * (2.0 / 17.0)));
    if x >= f64::MIN_POSITIVE { twos * LN_2 + series } else { f64::NEG_INFINITY }
}

pub fn ln_wide(value: Wide) -> f64 {
    let (digits, exponent) = value.parts();
    ln(digits as f64 / (1_u64 << 63) as f64) + (exponent + 63) as f64 * LN_2
}

/// The least power of two that is above `value`.
pub fn bits(value: Wide) -> i64 {
    value.parts().1 + i64::from(u64::BITS)
}

/// Unlike `f64::max` it is one instruction. It gives `b` if either is NaN.
#[inline(always)]
pub fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// Folds in eight lanes, which the compiler may not do by itself to floating numbers.
#[inline(always)]
pub fn fold(values: &[f64], start: f64, combine: impl Fn(f64, f64) -> f64) -> f64 {
    let (blocks, rest) = values.as_chunks::<8>();
    let mut lanes = [start; 8];
    for block in blocks {
        for (lane, &value) in lanes.iter_mut().zip(block) {
            *lane = combine(value, *lane);
        }
    }
    lanes.iter().chain(rest).fold(start, |result, &value| combine(value, result))
}
