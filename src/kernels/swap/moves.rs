//! Makes the proposed moves in the lanes that stay within the level.

use super::layout::{LEAST_EXCESS_WIDTH, Swap};
use super::proposals::Proposal;
use crate::bits::{Counter, Job, Plane, Word};
use crate::kernels::Stretch;

/// `B` bits hold the level, and so any line's excess too.
pub(super) struct Moves<'a, 'b, const B: usize> {
    pub swap: &'a Swap,
    pub proposals: &'a [Proposal],
    pub stretch: Stretch<'b>,
}

/// The line excesses. Only their low `width` planes are kept up to date, which is enough as the level never rises.
struct Lines<'a> {
    planes: &'a mut [Plane],
    stride: usize,
    width: usize,
    part: usize,
}

impl Lines<'_> {
    #[inline(always)]
    fn excess(&mut self, line: u32) -> &mut [Plane] {
        &mut self.planes[line as usize * self.stride..][..self.width]
    }

    /// The lanes in which the line is over its target, and those in which it is under.
    #[inline(always)]
    fn over_and_under<W: Word>(&mut self, line: u32) -> (W, W) {
        let part = self.part;
        let (mut nonzero, mut top) = (W::zero(), W::zero());
        for plane in self.excess(line) {
            top = W::load(plane, part);
            nonzero = nonzero | top;
        }
        (nonzero & !top, top)
    }

    /// Where moving a unit from `a` to `b` (or back, outside `forward`) lowers the violation, and where it raises it.
    #[inline(always)]
    fn effect<W: Word>(&mut self, a: u32, b: u32, forward: W) -> (W, W) {
        let ((a_over, a_under), (b_over, b_under)) = (self.over_and_under(a), self.over_and_under(b));
        let (giver_over, taker_under) = (forward.select(a_over, b_over), forward.select(b_under, a_under));
        (giver_over & taker_under, !(giver_over | taker_under))
    }

    #[inline(always)]
    fn transfer<W: Word>(&mut self, a: u32, b: u32, forward: W, lanes: W) {
        let part = self.part;
        for (line, down) in [(a, forward), (b, !forward)] {
            let mut carry = lanes;
            for plane in self.excess(line) {
                let bit = W::load(plane, part);
                (bit ^ carry).store(plane, part);
                carry = carry & (bit ^ down);
            }
        }
    }
}

#[inline(always)]
fn turn_over<W: Word, const N: usize>(cells: &mut [Plane], which: [u32; N], lanes: W, part: usize) {
    for cell in which {
        let plane = &mut cells[cell as usize];
        (W::load(plane, part) ^ lanes).store(plane, part);
    }
}

impl<const B: usize> Job for Moves<'_, '_, B> {
    #[inline(always)]
    fn run<W: Word>(&mut self, part: usize) {
        let (cells, planes) = self.stretch.state.split_at_mut(self.swap.cells.len());
        let stride = self.swap.excess_width;
        let width = if B <= LEAST_EXCESS_WIDTH { B } else { stride.min(B) };
        let mut lines = Lines { planes, stride, width, part };
        let mut slack = Counter::<W, B>::load(self.stretch.slack, part);
        let drop = Counter::constant(self.stretch.drop as i64);
        for (&proposal, mask) in self.proposals.iter().zip(self.stretch.masks.iter_mut()) {
            let coin = W::load(mask, part);
            match proposal {
                Proposal::Stay => {}
                Proposal::Shift(a, b) => {
                    let forward = W::load(&cells[a.cell as usize], part);
                    let differ = forward ^ W::load(&cells[b.cell as usize], part);
                    let (better, worse) = lines.effect(a.line, b.line, forward);
                    let moves = coin & differ & (!worse | slack.at_least(&Counter::constant(1)));
                    slack.step(moves & (better | worse), worse);
                    lines.transfer(a.line, b.line, forward, moves);
                    turn_over(cells, [a.cell, b.cell], moves, part);
                }
                Proposal::Jump(a, b) => {
                    let forward = W::load(&cells[a as usize], part);
                    let differ = forward ^ W::load(&cells[b as usize], part);
                    let (from, to) = (self.swap.cells[a as usize].lines, self.swap.cells[b as usize].lines);
                    let mut after = slack;
                    for end in 0..2 {
                        let (better, worse) = lines.effect(from[end], to[end], forward);
                        after.step(better | worse, worse);
                    }
                    let moves = coin & differ & !after.is_negative();
                    slack.take(moves, &after);
                    for end in 0..2 {
                        lines.transfer(from[end], to[end], forward, moves);
                    }
                    turn_over(cells, [a, b], moves, part);
                }
                Proposal::Trade(corners) => {
                    let mut moves = coin;
                    for side in 0..3 {
                        let (here, next) = (&cells[corners[side] as usize], &cells[corners[side + 1] as usize]);
                        moves = moves & (W::load(here, part) ^ W::load(next, part));
                    }
                    turn_over(cells, corners, moves, part);
                }
            }
            slack.at_least(&drop).store(mask, part);
        }
        slack.store(self.stretch.slack, part);
    }
}
