//! The blocks of one run, and their resampling.

use rand::{Rng, RngExt};

use super::block::Block;
use super::masses::Masses;
use crate::bits::{Isa, LANES, Plane, transpose};
use crate::stop::{Stop, Stopped};

/// Families are founded afresh once a few hold this much, since a single one can show no more variance.
const MOST_CONCENTRATION: f64 = 0.1;

pub struct Population {
    pub blocks: Vec<Block>,
    /// The logarithm of the mean weight, as of the last [`Population::weigh`].
    pub log_mean: f64,
    /// Each lane's share of the weight then.
    pub shares: Vec<f64>,
    /// Each lane's ancestor when the families were founded.
    families: Vec<u32>,
    earlier_variance: f64,
}

/// Systematic resampling: each lane's expected number of copies is in proportion to its share.
pub fn choose_parents(shares: &[f64], copies: usize, rng: &mut impl Rng) -> Vec<u32> {
    let scale = copies as f64 / shares.iter().sum::<f64>();
    let (mut parents, mut reached) = (Vec::with_capacity(copies), rng.random::<f64>());
    for (lane, &share) in (0..).zip(shares) {
        reached += share * scale;
        parents.resize((reached as i64 as usize).min(copies), lane);
    }
    // Rounding can leave one short.
    parents.resize(copies, shares.iter().rposition(|&share| share > 0.0).unwrap_or(0) as u32);
    parents
}

impl Population {
    pub fn new(blocks: usize, variables: usize) -> Self {
        let (families, shares) = ((0..(blocks * LANES) as u32).collect(), vec![0.0; blocks * LANES]);
        let blocks = (0..blocks).map(|_| Block::new(variables)).collect();
        Self { blocks, log_mean: 0.0, shares, families, earlier_variance: 0.0 }
    }

    /// Brings `log_mean` and `shares` up to date. False if every lane is dead.
    pub fn weigh(&mut self) -> bool {
        let log_total =
            |block: &Block| if block.total > 0.0 { block.log_scale + block.total.ln() } else { f64::NEG_INFINITY };
        let peak = self.blocks.iter().map(log_total).fold(f64::NEG_INFINITY, f64::max);
        if peak == f64::NEG_INFINITY {
            self.log_mean = peak;
            return false;
        }
        let sum: f64 = self.blocks.iter().map(|block| (log_total(block) - peak).exp()).sum();
        for (block, shares) in self.blocks.iter().zip(self.shares.chunks_mut(LANES)) {
            let scale = if block.total > 0.0 { (log_total(block) - peak).exp() / (sum * block.total) } else { 0.0 };
            shares.iter_mut().zip(&block.weights.0).for_each(|(share, weight)| *share = f64::from(*weight) * scale);
        }
        self.log_mean = peak + (sum / self.shares.len() as f64).ln();
        true
    }

    /// Multiplies each lane by e to the sum of its true variables' `logs`. It follows the last `weigh`.
    pub fn reweigh(&mut self, logs: &[f64]) {
        let mut sums = Vec::from_iter(self.shares.iter().map(|share| share.ln()));
        for (block, sums) in self.blocks.iter().zip(sums.chunks_mut(LANES)) {
            for ([_, trues], &log) in block.values.iter().zip(logs).filter(|(_, log)| **log != 0.0) {
                for (&word, sums) in trues.0.iter().zip(sums.chunks_mut(64)) {
                    sums.iter_mut()
                        .enumerate()
                        .for_each(|(bit, sum)| *sum += if word >> bit & 1 == 1 { log } else { 0.0 });
                }
            }
        }
        let peak = sums.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let total: f64 = sums.iter().map(|sum| (sum - peak).exp()).sum();
        self.shares = sums.iter().map(|sum| (sum - peak).exp() / total).collect();
        self.log_mean += peak + total.ln();
    }

    /// The estimate's relative variance, from how unevenly the families share the weight (Chan and Lai, 2013).
    pub fn variance(&self) -> f64 {
        self.earlier_variance + self.concentration()
    }

    fn concentration(&self) -> f64 {
        // Resampling keeps the lanes in order, so each family is a run of them.
        let (mut squares, mut family_share, mut current) = (0.0, 0.0, 0);
        for (&family, share) in self.families.iter().zip(&self.shares) {
            let ended = if family == current { 0.0 } else { family_share };
            (squares, family_share, current) = (squares + ended * ended, family_share - ended + share, family);
        }
        (squares + family_share * family_share - 1.0 / self.shares.len() as f64).max(0.0)
    }

    /// Replaces the lanes by equally weighted copies, of which only these `variables` are right. It follows `weigh`.
    pub fn resample(&mut self, variables: &[u32], isa: Isa, rng: &mut impl Rng, stop: &Stop) -> Result<(), Stopped> {
        let (parents, concentration) = (choose_parents(&self.shares, self.shares.len(), rng), self.concentration());
        if concentration > MOST_CONCENTRATION {
            self.earlier_variance += concentration;
            self.families = (0..parents.len() as u32).collect();
        } else {
            self.families = parents.iter().map(|&parent| self.families[parent as usize]).collect();
        }
        let (mut rows, mut tile) = (vec![Plane::ZERO; 64 * self.blocks.len()], [Plane::ZERO; 64]);
        for variables in variables.chunks(32) {
            stop.check()?;
            for (block, rows) in self.blocks.iter().zip(rows.chunks_mut(64)) {
                for (pair, &variable) in rows.as_chunks_mut().0.iter_mut().zip(variables) {
                    *pair = block.values[variable as usize];
                }
                transpose(rows, isa);
            }
            for (block, parents) in self.blocks.iter_mut().zip(parents.as_chunks::<LANES>().0) {
                for (lane, &parent) in parents.iter().enumerate() {
                    let parent = parent as usize;
                    tile[lane % 64].0[lane / 64] = rows[parent / LANES * 64 + parent % 64].0[parent % LANES / 64];
                }
                transpose(&mut tile, isa);
                for (pair, &variable) in tile.as_chunks().0.iter().zip(variables) {
                    block.values[variable as usize] = *pair;
                }
            }
        }
        for block in &mut self.blocks {
            (block.alive, block.weights) = (!Plane::ZERO, Masses::ONES);
            (block.log_scale, block.total) = (self.log_mean, LANES as f64);
        }
        Ok(())
    }

    pub fn value(&self, lane: usize, variable: usize) -> bool {
        self.blocks[lane / LANES].values[variable][1].get(lane % LANES)
    }
}
