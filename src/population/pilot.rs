//! The pilot: one adaptive run that fixes the levels and measures how long the chains need on each.
//! Its own shares are thrown away, because levels chosen from the sample that they are used on bias the count.

use super::splitting::Parked;
use super::{Chains, Population, Shares, Step};
use crate::bits::{LANES, planes};
use crate::stop::{Stop, Stopped};
use crate::streams::Key;
use crate::tuning::{ELITES_WANTED, MIXED_CORRELATION, SHARE_TO_KEEP};

/// A step that keeps more is not worth taking.
const SHARE_TOO_LARGE: f64 = 0.7;
/// Above this, chains stay where they are, and longer runs bring no new elites.
const FROZEN: f64 = 0.5;
const FEWEST_ELITES: u64 = 24;

/// How hard the pilot may try. Lengths are in moves.
#[derive(Debug, Clone, Copy)]
pub struct Effort {
    pub blocks: usize,
    pub shortest: u64,
    /// How long to wait for the chains to mix.
    pub longest_mixing: u64,
    /// How long to wait for them to find a rare next level.
    pub longest_search: u64,
}

/// What the pilot measured on one level.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Survey {
    pub drop: u64,
    pub moves: u64,
    pub share: f64,
    /// Of one chain's time average over `moves`, relative to the squared share.
    pub variance: f64,
    /// Between a chain's time averages over the two halves of its run.
    pub correlation: f64,
}

pub struct Pilot {
    /// The levels down to the solutions, or as far as the chains got.
    pub surveys: Vec<Survey>,
    /// The moves of each chain, on all the levels together.
    pub spent: u64,
    effort: Effort,
    key: Key,
    runs: u64,
    population: Parked,
    /// What the next run will try. There is no drop until one is chosen for its level.
    drop: Option<u64>,
    moves: u64,
    share: f64,
}

impl Pilot {
    pub fn new(chains: &Chains, effort: Effort, key: Key) -> Self {
        let (population, moves) = (Population::whole_space(chains).park(), effort.shortest);
        Self {
            surveys: vec![],
            spent: 0,
            effort,
            key,
            runs: 0,
            population,
            drop: None,
            moves,
            share: SHARE_TO_KEEP.get(),
        }
    }

    /// Goes on while `spent` stays within `most_moves`. True if it has ended, and false if it can be taken up again.
    pub fn advance(&mut self, chains: &Chains, most_moves: u64, stop: &Stop) -> Result<bool, Stopped> {
        let (mut population, effort) = (std::mem::take(&mut self.population).on(chains), self.effort);
        let has_ended = loop {
            // A space of nothing but solutions still takes one step, to have a reservoir.
            if population.level == 0 && !self.surveys.is_empty() {
                break true;
            }
            let key = self.key.child(self.runs);
            let drop = *self.drop.get_or_insert_with(|| choose_drop(&population, effort.blocks, key.child(0), stop));
            let step = Step::new(drop, effort.blocks, self.moves, self.share);
            if self.spent + step.moves() > most_moves {
                break false;
            }
            let (next, shares) = population.advance(&step, key.child(1), stop)?;
            let survey = measure(&next, &step, &shares);
            (self.spent, self.runs) = (self.spent + step.moves(), self.runs + 1);
            self.share = if survey.share > 0.0 { survey.share } else { self.share / 8.0 };
            match longer_run(self.moves, &survey, &shares, &effort) {
                Some(longer) => self.moves = longer,
                None if shares.elites == 0 => break true,
                None => {
                    population = next;
                    self.accept(survey);
                }
            }
        };
        self.population = population.park();
        Ok(has_ended)
    }

    fn accept(&mut self, survey: Survey) {
        if self.surveys.is_empty() {
            // The whole space allows every move, so its chains swing to and fro in a way that no later level's do.
            self.moves = self.effort.shortest;
        } else if survey.correlation < MIXED_CORRELATION.get() / 4.0 && survey.variance < 0.5
            || self.moves > self.effort.longest_mixing
        {
            self.moves = (self.moves - self.moves / 4).max(self.effort.shortest);
        }
        self.surveys.push(survey);
        self.drop = None;
    }
}

fn choose_drop(population: &Population<'_>, blocks: usize, key: Key, stop: &Stop) -> u64 {
    let mut violations: Vec<u64> = population.violations(blocks, key, stop);
    violations.sort_unstable();
    let quantile = violations[(SHARE_TO_KEEP.get() * violations.len() as f64) as usize];
    let kept = violations.partition_point(|&violation| violation <= quantile) as f64 / violations.len() as f64;
    let too_easy = quantile == population.level || kept > SHARE_TOO_LARGE;
    population.level - quantile.saturating_sub(too_easy.into())
}

fn longer_run(moves: u64, survey: &Survey, shares: &Shares, effort: &Effort) -> Option<u64> {
    let wanted = ELITES_WANTED.get() * (effort.blocks * LANES) as f64;
    let searching = shares.elites < FEWEST_ELITES || (shares.elites as f64) < wanted && survey.correlation < FROZEN;
    if searching && moves < effort.longest_search {
        let factor = (1.5 * wanted / shares.elites as f64).min(8.0);
        Some(((moves as f64 * factor) as u64).min(effort.longest_search))
    } else if survey.correlation > MIXED_CORRELATION.get() && moves < effort.longest_mixing {
        Some((2 * moves).min(effort.longest_mixing))
    } else {
        None
    }
}

fn measure(next: &Population<'_>, step: &Step, shares: &Shares) -> Survey {
    let half_mean = shares.time_average * step.moves() as f64 / 2.0;
    let (mut squares, mut products) = (0.0, 0.0);
    for reservoir in &next.reservoirs {
        let [first, second] = reservoir.visits.each_ref().map(|half| planes::values(half, next.chains.isa));
        for (a, b) in first.into_iter().zip(second) {
            let (a, b) = (a as f64 - half_mean, b as f64 - half_mean);
            squares += a * a + b * b;
            products += 2.0 * a * b;
        }
    }
    let scale = 4.0 * half_mean * half_mean * (step.blocks * LANES) as f64;
    let (variance, correlation) =
        if squares > 0.0 { ((squares + products) / scale, products / squares) } else { (0.0, 0.0) };
    Survey { drop: step.drop, moves: step.moves(), share: shares.time_average, variance, correlation }
}
