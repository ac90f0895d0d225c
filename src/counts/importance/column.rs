//! Draws one column: amounts with a given total, in proportion to the product of the rows' factors.
//!
//! A dynamic programme gives the weight of each total over the later rows. For a large column it works on a coarser
//! grid, and amounts are uniform within bins. That costs a little variance and no bias: the chances are those used.

use rand::RngExt;

use super::look_ahead::LookAhead;
use crate::walks::Stream;

/// The points of the grid, and the bins of one amount.
const FINENESS: u64 = 128;
/// No weight is less than this share of the largest, so that every column can be drawn and no product underflows.
const FLOOR: f64 = 1e-140;
/// Of a logarithm of the gamma function.
const STEPS_PER_LOG: u64 = 6;

/// A row that has a choice: it takes from 0 to `span` of what it needs.
pub struct Taker<'a> {
    pub row: usize,
    pub need: u64,
    pub span: u64,
    pub look_ahead: LookAhead<'a>,
}

/// Where the amounts come from.
pub enum Guide<'a> {
    Draw(&'a mut Stream),
    /// What each row is to need afterwards.
    Retrace(&'a [u64]),
}

#[derive(Default)]
pub struct Column {
    /// For each taker, the weights of its own amounts and of the totals from it on, at the points of the grid.
    own: Vec<f64>,
    onwards: Vec<f64>,
    bins: Vec<f64>,
    pub steps: u64,
}

impl Column {
    /// Takes `total`, which the takers can hold, from the rows' `needs`. Returns the log-weight. The largest taker
    /// should come last, so that the later rows' weights are smooth on the grid.
    pub fn fill(&mut self, takers: &[Taker], total: u64, needs: &mut [u64], guide: &mut Guide) -> f64 {
        let grid = total.div_ceil(FINENESS);
        let points = total.div_ceil(grid) as usize + 1;
        let tilt = tilt(takers, total);
        self.tabulate(takers, grid, points, tilt);
        let (mut left, mut later) = (total, takers.iter().map(|taker| taker.span).sum::<u64>());
        let (mut log_weight, mut chance) = (0.0, 1.0);
        for (index, taker) in takers.iter().enumerate() {
            later -= taker.span;
            let (least, most) = (left.saturating_sub(later), left.min(taker.span));
            let mut amount = least;
            if least < most {
                let width = (most - least + 1).div_ceil(FINENESS + 1);
                let size = |bin: usize| width.min(most + 1 - least - bin as u64 * width);
                let rest = &self.onwards[(index + 1) * points..][..points];
                self.bins.clear();
                if grid == 1 {
                    let own = &self.own[index * points..][least as usize..=most as usize];
                    self.bins.extend(own.iter().zip(rest[..=(left - least) as usize].iter().rev()).map(|(a, b)| a * b));
                } else {
                    let middle = |bin: usize| least + bin as u64 * width + size(bin) / 2;
                    let bins = (most - least + 1).div_ceil(width) as usize;
                    self.bins.extend((0..bins).map(|bin| log_own(taker, middle(bin), tilt)));
                    exponentiate(&mut self.bins);
                    for (bin, weight) in self.bins.iter_mut().enumerate() {
                        *weight *= size(bin) as f64 * between(rest, (left - middle(bin)) as f64 / grid as f64);
                    }
                    self.steps += 2 * STEPS_PER_LOG * bins as u64;
                }
                let sum: f64 = self.bins.iter().sum();
                let bin;
                (bin, amount) = match guide {
                    Guide::Draw(rng) => {
                        let bin = pick(&self.bins, sum * rng.random::<f64>());
                        (bin, least + bin as u64 * width + if width > 1 { rng.random_range(0..size(bin)) } else { 0 })
                    }
                    Guide::Retrace(after) => {
                        let amount = taker.need - after[taker.row];
                        (((amount - least) / width) as usize, amount)
                    }
                };
                let step = self.bins[bin] / (sum * size(bin) as f64);
                if chance * step < FLOOR {
                    (log_weight, chance) = (log_weight - f64::ln(chance) - step.ln(), 1.0);
                } else {
                    chance *= step;
                }
            }
            needs[taker.row] -= amount;
            left -= amount;
        }
        log_weight - f64::ln(chance)
    }

    fn tabulate(&mut self, takers: &[Taker], grid: u64, points: usize, tilt: f64) {
        self.own.resize(takers.len() * points, 0.0);
        self.onwards.clear();
        self.onwards.resize((takers.len() + 1) * points, 0.0);
        self.onwards[takers.len() * points] = 1.0;
        let mut reach = 1;
        for (index, taker) in takers.iter().enumerate().rev() {
            let own = &mut self.own[index * points..][..points.min(((taker.span + grid / 2) / grid) as usize + 1)];
            if grid == 1 {
                weigh_amounts(taker, tilt, own);
            } else {
                weigh_points(taker, grid, tilt, own);
                self.steps += 2 * STEPS_PER_LOG * own.len() as u64;
            }
            if index > 0 {
                let (here, rest) = self.onwards[index * points..].split_at_mut(points);
                for (amount, weight) in own.iter().enumerate() {
                    here[amount..].iter_mut().zip(&rest[..reach]).for_each(|(sum, later)| *sum += weight * later);
                }
                reach = points.min(reach + own.len() - 1);
                normalise(&mut here[..reach]);
            }
            self.steps += 6 + (own.len() * (reach + 16)) as u64 / 32;
        }
    }
}

/// A factor for each unit taken. It cancels, since the total is fixed, but keeps the likely totals within range.
fn tilt(takers: &[Taker], total: u64) -> f64 {
    let needed: f64 = takers.iter().map(|taker| taker.need as f64).sum();
    let kept = 1.0 - total as f64 / needed;
    let falls: f64 = takers.iter().map(|taker| taker.look_ahead.fall(((kept * taker.need as f64) as u64).max(1))).sum();
    let rows = takers.len() as f64;
    total as f64 / (total as f64 + rows) * rows / falls
}

fn weigh_amounts(taker: &Taker, tilt: f64, own: &mut [f64]) {
    let mut weight = 1.0;
    own[0] = weight;
    for amount in 1..own.len() {
        weight *= tilt * taker.look_ahead.fall(taker.need + 1 - amount as u64);
        own[amount] = weight;
        if weight > 1.0 / FLOOR {
            normalise(&mut own[..=amount]);
            weight = own[amount];
        }
    }
    normalise(own);
}

/// Each point stands for the amounts that are nearest to it.
fn weigh_points(taker: &Taker, grid: u64, tilt: f64, own: &mut [f64]) {
    for (point, log) in (0..).zip(&mut *own) {
        let first = (point * grid).saturating_sub(grid / 2);
        let last = taker.span.min((point + 1) * grid - grid / 2 - 1);
        *log = log_own(taker, first.midpoint(last), tilt) + ((last - first + 1) as f64).ln();
    }
    exponentiate(own);
}

fn log_own(taker: &Taker, amount: u64, tilt: f64) -> f64 {
    taker.look_ahead.log(taker.need - amount) + amount as f64 * tilt.ln()
}

fn exponentiate(logs: &mut [f64]) {
    let top = logs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    logs.iter_mut().for_each(|log| *log = (*log - top).exp().max(FLOOR));
}

#[inline]
fn normalise(weights: &mut [f64]) {
    let mut sums = [0.0; 4];
    let (fours, rest) = weights.as_chunks::<4>();
    fours.iter().for_each(|four| (0..4).for_each(|lane| sums[lane] += four[lane]));
    let scale = 1.0 / sums.iter().chain(rest).sum::<f64>();
    weights.iter_mut().for_each(|weight| *weight = if *weight * scale > FLOOR { *weight * scale } else { FLOOR });
}

/// Linear interpolation.
fn between(weights: &[f64], place: f64) -> f64 {
    let below = (place as usize).min(weights.len() - 2);
    (weights[below] + (place - below as f64) * (weights[below + 1] - weights[below])).max(FLOOR)
}

fn pick(weights: &[f64], mut left: f64) -> usize {
    let reaches = |weight: &f64| {
        left -= weight;
        left < 0.0
    };
    weights.iter().position(reaches).unwrap_or(weights.len() - 1)
}
