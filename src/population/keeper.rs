//! Copies chosen lanes of a running block, as they stand at the moments when they are chosen.

use super::block::Chains;
use crate::bits::{Isa, Job, Plane, Word};
use crate::kernels::STRETCH;

/// Where the moves change the planes in turn, each is copied only just before its next change. All the choices of a
/// sweep then cost one pass over the state, and not one each.
pub struct Keeper {
    isa: Isa,
    kept: Vec<Plane>,
    /// The leading planes, whose copying waits.
    cycle: usize,
    /// The moves that have been prepared for.
    position: usize,
    /// The choices of the last cycle, each with the position at which it is all copied, as a queue of two stacks.
    /// The oldest is the last of `older`, and each there includes the lanes of those before it.
    older: Vec<(usize, Plane)>,
    newer: Vec<(usize, Plane)>,
    newer_lanes: Plane,
}

impl Keeper {
    /// For a block that has made no move yet.
    pub fn new(chains: &Chains) -> Self {
        // A stretch must not change a plane twice.
        let cycle = Some(chains.planes_in_turn()).filter(|&planes| planes >= STRETCH).unwrap_or(0);
        let kept = vec![Plane::ZERO; chains.tiles() * 64];
        Self { isa: chains.isa, kept, cycle, position: 0, older: vec![], newer: vec![], newer_lanes: Plane::ZERO }
    }

    pub fn keep(&mut self, lanes: Plane, planes: &[Plane]) {
        self.isa.run_wide(&mut Blend { lanes, from: &planes[self.cycle..], into: &mut self.kept[self.cycle..] });
        if self.cycle > 0 {
            self.newer.push((self.position + self.cycle, lanes));
            self.newer_lanes = self.newer_lanes | lanes;
        }
    }

    pub fn before_moves(&mut self, moves: usize, planes: &[Plane]) {
        let end = self.position + moves;
        while self.position < end {
            let Some((until, lanes)) = self.oldest() else { break };
            let first = self.position % self.cycle;
            let count = (end.min(until) - self.position).min(self.cycle - first);
            self.isa.run_wide(&mut Blend { lanes, from: &planes[first..][..count], into: &mut self.kept[first..] });
            self.position += count;
            if self.position == until {
                self.older.pop();
            }
        }
        self.position = end;
    }

    pub fn finish(mut self, planes: &[Plane]) -> Vec<Plane> {
        self.before_moves(self.cycle, planes);
        self.kept
    }

    /// Where the oldest choice ends, and the lanes of all the choices.
    fn oldest(&mut self) -> Option<(usize, Plane)> {
        if self.older.is_empty() {
            let mut later = Plane::ZERO;
            for (until, lanes) in self.newer.drain(..).rev() {
                later = later | lanes;
                self.older.push((until, later));
            }
            self.newer_lanes = Plane::ZERO;
        }
        self.older.last().map(|&(until, lanes)| (until, lanes | self.newer_lanes))
    }
}

struct Blend<'a> {
    lanes: Plane,
    from: &'a [Plane],
    into: &'a mut [Plane],
}

impl Job for Blend<'_> {
    #[inline(always)]
    fn run<W: Word>(&mut self, part: usize) {
        let lanes = W::load(&self.lanes, part);
        if lanes.any() {
            for (from, into) in self.from.iter().zip(self.into.iter_mut()) {
                lanes.select(W::load(from, part), W::load(into, part)).store(into, part);
            }
        }
    }
}
