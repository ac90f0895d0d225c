//! Everything about a proposal that is the same in every draw.

use super::activities::{Kind, Side, fit};
use super::odds::Odds;
use crate::margins::lines::Margins;
use crate::stop::{Stop, Stopped};

/// The odds are worked out afresh when the ones that remain have fallen by one part in this many.
const STALENESS: usize = 32;
/// A column is weighed by itself if ignoring its forbidden cells would add more variance than this to a row.
const NEGLIGIBLE_VARIANCE: f64 = 0.005;

/// A column whose forbidden cells in later rows matter.
pub struct Hampered {
    pub column: u32,
    /// The share of the later rows' pull that it may use.
    pub open: f64,
    /// At most this many later rows can meet it.
    pub room: u32,
}

/// What a run of rows has in common.
pub struct Stage {
    odds: Odds,
    /// The odds of an unhampered column, by its remaining sum.
    plain: Vec<f64>,
    pub hampered: Vec<Hampered>,
    pub room: u32,
}

impl Stage {
    #[inline]
    pub fn plain_odds(&self, sum: u32) -> f64 {
        self.plain[(sum as usize - 1).min(self.plain.len() - 1)]
    }

    pub fn odds(&self, sum: u32, open: f64, symmetric: bool) -> f64 {
        if symmetric { self.odds.of_vertex(sum, open) } else { self.odds.of(sum, open) }
    }
}

pub struct Proposal {
    /// With the rows in the order in which they are filled.
    pub margins: Margins,
    stages: Vec<Stage>,
    stage_of: Vec<usize>,
    pub log_factorials: Vec<f64>,
    /// From this row on no cell is forbidden.
    pub free_from: usize,
}

impl Proposal {
    pub fn new(margins: &Margins, stop: &Stop) -> Result<Self, Stopped> {
        let margins = margins.ordered(|_| false);
        let (mut rows, columns) = fit(&margins, stop)?;
        let (narrow, largest_sum) = (margins.is_narrow(), margins.columns.largest());
        let (mut stages, mut stage_of) = (Vec::new(), Vec::new());
        let (mut left, mut refresh_at) = (margins.rows.total(), usize::MAX);
        for (row, &sum) in margins.rows.sums.iter().enumerate() {
            stop.check()?;
            rows.kinds[rows.kind_of[row]].count -= 1.0;
            left -= sum as usize;
            if narrow || left <= refresh_at {
                refresh_at = left - left / STALENESS;
                let later: Vec<Kind> = rows.kinds.iter().copied().filter(|kind| kind.count > 0.0).collect();
                let room = (margins.rows.len() - row - 1).saturating_sub(usize::from(margins.symmetric)) as u32;
                let mut stage = Stage {
                    odds: Odds::new(&later, largest_sum),
                    plain: Vec::new(),
                    hampered: hampered(&margins, row, room, narrow, &later, [&rows, &columns]),
                    room,
                };
                let sums = 1..=(largest_sum as u32).clamp(1, room + 1);
                stage.plain = sums.map(|sum| stage.odds(sum, 1.0, margins.symmetric)).collect();
                stages.push(stage);
            }
            stage_of.push(stages.len() - 1);
        }
        let lines = margins.rows.len().max(margins.columns.len());
        let log_factorials = (0..=lines as u64).map(statrs::function::factorial::ln_factorial).collect();
        let free_from = margins.rows.forbidden.iter().rposition(|bans| !bans.is_empty()).map_or(0, |row| row + 1);
        Ok(Self { margins, stages, stage_of, log_factorials, free_from })
    }

    #[inline]
    pub fn stage(&self, row: usize) -> &Stage {
        &self.stages[self.stage_of[row]]
    }
}

fn hampered(
    margins: &Margins,
    row: usize,
    room: u32,
    narrow: bool,
    later: &[Kind],
    sides: [&Side; 2],
) -> Vec<Hampered> {
    let [rows, columns] = sides;
    let mut total_pulls = vec![None; columns.kinds.len()];
    let first = if margins.symmetric { row + 1 } else { 0 };
    let candidates = (first..margins.columns.len()).filter(|&j| !(narrow && margins.rows.forbids(row, j as u32)));
    let weigh = |column: usize| {
        let bans = &margins.columns.forbidden[column];
        let bans = Some(&bans[bans.partition_point(|&ban| ban as usize <= row)..]).filter(|bans| !bans.is_empty())?;
        let kind = columns.kind_of[column];
        let own = &columns.kinds[kind];
        let mut total =
            *total_pulls[kind].get_or_insert_with(|| later.iter().map(|k| k.count * k.pull_on(own)).sum::<f64>());
        let barred: f64 = bans.iter().map(|&ban| rows.kinds[rows.kind_of[ban as usize]].pull_on(own)).sum();
        if margins.symmetric {
            total = barred.max(total - own.pull_on(own));
        }
        let share = barred / total;
        (share * share * f64::from(margins.rows.sums[row]) > NEGLIGIBLE_VARIANCE).then(|| Hampered {
            column: column as u32,
            open: (1.0 - share).max(1e-6),
            room: room.saturating_sub(bans.len() as u32),
        })
    };
    candidates.filter_map(weigh).collect()
}
