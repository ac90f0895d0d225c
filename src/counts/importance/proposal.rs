//! The order of the columns, the rows' factors after each, and the walk through them.

use super::activities::Spreads;
use super::column::{Column, Guide, Taker};
use super::look_ahead::{LookAhead, effective_columns};
use crate::counts::chain::Chain;
use crate::counts::sums::{Law, Sums, room_of_rows, sorted};
use crate::importance::{Builder, Propose};
use crate::stop::{Stop, Stopped};
use crate::walks::{Entry, Stream, Walk};

/// No one of these suits every table, so a pilot tries several.
#[derive(Debug, Clone, Copy)]
pub struct Recipe {
    pub transposed: bool,
    pub largest_first: bool,
    /// Whether the factors come from the maximum-entropy table, and not from effective columns.
    pub fitted: bool,
}

pub struct Proposal {
    /// With the columns in the order in which they are filled.
    sums: Sums,
    room: Vec<u64>,
    /// After each column: the effective columns for each unit of the later columns' total.
    effective: Vec<f64>,
    spreads: Option<Spreads>,
}

impl Proposal {
    /// `None` if the recipe would take too much memory. The totals must agree.
    pub fn new(sums: &Sums, recipe: Recipe, stop: &Stop) -> Result<Option<Self>, Stopped> {
        let sums = sorted(&if recipe.transposed { sums.transposed() } else { sums.clone() }, recipe.largest_first);
        let spreads = if recipe.fitted { Spreads::new(&sums, stop)? } else { None };
        if recipe.fitted && spreads.is_none() {
            return Ok(None);
        }
        let (mut total, mut squares) = (0.0, 0.0);
        let mut effective = vec![0.0; sums.columns.len()];
        for (effective, &sum) in effective.iter_mut().zip(&sums.columns.sums).rev() {
            *effective = effective_columns(total, squares, sums.rows.len() as f64) / f64::max(total, 1.0);
            (total, squares) = (total + sum as f64, squares + (sum as f64).powi(2));
        }
        Ok(Some(Self { room: room_of_rows(&sums), sums, effective, spreads }))
    }

    /// A row that may use only some of the later columns has its share of the effective ones.
    fn look_ahead(&self, column: usize, row: usize, room: u64) -> LookAhead<'_> {
        match &self.spreads {
            Some(spreads) => LookAhead::Tabled(spreads.after(column, row)),
            None => LookAhead::Effective((self.effective[column] * room as f64).max(1.0)),
        }
    }
}

impl Propose for Proposal {
    fn builder(&self) -> Box<dyn Builder + '_> {
        Box::new(Walker { proposal: self, needs: vec![], room: vec![], takers: vec![], column: Column::default() })
    }

    fn walk_from(&self, entries: &[Entry]) -> Box<dyn Walk> {
        Box::new(Chain::new(&self.sums, Law::Uniform, entries))
    }
}

struct Walker<'a> {
    proposal: &'a Proposal,
    needs: Vec<u64>,
    room: Vec<u64>,
    takers: Vec<Taker<'a>>,
    column: Column,
}

impl Walker<'_> {
    fn start(&mut self) {
        self.needs.clone_from(&self.proposal.sums.rows.sums);
        self.room.clone_from(&self.proposal.room);
    }

    /// The log-weight of one column. Each row first takes what the later columns could not give it.
    fn fill(&mut self, column: usize, guide: &mut Guide) -> f64 {
        let Self { proposal, needs, room, takers, .. } = self;
        let sum = proposal.sums.columns.sums[column];
        let (mut forced, mut bans) = (0, proposal.sums.columns.forbidden[column].iter().peekable());
        takers.clear();
        for (row, (need, room)) in needs.iter_mut().zip(room).enumerate() {
            if bans.next_if(|&&ban| ban as usize == row).is_none() {
                *room -= sum;
                forced += need.saturating_sub(*room);
                *need = (*need).min(*room);
                if *need > 0 {
                    takers.push(Taker {
                        row,
                        need: *need,
                        span: *need,
                        look_ahead: proposal.look_ahead(column, row, *room),
                    });
                }
            }
        }
        self.column.steps += needs.len() as u64;
        let held: u64 = takers.iter().map(|taker| taker.need).sum();
        let Some(total) = sum.checked_sub(forced).filter(|&total| total <= held) else { return f64::NEG_INFINITY };
        if total == 0 {
            return 0.0;
        }
        takers.iter_mut().for_each(|taker| taker.span = taker.need.min(total));
        self.column.fill(takers, total, needs, guide)
    }
}

impl Builder for Walker<'_> {
    fn draw(&mut self, mut record: Option<&mut Vec<Entry>>, rng: &mut Stream, stop: &Stop) -> Result<f64, Stopped> {
        self.start();
        let mut log_weight = 0.0;
        for column in 0..self.proposal.sums.columns.len() {
            stop.check()?;
            let before = record.is_some().then(|| self.needs.clone());
            log_weight += self.fill(column, &mut Guide::Draw(rng));
            if log_weight == f64::NEG_INFINITY {
                break;
            }
            if let Some((entries, before)) = record.as_mut().zip(before) {
                let entry =
                    |(row, (was, is)): (u32, (u64, &u64))| Entry { cell: [row, column as u32], count: was - is };
                entries
                    .extend((0..).zip(before.into_iter().zip(&self.needs)).map(entry).filter(|entry| entry.count > 0));
            }
        }
        Ok(log_weight)
    }

    fn retrace(&mut self, entries: &[Entry], stop: &Stop) -> Result<f64, Stopped> {
        self.start();
        let mut entries = entries.to_vec();
        entries.sort_unstable_by_key(|entry| entry.cell[1]);
        let (mut entries, mut after, mut log_weight) = (entries.iter().peekable(), self.needs.clone(), 0.0);
        for column in 0..self.proposal.sums.columns.len() {
            stop.check()?;
            while let Some(entry) = entries.next_if(|entry| entry.cell[1] as usize == column) {
                after[entry.cell[0] as usize] -= entry.count;
            }
            log_weight += self.fill(column, &mut Guide::Retrace(&after));
        }
        Ok(log_weight)
    }

    fn steps(&self) -> u64 {
        self.column.steps
    }
}
