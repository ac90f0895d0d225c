//! Sequential importance sampling: fill the rows one at a time, and average 1 / (the chance of what was drawn).

mod activities;
mod buckets;
mod choice;
mod odds;
mod proposal;
mod walker;

pub use self::proposal::Proposal;
use self::walker::{Guide, Walker};
use super::lines::lists;
use super::trades::Chain;
use crate::importance::{Builder, Propose};
use crate::stop::{Stop, Stopped};
use crate::walks::{Entry, Stream, Walk};

impl Propose for Proposal {
    fn builder(&self) -> Box<dyn Builder + '_> {
        Box::new((self, Walker::new(self)))
    }

    fn walk_from(&self, entries: &[Entry]) -> Box<dyn Walk> {
        Box::new(Chain::new(&self.margins, &entries.iter().map(|entry| entry.cell).collect::<Vec<_>>()))
    }
}

impl Builder for (&Proposal, Walker<'_>) {
    fn draw(&mut self, record: Option<&mut Vec<Entry>>, rng: &mut Stream, stop: &Stop) -> Result<f64, Stopped> {
        let Some(entries) = record else { return self.1.log_weight(Guide::Draw(rng), stop) };
        let mut cells = Vec::new();
        let log_weight = self.1.log_weight(Guide::Record(rng, &mut cells), stop)?;
        entries.extend(cells.into_iter().map(Entry::one));
        Ok(log_weight)
    }

    fn retrace(&mut self, entries: &[Entry], stop: &Stop) -> Result<f64, Stopped> {
        let (margins, cells) = (&self.0.margins, entries.iter().map(|entry| entry.cell));
        let mirrored = cells.clone().filter(|_| margins.symmetric).map(|[u, v]| [v, u]);
        self.1.log_weight(Guide::Retrace(&lists(margins.rows.len(), cells.chain(mirrored))), stop)
    }

    fn steps(&self) -> u64 {
        self.1.steps()
    }
}
