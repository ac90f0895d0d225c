//! The masses of the two sides of a decision, in each lane, and the choice between them.
//!
//! Their logarithms are in bits, and in fixed point, where sums are exact and a register holds many.
#![allow(clippy::needless_range_loop)]

use std::f64::consts::LN_2;

use super::masses::{Masses, PerLane};
use crate::bits::{LANES, Plane, Word};

/// No sum goes past ±2^this.
const RANGE_DIGITS: i32 = 28;
const MOST_FRACTION_DIGITS: i32 = 23;
/// A side that cannot be taken.
const NEVER: i32 = -(1 << 30) - (1 << RANGE_DIGITS);
/// A mass that is this many bits below the largest is 0.
const NEGLIGIBLE_BITS: i32 = 100;
const LEAST_WEIGHT: f32 = 1e-30;

#[derive(Default)]
struct Side {
    possible: Plane,
    /// What every possible lane gains.
    common: f64,
    lanes: Vec<Plane>,
    gains: Vec<f64>,
    reach: f64,
}

pub struct Sides {
    sides: [Side; 2],
    logs: [PerLane<i32>; 2],
    rounded: Vec<i32>,
    fraction_digits: i32,
}

impl Sides {
    pub fn new() -> Self {
        let logs = [(); 2].map(|()| PerLane([0; LANES]));
        Self { sides: Default::default(), logs, rounded: Vec::new(), fraction_digits: 0 }
    }

    #[inline(always)]
    pub fn open(&mut self, side: usize, possible: Plane) {
        let side = &mut self.sides[side];
        (side.possible, side.common, side.reach) = (possible, 0.0, 0.0);
        side.lanes.clear();
        side.gains.clear();
    }

    #[inline(always)]
    pub fn add_to_all(&mut self, side: usize, bits: f64) {
        self.sides[side].common += bits;
    }

    /// The `lanes` must be possible.
    #[inline(always)]
    pub fn add(&mut self, side: usize, lanes: Plane, bits: f64) {
        let side = &mut self.sides[side];
        side.reach += bits.abs();
        // What one literal implies mostly comes in a run, with the same lanes.
        match side.lanes.last().zip(side.gains.last_mut()) {
            Some((last, gain)) if (0..8).fold(0, |any, limb| any | last.0[limb] ^ lanes.0[limb]) == 0 => *gain += bits,
            _ => {
                side.lanes.push(lanes);
                side.gains.push(bits);
            }
        }
    }

    /// Multiplies each weight by the sum of its sides' masses. Returns the natural logarithm of a factor that it has left
    /// out of all of them, and the lanes that take the true side, each with a chance in proportion to its mass.
    #[inline(always)]
    pub fn choose<W: Word>(&mut self, random: &[Plane; 32], weights: &mut Masses, total: f64) -> (f64, Plane) {
        let (offset, digits) = (self.add_up::<W>(), self.fraction_digits);
        let ([low, high], mut peak) = (&self.logs, NEVER);
        for lane in 0..LANES {
            peak = peak.max(low.0[lane].max(high.0[lane]));
        }
        let mut picks = PerLane([0u32; LANES]);
        for (pairs, plane) in picks.0.as_chunks_mut::<16>().0.iter_mut().zip(random) {
            for limb in 0..8 {
                (pairs[2 * limb], pairs[2 * limb + 1]) = (plane.0[limb] as u32, (plane.0[limb] >> 32) as u32);
            }
        }
        let scale = (LANES as f64 / total) as f32;
        for lane in 0..LANES {
            let (low, high) = (exp2(low.0[lane] - peak, digits), exp2(high.0[lane] - peak, digits));
            // It is never 0, which would give the rarest side more than its chance.
            let uniform = f32::from_bits(picks.0[lane] >> 9 | 1f32.to_bits()) - (1.0 - f32::EPSILON / 2.0);
            let weight = weights.0[lane] * scale * (low + high);
            weights.0[lane] = if weight > LEAST_WEIGHT { weight } else { 0.0 };
            picks.0[lane] = u32::from(uniform * (low + high) < high) << (lane % 32);
        }
        let mut chosen = Plane::ZERO;
        for (half, picks) in picks.0.as_chunks::<32>().0.iter().enumerate() {
            let mut bits = 0;
            for lane in 0..32 {
                bits |= picks[lane];
            }
            chosen.0[half / 2] |= u64::from(bits) << (32 * (half % 2));
        }
        (LN_2 * (offset + f64::from(peak) / 2f64.powi(digits)) - f64::from(scale).ln(), chosen)
    }

    /// Fills `logs`, and returns the bits that are left out of both.
    #[inline(always)]
    fn add_up<W: Word>(&mut self) -> f64 {
        let is_open = |side: &&Side| side.possible != Plane::ZERO;
        let offset = self.sides.iter().filter(is_open).map(|side| side.common).reduce(f64::max).unwrap_or(0.0);
        let reach = self.sides[0].reach + self.sides[1].reach;
        let lowest = -reach - f64::from(NEGLIGIBLE_BITS);
        let starts = [0, 1].map(|side| (self.sides[side].common - offset).clamp(lowest, 0.0));
        let whole_digits = ((reach - starts[0] - starts[1] + 1.0).to_bits() >> 52) as i32 - 1022;
        self.fraction_digits = (RANGE_DIGITS - whole_digits).clamp(0, MOST_FRACTION_DIGITS);
        let unit = f64::from(1 << self.fraction_digits);
        for ((side, logs), start) in self.sides.iter().zip(&mut self.logs).zip(starts) {
            // Each rounding makes up for the one before, so that equal gains do not all err the same way.
            let mut owed = 0.0;
            self.rounded.clear();
            for gain in &side.gains {
                let exact = gain * unit + owed;
                owed = exact - exact.round_ties_even();
                self.rounded.push(exact.round_ties_even() as i32);
            }
            let start = (start * unit).round_ties_even() as i32;
            for (limb, rows) in logs.0.as_chunks_mut::<64>().0.iter_mut().enumerate() {
                let mut sums = [NEVER; 64];
                W::add_where(&mut sums, side.possible.0[limb], start - NEVER);
                let count = if side.possible.0[limb] == 0 { 0 } else { side.lanes.len() };
                for (lanes, &gain) in side.lanes.iter().zip(&self.rounded).take(count) {
                    W::add_where(&mut sums, lanes.0[limb], gain);
                }
                *rows = sums;
            }
        }
        offset
    }

    /// The weighted sum of the entropies of the lanes' last choices, to about 1%.
    #[inline(always)]
    pub fn entropy(&self, weights: &Masses) -> f64 {
        let (mut terms, [low, high]) = (Masses::ONES, &self.logs);
        let nats = (LN_2 / 2f64.powi(self.fraction_digits)) as f32;
        for lane in 0..LANES {
            let gap = (low.0[lane] - high.0[lane]).abs();
            let odds = exp2(-gap, self.fraction_digits);
            let entropy = odds * (1.0 - odds * (0.44 - 0.133 * odds) + gap as f32 * nats / (1.0 + odds));
            terms.0[lane] = weights.0[lane] * entropy;
        }
        terms.sums().0
    }
}

/// Of a number up to 0 with so many binary digits after its point, to 2e-7 of its value.
#[inline(always)]
fn exp2(fixed: i32, digits: i32) -> f32 {
    const FITTED: [f32; 6] = [0.00021615153, 0.0012467024, 0.009675567, 0.055485204, 0.24022932, 0.69314706];
    let whole = fixed >> digits;
    let rest = (fixed & ((1 << digits) - 1)) as f32 * f32::from_bits(((127 - digits) as u32) << 23);
    let mut series = FITTED[0];
    for place in 1..6 {
        series = series * rest + FITTED[place];
    }
    let bits = (series * rest + 1.0).to_bits().wrapping_add((whole as u32) << 23);
    f32::from_bits(if whole > -NEGLIGIBLE_BITS { bits } else { 0 })
}

#[test]
fn the_exponential_is_accurate() {
    for fixed in (-99 << 20..=0).step_by(997) {
        assert!((f64::from(exp2(fixed, 20)) / (f64::from(fixed) / 1048576.0).exp2() - 1.0).abs() < 2e-7);
    }
    assert_eq!((exp2(0, 23), exp2(NEVER + (1 << RANGE_DIGITS), 23)), (1.0, 0.0));
}
