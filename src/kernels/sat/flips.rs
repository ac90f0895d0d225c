//! The inner loop. The slack is far below the level in nearly every lane, so it works in as few bits as the lanes need.

use super::layout::Sat;
use crate::bits::{Counter, Job, Plane, Word, width_of};
use crate::kernels::{Stretch, with_width};

/// Offers a flip to consecutive variables.
pub struct Flips<'a, 'b> {
    pub sat: &'a Sat,
    pub first: usize,
    pub masks: &'a mut [Plane],
    pub stretch: &'a mut Stretch<'b>,
}

impl Job for Flips<'_, '_> {
    #[inline(always)]
    fn run<W: Word>(&mut self, part: usize) {
        let reach = self.sat.variables[self.first + self.masks.len() - 1].reach;
        let mut width = width_of(self.stretch.drop.max(reach.into()));
        for (place, plane) in self.stretch.slack.iter().enumerate() {
            if W::load(plane, part).any() {
                width = width.max(place + 2);
            }
        }
        let mut made = 0;
        while made < self.masks.len() {
            (made, width) =
                with_width!(width, [4, 5, 6, 9, 14, 33], B => (self.while_narrow::<W, B>(made, part), B + 1));
        }
    }
}

impl Flips<'_, '_> {
    /// Goes on from `made` moves, and stops before one whose slack would not fit in `B` bits. Gives the moves made.
    #[inline(always)]
    fn while_narrow<W: Word, const B: usize>(&mut self, mut made: usize, part: usize) -> usize {
        let (sat, first, state) = (self.sat, self.first, &mut *self.stretch.state);
        let mut slack = Counter::<W, B>::load(self.stretch.slack, part);
        let (drop, drops_one) = (Counter::constant(self.stretch.drop as i64), self.stretch.drop == 1);
        let variables = &sat.variables[first + made..];
        for (variable, mask) in variables.iter().zip(&mut self.masks[made..]) {
            // Saying that the sign is clear saves the work on it.
            slack.0[B - 1] = W::zero();
            let balance = sat.balance::<W, B>(variable, state, part);
            let plane = &mut state[first + made];
            let value = W::load(plane, part);
            let flipped_slack = slack.plus_or_minus(&balance, value);
            let is_loss = balance.is_negative() ^ value;
            if (flipped_slack.is_negative() & !is_loss).any() {
                break;
            }
            // Uniform on the level, because a flip is its own inverse and the coin does not look at the state.
            let flips = W::load(mask, part) & !flipped_slack.is_negative();
            (value ^ flips).store(plane, part);
            slack.take(flips, &flipped_slack);
            if drops_one { slack.is_positive() } else { slack.at_least(&drop) }.store(mask, part);
            made += 1;
        }
        slack.0[B - 1] = W::zero();
        slack.store(self.stretch.slack, part);
        made
    }
}
