//! Exact and independent 0/1 tables that keep the sums of one side only.

use std::collections::BTreeMap;
use std::sync::Arc;

use rand::seq::index;

use super::model::Model;
use crate::margins::lines::Lines;
use crate::walks::{Direction, Entry, Stream, Walk};

/// A walk that forgets everything in one round.
#[derive(Clone)]
pub struct Scatter {
    layout: Arc<Layout>,
    entries: Vec<Entry>,
}

/// A segment is the part of a line that lies in one stratum.
struct Layout {
    side: usize,
    crossings: Vec<Vec<u32>>,
    /// The line and the group of each segment that holds anything.
    segments: Vec<(u32, usize)>,
    /// Their ones, and their forbidden places among the group's crossings.
    sums: Lines,
}

impl Scatter {
    pub fn new(model: &Model, side: usize) -> Self {
        let (crossings, mut ones) = (model.crossings(side), BTreeMap::new());
        let segment_of = |cell: [u32; 2]| (cell[side], model.crossing_group(side, cell));
        model.data.entries.iter().for_each(|entry| *ones.entry(segment_of(entry.cell)).or_insert(0) += 1);
        let (segments, sums): (Vec<_>, _) = ones.into_iter().unzip();
        let bans = model.data.forbidden.iter().filter_map(|&cell| {
            let segment = segments.binary_search(&segment_of(cell)).ok()?;
            Some([segment as u32, crossings[segments[segment].1].binary_search(&cell[1 - side]).ok()? as u32])
        });
        let sums = Lines::new(sums, bans);
        Self { layout: Arc::new(Layout { side, crossings, segments, sums }), entries: model.data.entries.clone() }
    }

    pub fn varies(&self) -> bool {
        let layout = &self.layout;
        (0..layout.segments.len()).any(|segment| (layout.sums.sums[segment] as usize) < layout.room(segment))
    }
}

impl Layout {
    fn room(&self, segment: usize) -> usize {
        self.crossings[self.segments[segment].1].len() - self.sums.forbidden[segment].len()
    }
}

impl Walk for Scatter {
    fn round(&mut self, _: Direction, rng: &mut Stream) {
        let layout = &self.layout;
        self.entries.clear();
        for (segment, &(line, group)) in layout.segments.iter().enumerate() {
            for place in index::sample(rng, layout.room(segment), layout.sums.sums[segment] as usize) {
                let mut cell = [layout.crossings[group][layout.sums.nth_allowed(segment, place as u32) as usize]; 2];
                cell[layout.side] = line;
                self.entries.push(Entry::one(cell));
            }
        }
    }

    fn list(&self, entries: &mut Vec<Entry>) {
        entries.extend(&self.entries);
    }

    fn fork(&self) -> Box<dyn Walk> {
        Box::new(self.clone())
    }
}
