//! How fast large lines forget how much they met each other. Overlaps miss this: it is one slow direction among many
//! fast ones, and assortativity and nestedness lie along it. A greedy first solution joins the largest lines, and so
//! starts far out in that direction, where its return can be timed.

use statrs::statistics::Statistics;

use super::entries::Entry;

/// Within this many standard deviations, the trend is lost in the noise.
const NOISE: f64 = 2.0;
/// A start that is not this many times as far out shows no rate, and has little to forget.
const LEAST_SIGNAL: f64 = 4.0;

/// The sum, over the entries, of the product of their lines' sums.
pub struct Trend {
    sums: [Vec<f64>; 2],
    /// With the round of each, from the start on.
    values: Vec<(usize, f64)>,
}

impl Trend {
    pub fn new(start: &[Entry], is_graph: bool) -> Self {
        let lines = start.iter().flat_map(|entry| entry.cell).max().map_or(0, |line| line as usize + 1);
        let mut sums = [vec![0.0; lines], vec![0.0; lines]];
        for entry in start.iter().flat_map(|&entry| [Some(entry), is_graph.then(|| entry.transposed())]).flatten() {
            (0..2).for_each(|side| sums[side][entry.cell[side] as usize] += entry.count as f64);
        }
        let mut trend = Self { sums, values: Vec::new() };
        trend.record(0, start);
        trend
    }

    /// After this many more rounds.
    pub fn record(&mut self, rounds: usize, entries: &[Entry]) {
        // A walk that lists only some rows may enter a column that its start left empty.
        let sum = |side: usize, entry: &Entry| self.sums[side].get(entry.cell[side] as usize).copied().unwrap_or(0.0);
        let term = |entry: &Entry| entry.count as f64 * sum(0, entry) * sum(1, entry);
        let round = self.values.last().map_or(0, |&(round, _)| round + rounds);
        self.values.push((round, entries.iter().map(term).sum()));
    }

    /// The rounds in which the trend falls to this share of itself. `None` if it has not been seen to settle.
    pub fn rounds_to(&self, share: f64) -> Option<usize> {
        let (now, start) = (self.values[self.values.len() - 1].0, self.values[0].1);
        let late = || self.values.iter().filter(|&&(round, _)| 2 * round > now).map(|&(_, value)| value);
        let (mean, noise) = (late().mean(), NOISE * late().std_dev());
        let signal = (start - mean).abs() / noise;
        if !(signal.is_finite() && signal >= LEAST_SIGNAL) {
            return Some(0);
        }
        let is_back = |&&(_, value): &&(usize, f64)| (value - mean) * (start - mean).signum() <= noise;
        let &(settled, _) = self.values.iter().find(is_back).filter(|&&(round, _)| 5 * round <= 2 * now)?;
        Some((settled as f64 * -share.ln() / signal.ln()).ceil() as usize)
    }
}
