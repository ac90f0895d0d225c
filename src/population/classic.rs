//! The adaptive splitting algorithm of Dupuis, Kaynar, Ridder, Rubinstein and Vaisman (2011), Algorithm 2.1.

use rand::seq::SliceRandom;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{Block, Chains};
use crate::bits::LANES;
use crate::stop::{Stop, Stopped};
use crate::streams::Key;

/// A sample with no better score is run again on its own level, at most this often.
const MOST_STALLS: usize = 3;

#[derive(Debug, Clone, Copy)]
pub struct Settings {
    pub population: usize,
    pub rho: f64,
    /// The population of samples drawn on a level of at most `final_level`.
    pub final_population: usize,
    pub final_level: u64,
}

/// One row of the paper's tables of dynamics.
#[derive(Debug, Clone, Copy)]
pub struct Iteration {
    pub level: u64,
    pub best_violation: u64,
    pub population: usize,
    pub elites: usize,
    pub screened: usize,
    /// Whether the quantile chose the level, and not the need to advance.
    pub adaptive: bool,
}

#[derive(Default)]
struct Sample {
    /// `Chains::tiles` words for each point.
    words: Vec<u64>,
    violations: Vec<u64>,
    fingerprints: Vec<u64>,
}

impl Sample {
    fn record(&mut self, chains: &Chains, block: &Block<'_>, lanes: usize) {
        let rows = block.rows();
        self.violations.extend(&block.violations()[..lanes]);
        for lane in 0..lanes {
            self.words.extend((0..chains.tiles()).map(|tile| rows.word(lane, tile)));
            self.fingerprints.push(rows.fingerprint(lane, chains.shape.cells));
        }
    }

    fn join(pieces: Vec<Self>) -> Self {
        pieces.into_iter().fold(Self::default(), |mut all, piece| {
            all.words.extend(piece.words);
            all.violations.extend(piece.violations);
            all.fingerprints.extend(piece.fingerprints);
            all
        })
    }

    /// The sample was made on `level`.
    fn solutions(&self, chains: &Chains, level: u64, most: usize, key: Key) -> Vec<i64> {
        let mut points = Vec::from_iter((0..self.violations.len()).filter(|&point| self.violations[point] == 0));
        points.shuffle(&mut key.rng());
        points.truncate(most.min(LANES));
        let mut draws = vec![0; points.len() * chains.shape.coordinates];
        if !points.is_empty() {
            let word = |lane: usize, tile| self.words[points[lane % points.len()] * chains.tiles() + tile];
            let block = chains.gather(level, key, word);
            draws.chunks_mut(chains.shape.coordinates).enumerate().for_each(|(lane, draw)| block.decode(lane, draw));
        }
        draws
    }

    /// The ρ-quantile of the violations, or the next one down if that is no advance on `level`.
    fn next_level(&self, level: u64, rho: f64) -> Option<(u64, bool)> {
        let mut violations = self.violations.clone();
        let rank = ((rho * violations.len() as f64).ceil() as usize).clamp(1, violations.len());
        match *violations.select_nth_unstable(rank - 1).1 {
            quantile if quantile < level || quantile == 0 => Some((quantile, true)),
            _ => violations.into_iter().filter(|&violation| violation < level).max().map(|next| (next, false)),
        }
    }
}

/// One run. It reached the solutions if its last level is 0, and then gives the coordinates of up to `draws` of them.
pub fn run(
    chains: &Chains,
    settings: &Settings,
    draws: usize,
    key: Key,
    stop: &Stop,
) -> Result<(Vec<Iteration>, Vec<i64>), Stopped> {
    let mut sample = first_sample(chains, settings.population, key.child(0), stop)?;
    let (mut iterations, mut level, mut stalls) = (Vec::new(), chains.shape.max_violation, 0);
    loop {
        let (next, adaptive) = sample.next_level(level, settings.rho).unwrap_or((level, false));
        let population = sample.violations.len();
        let mut elites: Vec<usize> = (0..population).filter(|&point| sample.violations[point] <= next).collect();
        let (with_duplicates, mut seen) = (elites.len(), FxHashSet::default());
        elites.retain(|&point| seen.insert(sample.fingerprints[point]));
        let best_violation = sample.violations.iter().copied().fold(level, u64::min);
        let (elite_count, screened) = (with_duplicates, elites.len());
        iterations.push(Iteration { level: next, best_violation, population, elites: elite_count, screened, adaptive });
        stalls = if next == level { stalls + 1 } else { 0 };
        if next == 0 || stalls > MOST_STALLS {
            return Ok((iterations, sample.solutions(chains, level, draws, key)));
        }
        let size = if next <= settings.final_level { settings.final_population } else { settings.population };
        let key = key.child(iterations.len() as u64);
        // The first chains take the remainder, so their order must be random.
        elites.shuffle(&mut key.rng());
        sample = split(chains, &sample, &elites, [level, next], size, key, stop)?;
        level = next;
    }
}

fn first_sample(chains: &Chains, size: usize, key: Key, stop: &Stop) -> Result<Sample, Stopped> {
    let pieces = (0..size.div_ceil(LANES)).into_par_iter().map(|index| {
        stop.check()?;
        let mut piece = Sample::default();
        piece.record(chains, &chains.start(key.child(index as u64), stop), LANES.min(size - index * LANES));
        Ok(piece)
    });
    pieces.collect::<Result<_, _>>().map(Sample::join)
}

/// Runs a chain from each elite, and keeps the point after every full sweep until there are `size`.
fn split(
    chains: &Chains,
    sample: &Sample,
    elites: &[usize],
    [old_level, level]: [u64; 2],
    size: usize,
    key: Key,
    stop: &Stop,
) -> Result<Sample, Stopped> {
    let (length, remainder, tiles) = (size / elites.len(), size % elites.len(), chains.tiles());
    let pieces = elites.par_chunks(LANES).enumerate().map(|(index, starts)| {
        let word = |lane: usize, tile| sample.words[starts[lane.min(starts.len() - 1)] * tiles + tile];
        let mut block = chains.gather(old_level, key.child(index as u64), word);
        block.lower(level);
        block.in_order = true;
        let extended = remainder.saturating_sub(index * LANES).min(starts.len());
        let mut piece = Sample::default();
        for lanes in std::iter::repeat_n(starts.len(), length).chain((extended > 0).then_some(extended)) {
            block.walk(chains.shape.full_sweep, stop)?;
            piece.record(chains, &block, lanes);
        }
        Ok(piece)
    });
    pieces.collect::<Result<_, _>>().map(Sample::join)
}
