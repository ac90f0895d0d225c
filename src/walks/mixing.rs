//! How many rounds a chain needs to forget where it was.

use statrs::statistics::Statistics;

use super::entries::{Entry, sort_entries};
use super::slow_cells;
use super::trend::Trend;
use super::walk::{Direction, Stream, Walk};
use crate::stop::{Stop, Stopped};

/// A chain that is slower than this is not worth waiting for.
pub const MOST_ROUNDS: usize = 1 << 13;
/// The overlaps of nearby snapshots may exceed those of distant ones by this many standard errors.
const TOLERANCE: f64 = 2.5;
/// The entries that the snapshots of one stage of the pilot should hold between them.
const SEEN_ENTRIES: usize = 1 << 18;
/// The correlation that may remain between a draw and the solution that it came from.
const CORRELATION: f64 = 0.005;

/// What a pilot found.
#[derive(Debug, Clone, Copy)]
pub struct Memory {
    /// The first of 2, 3, 4, 6, 8, 12, … rounds after which a solution shares no more with its past than with a stranger.
    rounds: usize,
    /// The correlation that may be left by then, hidden in the noise.
    unseen: f64,
    /// The rounds that the [`Trend`] needs.
    settling: usize,
    /// The rounds that the slowest cell needs, where a rare move may hold one back.
    slowest_cell: usize,
}

impl Memory {
    /// `None` if the chain is too slow. It moves on meanwhile, which burns it in.
    pub fn measure(walk: &mut dyn Walk, rng: &mut Stream, stop: &Stop) -> Result<Option<Self>, Stopped> {
        let Some(memory) = Self::of_whole_solutions(walk, MOST_ROUNDS, rng, stop)? else { return Ok(None) };
        if !walk.has_rare_moves() {
            return Ok(Some(memory));
        }
        let slowest = slow_cells::rounds_to(CORRELATION, walk, memory.rounds.div_ceil(2), MOST_ROUNDS / 2, rng, stop)?;
        Ok(slowest.map(|slowest_cell| Self { slowest_cell, ..memory }))
    }

    /// The quicker part of that, which may miss a few slow cells. It gives up at `most` rounds.
    pub fn of_whole_solutions(
        walk: &mut dyn Walk,
        most: usize,
        rng: &mut Stream,
        stop: &Stop,
    ) -> Result<Option<Self>, Stopped> {
        let start = walk.entries();
        let total = start.iter().map(|entry| entry.count).sum::<u64>() as f64;
        let snapshots = (SEEN_ENTRIES / start.len().max(1)).clamp(16, 512) & !1;
        let mut trend = Trend::new(&start, walk.is_graph());
        let (mut rounds, mut past, mut forgotten) = (1, Vec::new(), None);
        while 2 * rounds <= most {
            while past.len() < snapshots {
                walk.advance(rounds, Direction::Forward, rng, stop)?;
                let entries = walk.entries();
                trend.record(rounds, &entries);
                past.push(Snapshot::of(entries));
            }
            if forgotten.is_none() {
                forgotten = forgetting_lag(&past, total, stop)?.map(|(lag, unseen)| (lag * rounds, unseen));
            }
            if let Some(((rounds, unseen), settling)) = forgotten.zip(trend.rounds_to(CORRELATION)) {
                return Ok(Some(Self { rounds, unseen, settling, slowest_cell: 0 }));
            }
            past = past.into_iter().skip(1).step_by(2).collect();
            rounds *= 2;
        }
        Ok(None)
    }

    /// The rounds between successive draws. Memory fades geometrically, so doubling the time squares what little the
    /// pilot could not see. A small problem starts nearer the noise, and gets a few rounds more.
    pub fn spacing(self) -> usize {
        (2 * self.rounds + 4).max(self.settling).max(self.slowest_cell)
    }

    /// The rounds from a hub to each of its draws, which are then twice as far from each other.
    pub fn spoke(self) -> usize {
        let stretch = CORRELATION.ln() / self.unseen.min(0.5).ln();
        ((self.rounds as f64 * stretch.max(1.0)).ceil() as usize)
            .clamp(self.settling.max(self.slowest_cell), self.spacing())
    }
}

/// The lag at which the snapshots are as far apart as distant ones, if it is 2 or 3, and the resolution of that test.
fn forgetting_lag(past: &[Snapshot], total: f64, stop: &Stop) -> Result<Option<(usize, f64)>, Stopped> {
    let overlaps = |lag: usize| -> Result<Vec<f64>, Stopped> {
        past.iter().zip(&past[lag..]).map(|(a, b)| stop.check().map(|()| a.overlap(b) as f64)).collect()
    };
    let far = overlaps(past.len() / 2)?;
    for lag in [2, 3] {
        if let Some(unseen) = resolution_if_alike(&overlaps(lag)?, &far, total) {
            return Ok(Some((lag, unseen)));
        }
    }
    Ok(None)
}

/// The least correlation that would have shown. A chain that hardly moves is alike at every lag, and does not pass.
fn resolution_if_alike(near: &[f64], far: &[f64], total: f64) -> Option<f64> {
    let noise = TOLERANCE * (near.variance() * (1.0 / near.len() as f64 + 1.0 / far.len() as f64)).sqrt();
    let moves = near.iter().filter(|&&shared| shared < total).count();
    (near.mean() - far.mean() <= noise && 4 * moves >= near.len()).then(|| noise / (total - far.mean()))
}

/// The cells in order, and their counts unless they are all 1.
struct Snapshot {
    keys: Vec<u64>,
    counts: Option<Vec<u64>>,
}

impl Snapshot {
    fn of(mut entries: Vec<Entry>) -> Self {
        sort_entries(&mut entries);
        let counts = entries.iter().map(|entry| entry.count);
        Self {
            keys: entries.iter().map(|entry| u64::from(entry.cell[0]) << 32 | u64::from(entry.cell[1])).collect(),
            counts: counts.clone().any(|count| count > 1).then(|| counts.collect()),
        }
    }

    fn overlap(&self, other: &Self) -> u64 {
        let counts = self.counts.as_ref().zip(other.counts.as_ref());
        let (mut i, mut j, mut shared) = (0, 0, 0);
        while let (Some(x), Some(y)) = (self.keys.get(i), other.keys.get(j)) {
            shared += u64::from(x == y) * counts.map_or(1, |(ours, theirs)| ours[i].min(theirs[j]));
            i += usize::from(x <= y);
            j += usize::from(y <= x);
        }
        shared
    }
}
