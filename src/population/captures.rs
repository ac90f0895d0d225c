//! Capture-recapture: the solutions that independent runs caught, and how two batches of runs overlap.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Population;
use crate::bits::LANES;
use crate::stop::{Stop, Stopped};
use crate::streams::Key;

/// How a run catches solutions once it has reached them.
#[derive(Debug, Clone, Copy)]
pub struct Net {
    pub blocks: usize,
    /// The times that every chain's state is recorded.
    pub casts: usize,
    /// The moves before each.
    pub moves: u64,
}

/// The fingerprints of the distinct solutions that one run caught, each with its share of the run's records.
pub type Catch = Vec<(u64, f32)>;

impl Net {
    pub fn cast(&self, solutions: &Population<'_>, key: Key, stop: &Stop) -> Result<Catch, Stopped> {
        let cells = solutions.chains.shape.cells;
        let by_block = solutions.resample(self.blocks, key, stop).map(|mut block| {
            let mut caught = Vec::with_capacity(self.casts * LANES);
            for _ in 0..self.casts {
                block.walk(self.moves, stop)?;
                let rows = block.rows();
                caught.extend((0..LANES).map(|lane| rows.fingerprint(lane, cells)));
            }
            Ok(caught)
        });
        let mut caught = by_block.collect::<Result<Vec<_>, _>>()?.concat();
        caught.sort_unstable();
        Ok(caught.chunk_by(u64::eq).map(|same| (same[0], same.len() as f32 / caught.len() as f32)).collect())
    }
}

#[derive(Debug, Clone, Copy, Default)]
struct Solution {
    /// In each batch, the runs that caught it, and its weight over them.
    runs: [u32; 2],
    weight: [f64; 2],
}

/// How two batches overlap.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Overlap {
    /// The distinct solutions in each batch, and in both.
    pub sizes: [u64; 2],
    pub recaptures: u64,
    /// Each batch's weight, and the part of it on solutions that the other batch holds too.
    pub weight: [f64; 2],
    pub weight_recaptured: [f64; 2],
}

impl Overlap {
    fn include(&mut self, solution: &Solution, sign: i64) {
        let caught = solution.runs.map(|runs| runs > 0);
        self.recaptures = self.recaptures.wrapping_add_signed(sign * i64::from(caught[0] && caught[1]));
        for batch in (0..2).filter(|&batch| caught[batch]) {
            self.sizes[batch] = self.sizes[batch].wrapping_add_signed(sign);
            self.weight[batch] += sign as f64 * solution.weight[batch];
            self.weight_recaptured[batch] += f64::from(caught[1 - batch]) * sign as f64 * solution.weight[batch];
        }
    }
}

/// Runs go to the two batches in turn.
#[derive(Default)]
pub struct Captures {
    index_of: FxHashMap<u64, u32>,
    solutions: Vec<Solution>,
    runs: Vec<Vec<(u32, f32)>>,
}

impl Captures {
    /// `weight` is the run's own estimate of the count, on any scale that all runs share.
    pub fn add(&mut self, catch: &[(u64, f32)], weight: f32) {
        let batch = self.runs.len() % 2;
        let run = catch.iter().map(|&(fingerprint, share)| {
            let index = *self.index_of.entry(fingerprint).or_insert_with(|| {
                self.solutions.push(Solution::default());
                self.solutions.len() as u32 - 1
            });
            let solution = &mut self.solutions[index as usize];
            solution.runs[batch] += 1;
            solution.weight[batch] += f64::from(share * weight);
            (index, share * weight)
        });
        let run = run.collect();
        self.runs.push(run);
    }

    /// The overlap of all runs, and then with each run left out, for the jackknife.
    pub fn overlaps(&self) -> Vec<Overlap> {
        let mut whole = Overlap::default();
        self.solutions.iter().for_each(|solution| whole.include(solution, 1));
        let without = self.runs.iter().enumerate().map(|(run, entries)| {
            let mut overlap = whole;
            for &(index, weight) in entries {
                let mut solution = self.solutions[index as usize];
                overlap.include(&solution, -1);
                solution.runs[run % 2] -= 1;
                solution.weight[run % 2] -= f64::from(weight);
                overlap.include(&solution, 1);
            }
            overlap
        });
        std::iter::once(whole).chain(without).collect()
    }
}
