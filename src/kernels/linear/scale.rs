//! Puts the rows on one scale, so that missing any of them by a typical coefficient costs about the same.

use crate::linear::{Row, System};

/// All the rows' scaled reaches together stay below 2 to this power, but for rounding.
const VIOLATION_BITS: f64 = 59.0;

/// A row's penalty is its miss times 2^(`up` − `down`), rounded up. One of the two is zero.
#[derive(Debug, Clone, Copy)]
pub struct Scale {
    pub up: u32,
    pub down: u32,
}

impl Scale {
    #[inline(always)]
    pub fn penalty(self, miss: i128) -> i128 {
        (miss.max(0) + self.rounding()) >> self.down << self.up
    }

    #[inline(always)]
    pub fn rounding(self) -> i128 {
        (1 << self.down) - 1
    }
}

/// A scale for each of these rows.
pub fn scales<'a>(system: &System, rows: impl Iterator<Item = &'a Row>) -> Vec<Scale> {
    let sizes = |row: &Row| {
        let total: i128 = row.entries.iter().map(|entry| entry.coefficient.abs()).sum();
        let (least, most) = row.reach(&system.spans);
        ((total as f64 / row.entries.len() as f64).max(1.0), (most - least) as f64)
    };
    let (units, reaches): (Vec<f64>, Vec<f64>) = rows.map(sizes).unzip();
    let largest = units.iter().copied().fold(1.0, f64::max);
    let ups: Vec<u32> = units.iter().map(|unit| (largest / unit).log2().round() as u32).collect();
    let total: f64 = reaches.iter().zip(&ups).map(|(reach, &up)| reach * f64::from(up).exp2()).sum();
    let excess = (total.log2() - VIOLATION_BITS).ceil() as u32;
    // No row needs to be shifted further than its own sums go.
    let down = |up: u32, reach: f64| excess.saturating_sub(up).min(reach.log2() as u32 + 1);
    ups.into_iter()
        .zip(reaches)
        .map(|(up, reach)| Scale { up: up.saturating_sub(excess), down: down(up, reach) })
        .collect()
}
