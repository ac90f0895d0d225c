//! Multilevel splitting: a population's way from the whole space down to the solutions.

use rand::RngExt;
use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::block::{Block, Chains};
use super::reservoir::{Reservoir, Step};
use crate::bits::{LANES, planes};
use crate::stop::{Stop, Stopped};
use crate::streams::Key;

/// A weighted sample of a level.
pub struct Population<'a> {
    pub(super) chains: &'a Chains,
    pub level: u64,
    /// The level that the reservoirs were made on.
    kept_on: u64,
    /// Empty for the whole space, which is drawn from directly.
    pub(super) reservoirs: Vec<Reservoir>,
}

/// A population that does not borrow its chains, so that it can be put aside.
#[derive(Default)]
pub(super) struct Parked {
    level: u64,
    kept_on: u64,
    reservoirs: Vec<Reservoir>,
}

impl Parked {
    pub fn on(self, chains: &Chains) -> Population<'_> {
        Population { chains, level: self.level, kept_on: self.kept_on, reservoirs: self.reservoirs }
    }
}

/// How much of a level was seen to lie in the next.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Shares {
    /// Over all moves. The less noisy.
    pub time_average: f64,
    /// Over the checkpoints. The product of these is unbiased whatever the mixing.
    pub resampled: f64,
    /// The chains that were in the next level at a checkpoint.
    pub elites: u64,
}

/// One replicate.
pub struct SmcRun<'a> {
    /// One for each step, all zero from where the population died.
    pub shares: Vec<Shares>,
    /// The last level reached, unless the population died.
    pub survivors: Option<Population<'a>>,
}

impl<'a> Population<'a> {
    pub fn whole_space(chains: &'a Chains) -> Self {
        let level = chains.shape.max_violation;
        Self { chains, level, kept_on: level, reservoirs: Vec::new() }
    }

    pub(super) fn park(self) -> Parked {
        Parked { level: self.level, kept_on: self.kept_on, reservoirs: self.reservoirs }
    }

    pub(super) fn weights(&self) -> impl Iterator<Item = u64> {
        self.reservoirs.iter().flat_map(|reservoir| reservoir.weights.iter().copied())
    }

    /// Systematic resampling: each chain's expected number of copies is in proportion to its weight.
    fn choose_parents(&self, copies: usize, key: Key) -> Vec<u32> {
        let scale = copies as f64 / self.weights().sum::<u64>().max(1) as f64;
        let offset: f64 = key.rng().random();
        // Each chain marks where its copies begin, and a running maximum fills in the rest. Neither loop branches.
        let mut parents = vec![0; copies + 1];
        let (mut before, mut last) = (0, 0);
        for (weight, parent) in self.weights().zip(0..) {
            last = if weight > 0 { parent } else { last };
            parents[copies.min((before as f64 * scale + offset) as i64 as usize)] = last;
            before += weight as i64;
        }
        parents.truncate(copies);
        let mut latest = 0;
        for parent in &mut parents {
            latest = latest.max(*parent);
            *parent = latest;
        }
        parents
    }

    /// Lanes beyond `parents` repeat the last of them.
    fn block_of(&self, parents: &[u32], key: Key) -> Block<'a> {
        let sources: [_; LANES] = std::array::from_fn(|lane| {
            let parent = parents[lane.min(parents.len() - 1)] as usize;
            (&self.reservoirs[parent / LANES].rows, parent % LANES)
        });
        let mut block = self.chains.gather(self.kept_on, key, |lane, tile| sources[lane].0.word(sources[lane].1, tile));
        block.lower(self.level);
        block
    }

    /// Blocks of equally weighted chains on this level.
    pub fn resample(&self, blocks: usize, key: Key, stop: &Stop) -> impl IndexedParallelIterator<Item = Block<'a>> {
        let parents = self.choose_parents(blocks * LANES, key);
        (0..blocks).into_par_iter().map(move |index| match key.child(index as u64) {
            key if self.reservoirs.is_empty() => self.chains.start(key, stop),
            key => self.block_of(&parents[index * LANES..][..LANES], key),
        })
    }

    /// Those of the chains that `resample` would give. Only their slack is copied.
    pub(super) fn violations(&self, blocks: usize, key: Key, stop: &Stop) -> Vec<u64> {
        if self.reservoirs.is_empty() {
            return self.resample(blocks, key, stop).flat_map_iter(|block| block.violations()).collect();
        }
        let slack = self.chains.shape.planes..self.chains.used_planes();
        let violation = |parent: u32| {
            let (rows, lane) = (&self.reservoirs[parent as usize / LANES].rows, parent as usize % LANES);
            let bits = slack.clone().rev().map(|plane| rows.word(lane, plane / 64) >> (plane % 64) & 1);
            self.kept_on - bits.fold(0, |high, bit| high << 1 | bit)
        };
        self.choose_parents(blocks * LANES, key).into_iter().map(violation).collect()
    }

    /// The next level's population, which is dead if the shares show no elite.
    pub fn advance(&self, step: &Step, key: Key, stop: &Stop) -> Result<(Self, Shares), Stopped> {
        let step = &step.suited_to(self.chains);
        let reservoirs =
            self.resample(step.blocks, key, stop).map(|block| Reservoir::gather(self.chains, block, step, stop));
        let reservoirs = reservoirs.collect::<Result<Vec<_>, _>>()?;
        let visits: u64 =
            reservoirs.iter().flat_map(|reservoir| &reservoir.visits).map(|half| planes::total(half)).sum();
        let next = Self { chains: self.chains, level: self.level - step.drop, kept_on: self.level, reservoirs };
        let population = (step.blocks * LANES) as f64;
        let shares = Shares {
            time_average: visits as f64 / (population * step.moves() as f64),
            resampled: next.weights().sum::<u64>() as f64 / (population * step.checkpoints as f64),
            elites: next.weights().filter(|&weight| weight > 0).count() as u64,
        };
        Ok((next, shares))
    }

    /// The coordinates of `count` chains in random order, each after `moves` more moves. There must be a reservoir.
    pub fn draw(&self, count: usize, moves: u64, key: Key, stop: &Stop) -> Result<Vec<i64>, Stopped> {
        let mut parents = self.choose_parents(count, key.child(0));
        parents.shuffle(&mut key.rng());
        let width = self.chains.shape.coordinates;
        let mut draws = vec![0; count * width];
        let batches = parents.par_chunks(LANES).zip(draws.par_chunks_mut(LANES * width));
        batches.enumerate().try_for_each(|(index, (parents, draws))| {
            let mut block = self.block_of(parents, key.child(1 + index as u64));
            block.walk(moves, stop)?;
            draws.chunks_mut(width).enumerate().for_each(|(lane, draw)| block.decode(lane, draw));
            Ok(())
        })?;
        Ok(draws)
    }
}

impl Chains {
    pub fn run_smc(&self, plan: &[Step], key: Key, stop: &Stop) -> Result<SmcRun<'_>, Stopped> {
        let mut population = Population::whole_space(self);
        let mut shares = vec![Shares::default(); plan.len()];
        for (index, step) in plan.iter().enumerate() {
            (population, shares[index]) = population.advance(step, key.child(index as u64), stop)?;
            if shares[index].elites == 0 {
                return Ok(SmcRun { shares, survivors: None });
            }
        }
        Ok(SmcRun { shares, survivors: Some(population) })
    }
}
