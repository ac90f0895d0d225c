//! One replicate: a population's way from the root of the tree to its leaves.

use std::collections::BTreeMap;
use std::f64::consts::LOG2_E;
use std::ops::Range;

use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;
use rand::{Rng, RngExt, SeedableRng};

use super::block::{Assume, Bench, Decide, Survey};
use super::completion::{Completion, complete};
use super::population::{Population, choose_parents};
use super::probing::probe;
use super::tree::Tree;
use crate::bits::{Coins, Isa, LANES, Plane};
use crate::formula::clauses::Formula;
use crate::stop::{Stop, Stopped};
use crate::streams::Key;

const SURVEYED_BLOCKS: usize = 4;
const READS_PER_STEP: f64 = 4.5;
/// A read takes twice as long in a block of this many variables, which no longer fits the cache.
const VARIABLES_IN_CACHE: f64 = 8000.0;
const READS_PER_RESAMPLED_VARIABLE: usize = 24;
const READS_PER_RESAMPLED_BLOCK: usize = 5000;

/// What steers the lanes, by the variables of the input. Any proposal that was fixed beforehand keeps the estimate unbiased.
pub struct Proposal<'a> {
    /// The logarithms of each variable's weights, false first, over its look-ahead. They are 0 for a hidden variable.
    pub gains: &'a [[f64; 2]],
    /// The value to try first for each hidden variable.
    pub usual: &'a [bool],
    /// Conjunctions of shown literals. If there are any, the estimate is of the sum of their counts.
    pub cubes: &'a Formula,
    /// Before each of these levels, which rise, the open variables are tested for failed literals.
    pub checkpoints: &'a [u32],
    /// The logarithm of a factor that each true variable adds only at the end. It may be empty.
    pub deferred: &'a [f64],
}

#[derive(Debug, Clone, Copy)]
pub struct Effort {
    pub blocks: usize,
    /// The most lanes to ask the solver about, and the steps for each.
    pub solver: (usize, u64),
    pub draws: usize,
    pub surveys: bool,
}

#[derive(Debug, Default)]
pub struct SmcRun {
    /// Of the estimate over the product of the look-aheads. -inf if the population died.
    pub log_estimate: f64,
    /// The same before the hidden variables, with the relative variance that the family tree suggests for it.
    pub log_relaxed: f64,
    pub variance: f64,
    /// The levels that some lane got through.
    pub depth: usize,
    pub steps: u64,
    pub completion: Completion,
    /// By the variables of the input.
    pub surveys: Vec<Survey>,
    /// Rows of a value for each variable of the input, in proportion to their weights. Hidden ones are 0.
    pub draws: Vec<u8>,
}

impl Tree {
    pub fn run_smc(
        &self,
        proposal: &Proposal,
        effort: Effort,
        isa: Isa,
        key: Key,
        stop: &Stop,
    ) -> Result<SmcRun, Stopped> {
        let mut rng = Xoshiro256PlusPlus::from_rng(&mut key.rng());
        let gains = self.by_level(proposal.gains).into_flattened().into_iter().map(|gain| gain * LOG2_E).collect();
        let mut bench = Bench::new(self, gains, Coins::new(&mut rng, isa), stop);
        bench.surveys.resize(if effort.surveys { self.variables() } else { 0 }, Survey::default());
        let mut population = Population::new(effort.blocks, self.variables());
        bench.reads += 30 * effort.blocks * self.variables();
        self.seed(&mut bench, &mut population, proposal.cubes, isa, &mut rng);
        let is_projected = self.shown < self.variables();
        let mut run = SmcRun::default();
        let mut checkpoints = proposal.checkpoints.iter().map(|&level| level as usize).peekable();
        loop {
            let limit = checkpoints.peek().map_or(self.shown, |&level| level.min(self.shown));
            let end = self.advance(&mut bench, &mut population, run.depth..limit, isa);
            while checkpoints.next_if_eq(&end).is_some() {
                population.blocks.iter_mut().for_each(|block| probe(&mut bench, block, end..self.variables(), isa));
            }
            stop.check()?;
            if !population.weigh() {
                break;
            }
            run.depth = end;
            if end == self.shown {
                break;
            }
            if !is_projected && effort.draws == 0 && proposal.deferred.is_empty() {
                bench.touched.retain(|&variable| self.last_use[variable as usize] as usize >= end);
            }
            population.resample(&bench.touched, isa, &mut rng, stop)?;
            bench.reads +=
                effort.blocks * (READS_PER_RESAMPLED_BLOCK + READS_PER_RESAMPLED_VARIABLE * bench.touched.len());
        }
        if !proposal.deferred.is_empty() && population.log_mean.is_finite() {
            population.reweigh(&self.by_level(proposal.deferred)[..self.shown]);
            bench.reads += LANES * effort.blocks * self.shown / 2;
        }
        run.log_estimate = population.log_mean + (proposal.cubes.clauses.count().max(1) as f64).ln();
        (run.log_relaxed, run.variance) = (run.log_estimate, population.variance());
        if is_projected && run.log_estimate.is_finite() {
            let usual = self.by_level(proposal.usual);
            run.completion = complete(&mut bench, &mut population, &usual, effort.solver, isa, &mut rng)?;
            let kept: f64 = population.shares.iter().sum();
            population.shares.iter_mut().for_each(|share| *share /= kept);
            (run.log_estimate, run.completion.kept) = (run.log_estimate + kept.ln(), kept);
            run.completion.cores = self.as_given(&run.completion.cores);
        }
        if run.log_estimate.is_finite() {
            run.draws = self.draw(&population, effort.draws, &mut rng);
        }
        let slowdown = 1.0 + (self.variables() as f64 / VARIABLES_IN_CACHE).min(1.0);
        let reads = slowdown * bench.reads as f64 + run.draws.len() as f64;
        run.steps = (reads / READS_PER_STEP) as u64 + run.completion.solver_steps;
        run.surveys = self.levels.iter().filter_map(|&level| bench.surveys.get(level as usize).copied()).collect();
        Ok(run)
    }

    /// Sets the unit clauses, and deals the cubes out to the lanes.
    fn seed(&self, bench: &mut Bench, population: &mut Population, cubes: &Formula, isa: Isa, rng: &mut impl Rng) {
        let count = cubes.clauses.count();
        let mut dealt = Vec::from_iter(0..count);
        dealt.shuffle(rng);
        let mut turn = rng.random_range(0..count.max(1));
        for block in &mut population.blocks {
            let mut literals: BTreeMap<_, _> = self.units.iter().map(|&unit| (unit, !Plane::ZERO)).collect();
            for lane in 0..if count > 0 { LANES } else { 0 } {
                for literal in &cubes.clauses[dealt[turn % count]] {
                    literals.entry(literal.renamed(&self.levels)).or_default().set(lane, true);
                }
                turn += 1;
            }
            isa.run(&mut Assume { bench, block, literals: &Vec::from_iter(literals) });
        }
    }

    /// Takes every block through the `levels`, or to where resampling is due, and returns the level reached.
    ///
    /// The first live block says where that is. It looks at no later level, so the estimate stays unbiased.
    fn advance(&self, bench: &mut Bench, population: &mut Population, levels: Range<usize>, isa: Isa) -> usize {
        let Range { start: level, mut end } = levels;
        for (index, block) in population.blocks.iter_mut().filter(|block| block.total > 0.0).enumerate() {
            let surveys = index < SURVEYED_BLOCKS && !bench.surveys.is_empty();
            let mut decide = Decide { bench, block, level, end, leads: index == 0, surveys };
            isa.run(&mut decide);
            end = if index == 0 { decide.level } else { end };
        }
        end
    }

    fn draw(&self, population: &Population, count: usize, rng: &mut impl Rng) -> Vec<u8> {
        let mut lanes = choose_parents(&population.shares, count, rng);
        lanes.shuffle(rng);
        let mut rows = vec![0; count * self.variables()];
        for (variable, &level) in self.levels.iter().enumerate().filter(|(_, level)| (**level as usize) < self.shown) {
            for (row, &lane) in rows.chunks_mut(self.variables()).zip(&lanes) {
                row[variable] = population.value(lane as usize, level as usize).into();
            }
        }
        rows
    }

    fn by_level<T: Copy>(&self, by_variable: &[T]) -> Vec<T> {
        let mut moved = by_variable.to_vec();
        self.levels.iter().zip(by_variable).for_each(|(&level, &item)| moved[level as usize] = item);
        moved
    }

    fn as_given(&self, clauses: &Formula) -> Formula {
        let (order, mut given) = (self.by_level(&Vec::from_iter(0..self.variables() as u32)), clauses.clone());
        given.clauses.items_mut().iter_mut().for_each(|literal| *literal = literal.renamed(&order));
        given
    }
}
