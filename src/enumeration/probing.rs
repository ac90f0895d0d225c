//! Failed literals: one whose propagation ends in conflict is false. Finding them ends doomed lanes early.

use std::ops::Range;

use super::block::{Assume, Bench, Block};
use super::lanes::Lanes;
use super::propagation::Wave;
use crate::bits::{Isa, Job, Plane, Word};
use crate::formula::clauses::Literal;

const READS_PER_ENTRY: usize = 10;

/// Takes variables off the front of `queue`, up to the first that is forced in some lane.
struct Search<'a, 'b> {
    bench: &'a mut Bench<'b>,
    block: &'a mut Block,
    queue: Range<usize>,
    forced: Option<[(Literal, Plane); 2]>,
}

impl Job for Search<'_, '_> {
    #[inline(always)]
    fn run<W: Word>(&mut self, part: usize) {
        let Self { bench, block, .. } = self;
        while part == 0
            && self.forced.is_none()
            && bench.stop.check().is_ok()
            && let Some(variable) = self.queue.next()
        {
            let [falses, trues] = &block.values[variable];
            let free = Lanes::<W>::of(&block.alive) & !Lanes::of(falses) & !Lanes::of(trues);
            let mut forced = [false, true].map(|value| (Literal::new(variable, value), Plane::ZERO));
            for (literal, lanes) in &mut forced {
                let mut wave = Wave::new(&mut block.values, &mut bench.trails[0], &mut bench.waiting);
                wave.set(!*literal, free);
                *lanes = wave.spread(bench.tree, &mut bench.reads).plane();
                bench.trails[0].undo(&mut block.values, free);
                bench.reads += READS_PER_ENTRY * (1 + bench.trails[0].literals.len());
            }
            self.forced = forced.iter().any(|(_, lanes)| *lanes != Plane::ZERO).then_some(forced);
        }
    }
}

pub fn probe(bench: &mut Bench, block: &mut Block, mut queue: Range<usize>, isa: Isa) {
    while block.total > 0.0 {
        let mut search = Search { bench, block, queue, forced: None };
        isa.run(&mut search);
        let Some(literals) = search.forced else { return };
        queue = search.queue;
        isa.run(&mut Assume { bench, block, literals: &literals });
    }
}
