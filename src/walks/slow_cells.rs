//! How long the slowest single cell remembers. Where a few cells change only by a rare move, they are lost in the
//! overlap of whole solutions, so each is watched on its own.

use rustc_hash::FxHashMap;

use super::entries::Cell;
use super::walk::{Direction, Stream, Walk};
use crate::stop::{Stop, Stopped};

/// The entries that the looks of one stage should hold between them.
const SEEN_ENTRIES: usize = 1 << 22;
/// A G statistic must pass this, and twice the logarithm of the cells, to be more than chance.
const SIGNIFICANCE: f64 = 12.0;
/// While some line has never changed, the watch goes on until one stage has seen this many entries go through a round.
const PATIENCE: usize = 1 << 18;

/// The rounds in which every cell's correlation falls to `share`, by looks at least `lag` apart. It is 0 if no cell
/// remembers even that long, and `None` if the looks would have to be more than `most` apart.
pub fn rounds_to(
    share: f64,
    walk: &mut dyn Walk,
    mut lag: usize,
    most: usize,
    rng: &mut Stream,
    stop: &Stop,
) -> Result<Option<usize>, Stopped> {
    let (mut rounds, mut has_seen_memory) = (None, false);
    while lag <= most {
        let watch = Watch::of(walk, lag, rng, stop)?;
        let threshold = SIGNIFICANCE + 2.0 * (watch.cells.len() as f64).ln();
        if watch.cells.values().any(|history| history.dependence(watch.looks) > threshold) {
            (rounds, has_seen_memory) = (None, true);
        } else {
            // G is about the looks times the squared correlation.
            let unseen = (threshold / watch.looks as f64).sqrt().min(0.5);
            let needed = if has_seen_memory { (lag as f64 * share.ln() / unseen.ln()).ceil() as usize } else { 0 };
            rounds = rounds.or(Some(needed));
            if lag * watch.looks * watch.size >= PATIENCE || watch.saw_every_line_change() {
                break;
            }
        }
        lag *= 2;
    }
    Ok(rounds)
}

struct Watch {
    cells: FxHashMap<Cell, History>,
    looks: usize,
    /// The entries at the start.
    size: usize,
}

/// A cell is *high* if it holds at least `mark`: its count at the start, or else 1.
struct History {
    mark: u64,
    highs: usize,
    /// Unbroken runs of highs.
    spells: usize,
    last_high: Option<usize>,
}

impl Watch {
    fn of(walk: &mut dyn Walk, lag: usize, rng: &mut Stream, stop: &Stop) -> Result<Self, Stopped> {
        let unseen = |mark| History { mark, highs: 0, spells: 0, last_high: None };
        let mut cells: FxHashMap<_, _> = walk.entries().iter().map(|entry| (entry.cell, unseen(entry.count))).collect();
        let size = cells.len().max(1);
        let looks = (SEEN_ENTRIES / size).clamp(64, 2048);
        for look in 0..looks {
            walk.advance(lag, Direction::Forward, rng, stop)?;
            for entry in walk.entries() {
                let history = cells.entry(entry.cell).or_insert(unseen(1));
                if entry.count >= history.mark {
                    history.highs += 1;
                    history.spells += usize::from(history.last_high.replace(look).is_none_or(|last| last + 1 < look));
                }
            }
        }
        Ok(Self { cells, looks, size })
    }

    fn saw_every_line_change(&self) -> bool {
        let mut changed = FxHashMap::default();
        for (cell, history) in &self.cells {
            (0..2).for_each(|side| *changed.entry((side, cell[side])).or_default() |= history.highs < self.looks);
        }
        changed.into_values().all(|has_changed: bool| has_changed)
    }
}

impl History {
    /// The G statistic of one look against the next, with the looks in a ring. It is 0 unless highs follow highs.
    fn dependence(&self, looks: usize) -> f64 {
        let (highs, lows) = (self.highs as f64, (looks - self.highs) as f64);
        let changes = (self.spells as f64).min(lows);
        if changes >= highs * lows / looks as f64 {
            return 0.0;
        }
        let term = |n: f64| if n > 0.0 { n * n.ln() } else { 0.0 };
        let pairs = term(highs - changes) + term(lows - changes) + 2.0 * term(changes);
        2.0 * (pairs - 2.0 * (term(highs) + term(lows)) + term(looks as f64))
    }
}
