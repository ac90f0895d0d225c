//! A system of one row, counted as a coefficient of Π (1 + z^a + … + z^(a × span)).

use rand::Rng;

use super::limbs;
use super::system::System;
use crate::meter::{Abandoned, Meter};
use crate::stop::{Stop, Stopped};

/// Limb operations to a step of the budget.
const LIMBS_PER_STEP: f64 = 4.0;

/// A variable with a positive weight, which may be the mirror image `span − x` of the system's.
struct Item {
    weight: usize,
    span: usize,
    mirrored: bool,
}

/// A power series, cut off after the row's upper limit, with coefficients modulo 2^(64 × `used`).
#[derive(Clone)]
struct Series {
    coefficients: Vec<u64>,
    stride: usize,
    used: usize,
}

/// Coefficient t of `series` counts the points whose sum lies between t − (upper − lower) and t.
pub struct Convolution {
    items: Vec<Item>,
    series: Series,
}

/// The row with positive weights, seen from the end of its reach that gives the shorter series.
pub struct Plan {
    items: Vec<Item>,
    lower: usize,
    upper: usize,
    /// For each item, the limbs that hold the size of the box up to it.
    limbs: Vec<usize>,
    pub steps: u64,
}

impl Plan {
    /// None unless the system is one row whose series fits in memory.
    pub fn new(system: &System, meter: &Meter) -> Option<Self> {
        let [row] = &system.rows[..] else { return None };
        if row.entries.len() < system.variables() || row.lower > row.upper {
            return None;
        }
        let (least, most) = row.reach(&system.spans);
        let from_top = most - row.lower < row.upper - least;
        let (lower, upper) =
            if from_top { (most - row.upper, most - row.lower) } else { (row.lower - least, row.upper - least) };
        let length = upper + 1;
        let item = |(column, &span): (&Vec<super::Entry>, &i64)| Item {
            weight: column[0].coefficient.abs().min(length) as usize,
            span: i128::from(span).min(length) as usize,
            mirrored: (column[0].coefficient < 0) != from_top,
        };
        meter.check_memory(usize::try_from(length).ok()?).ok()?;
        let items: Vec<Item> = system.columns.iter().zip(&system.spans).map(item).collect();
        let (mut bits, mut work, mut limbs) = (1.0, 0.0, Vec::new());
        for item in &items {
            bits += (item.span as f64 + 1.0).log2();
            limbs.push((bits / 64.0) as usize + 1);
            work += (bits / 64.0 + 2.0) * if item.span == 1 { 1.0 } else { 2.0 };
        }
        // Twice, since drawing works on a copy.
        meter.check_memory((length as usize).checked_mul(16 * limbs.last()?)?).ok()?;
        let steps = (work * length as f64 / LIMBS_PER_STEP) as u64;
        Some(Self { items, lower: lower as usize, upper: upper as usize, limbs, steps })
    }

    pub fn run(self, meter: &mut Meter) -> Result<Convolution, Abandoned> {
        meter.charge(self.steps)?;
        let stride = self.limbs[self.limbs.len() - 1];
        let mut series = Series { coefficients: vec![0; (self.upper + 1) * stride], stride, used: 1 };
        for sum in 0..=self.upper - self.lower {
            series.coefficients[sum * stride] = 1;
        }
        for (item, &used) in self.items.iter().zip(&self.limbs) {
            meter.charge(0)?;
            series.used = used;
            if item.span == 1 {
                series.multiply(item.weight, limbs::add);
            } else {
                series.divide(item.weight);
                series.multiply(item.period(), limbs::subtract);
            }
        }
        Ok(Convolution { items: self.items, series })
    }
}

impl Item {
    fn period(&self) -> usize {
        self.weight * (self.span + 1)
    }
}

impl Series {
    fn len(&self) -> usize {
        self.coefficients.len() / self.stride
    }

    fn at(&self, power: usize) -> &[u64] {
        &self.coefficients[power * self.stride..][..self.stride]
    }

    #[inline]
    fn combine(&mut self, power: usize, shift: usize, operation: impl Fn(&mut [u64], &[u64])) {
        let (below, above) = self.coefficients.split_at_mut(power * self.stride);
        operation(&mut above[..self.used], &below[(power - shift) * self.stride..][..self.used]);
    }

    /// Multiplies by 1 + z^shift or 1 − z^shift, as `operation` adds or subtracts.
    fn multiply(&mut self, shift: usize, operation: impl Fn(&mut [u64], &[u64])) {
        for power in (shift..self.len()).rev() {
            self.combine(power, shift, &operation);
        }
    }

    /// Divides by 1 − z^shift.
    fn divide(&mut self, shift: usize) {
        for power in shift..self.len() {
            self.combine(power, shift, limbs::add);
        }
    }
}

impl Convolution {
    pub fn count(&self) -> &[u64] {
        self.series.at(self.series.len() - 1)
    }

    /// Divides the items out again, last first, and gives each point its value on the way. So one series serves,
    /// where a table of them all would not fit.
    pub fn draw(&self, points: &mut [i64], spans: &[i64], rng: &mut impl Rng, stop: &Stop) -> Result<(), Stopped> {
        let mut series = self.series.clone();
        let start = |_| (series.len() - 1, limbs::random_below(self.count(), rng));
        let mut walks: Vec<(usize, Vec<u64>)> = (0..points.len() / spans.len()).map(start).collect();
        let mut ways = vec![0; series.stride];
        for (variable, item) in self.items.iter().enumerate().rev() {
            // Now coefficient t less coefficient t − weight × v counts the ways with a value below v.
            series.divide(item.period());
            for ((room, rank), point) in walks.iter_mut().zip(points.chunks_exact_mut(spans.len())) {
                stop.check()?;
                let ways_below = |value: usize, ways: &mut [u64]| {
                    ways.copy_from_slice(series.at(*room));
                    limbs::subtract(ways, series.at(*room - item.weight * value));
                };
                let (mut value, mut last) = (0, item.span.min(*room / item.weight));
                while value < last {
                    let middle = (value + last).div_ceil(2);
                    ways_below(middle, &mut ways);
                    if limbs::compare(&ways, rank).is_le() { value = middle } else { last = middle - 1 }
                }
                ways_below(value, &mut ways);
                limbs::subtract(rank, &ways);
                *room -= item.weight * value;
                point[variable] = if item.mirrored { spans[variable] - value as i64 } else { value as i64 };
            }
            series.multiply(item.weight, limbs::subtract);
        }
        Ok(())
    }
}
