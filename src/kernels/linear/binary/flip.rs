//! Offers a flip to a variable that is in no group.

use super::arithmetic::Part;
use super::constraints::Constraints;
use crate::bits::{Job, Plane, Word};

pub struct Flip<'a> {
    pub constraints: &'a Constraints,
    pub variable: usize,
    pub state: &'a mut [Plane],
    /// Wide enough for the level and for twice any cost.
    pub slack: &'a mut [Plane],
    pub drop: &'a [Plane],
    pub mask: &'a mut Plane,
    /// Room for a slack, and then for the variable's counters.
    pub spare: &'a mut [Plane],
}

impl Job for Flip<'_> {
    #[inline(always)]
    fn run<W: Word>(&mut self, part: usize) {
        let (part, variable) = (Part(part), self.variable);
        let (flipped_slack, counters) = self.spare.split_at_mut(self.slack.len());
        part.copy::<W>(flipped_slack, self.slack);
        self.constraints.try_flip::<W>(part, self.state, variable, flipped_slack, counters);
        // Uniform on the level, because a flip is its own inverse and the coin does not look at the state.
        let flips = part.get::<W>(self.mask) & !part.is_negative::<W>(flipped_slack);
        self.constraints.commit_flip(part, self.state, variable, flips, counters);
        part.take(self.slack, flipped_slack, flips);
        part.set::<W>(self.mask, part.at_least(self.slack, self.drop));
    }
}
