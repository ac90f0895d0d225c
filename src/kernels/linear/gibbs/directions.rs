//! Short lattice vectors along which the rows change little, such as the 2 × 2 moves of a contingency table.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rustc_hash::FxHashSet;

use crate::linear::System;
use crate::stop::{Stop, Stopped};
use crate::streams::Key;

const TRIALS_PER_VARIABLE: usize = 400;
const KEPT_PER_VARIABLE: usize = 16;
/// The coordinates that may be combined in the whole search.
const MOST_WORK: usize = 30_000_000;
/// A direction may be this much longer, in squared length, than the longer of the two that it came from.
const TOLERANCE: f64 = 1.25;

/// What one step changes, by rising coordinate: first the variables, then the rows' sums.
pub type Direction = Vec<(usize, i128)>;

struct Pool {
    /// For each coordinate, the largest change that stays in the box, and the room between its limits.
    extents: Vec<(i128, f64)>,
    directions: Vec<Direction>,
    /// Squared lengths, but never above the parents', so that the tolerance does not compound.
    lengths: Vec<f64>,
    touching: Vec<Vec<usize>>,
    seen: FxHashSet<Direction>,
}

/// Each variable's own direction, in order, and then combinations. They depend on the system alone.
pub fn directions(system: &System, stop: &Stop) -> Result<Vec<Direction>, Stopped> {
    let variables = system.variables();
    let mut extents: Vec<_> = system.spans.iter().map(|&span| (i128::from(span), span as f64 + 1.0)).collect();
    extents.extend(system.rows.iter().map(|row| {
        let (least, most) = row.reach(&system.spans);
        (most - least, (row.upper - row.lower).max(0) as f64 + 1.0)
    }));
    let touching = vec![Vec::new(); extents.len()];
    let mut pool = Pool { extents, directions: vec![], lengths: vec![], touching, seen: FxHashSet::default() };
    for (variable, column) in system.columns.iter().enumerate() {
        let sums = column.iter().map(|entry| (variables + entry.index, entry.coefficient));
        pool.offer([(variable, 1)].into_iter().chain(sums).collect(), f64::INFINITY);
    }
    let (mut rng, mut work) = (Key::new(0).rng(), 0);
    for _ in 0..TRIALS_PER_VARIABLE * variables {
        stop.check()?;
        if pool.directions.len() > KEPT_PER_VARIABLE * (variables + 8) || work > MOST_WORK {
            break;
        }
        let first = rng.random_range(0..pool.directions.len());
        let &(coordinate, _) = pool.directions[first].choose(&mut rng).expect("no direction is zero");
        let &second = pool.touching[coordinate].choose(&mut rng).expect("the first touches it");
        work += pool.cancel(first, second, coordinate);
    }
    Ok(pool.directions)
}

impl Pool {
    fn offer(&mut self, mut direction: Direction, ceiling: f64) {
        let length: f64 = direction.iter().map(|&(at, change)| (change as f64 / self.extents[at].1).powi(2)).sum();
        if direction[0].1 < 0 {
            direction.iter_mut().for_each(|(_, change)| *change = -*change);
        }
        if length <= TOLERANCE * ceiling && self.seen.insert(direction.clone()) {
            direction.iter().for_each(|&(at, _)| self.touching[at].push(self.directions.len()));
            self.directions.push(direction);
            self.lengths.push(length.min(ceiling));
        }
    }

    /// Euclid's algorithm on one coordinate of two directions, offering each remainder. Returns the work done.
    fn cancel(&mut self, first: usize, second: usize, coordinate: usize) -> usize {
        let change = |direction: &Direction| direction.iter().find(|entry| entry.0 == coordinate).map(|entry| entry.1);
        let ceiling = self.lengths[first].max(self.lengths[second]);
        let (mut longer, mut shorter) = (self.directions[first].clone(), self.directions[second].clone());
        let mut work = 0;
        while let (Some(dividend), Some(divisor)) = (change(&longer), change(&shorter)) {
            work += 8 + longer.len() + shorter.len();
            let nearest = (2 * dividend + dividend.signum() * divisor.abs()) / (2 * divisor);
            let Some(remainder) = self.combine(&longer, -nearest, &shorter) else { break };
            self.offer(remainder.clone(), ceiling);
            (longer, shorter) = (shorter, remainder);
        }
        work
    }

    /// `base + factor × other`, unless it is zero or one step of it would leave the box.
    fn combine(&self, base: &Direction, factor: i128, other: &Direction) -> Option<Direction> {
        let mut sum = base.clone();
        for &(at, change) in other {
            sum.push((at, change.checked_mul(factor).filter(|product| product.unsigned_abs() >> 120 == 0)?));
        }
        sum.sort_by_key(|entry| entry.0);
        let totals = sum.chunk_by(|a, b| a.0 == b.0).map(|run| (run[0].0, run.iter().map(|entry| entry.1).sum()));
        let sum: Direction = totals.filter(|entry| entry.1 != 0).collect();
        (!sum.is_empty() && sum.iter().all(|&(at, change)| change.abs() <= self.extents[at].0)).then_some(sum)
    }
}
