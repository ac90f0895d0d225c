//! Chooses the next moves, for all lanes alike and without looking at any of them.

use rand::Rng;

use super::layout::{Member, NONE, Swap};
use crate::kernels::Stretch;

/// One move in this many on a graph is a jump.
const JUMP_EVERY: u64 = 16;

/// Each is its own inverse, which keeps the uniform distribution.
#[derive(Debug, Clone, Copy)]
pub(super) enum Proposal {
    Stay,
    /// Swaps two members of a group. These connect every level above 0 of a table: along an alternating path to
    /// any solution, the violation never passes its start or 1.
    Shift(Member, Member),
    /// Swaps two pairs with no common vertex. Graphs need it where an alternating path has one edge.
    Jump(u32, u32),
    /// Turns over four cells if they form a checkerboard, in order round it. No line sum changes.
    Trade([u32; 4]),
}

/// Cuts small indices out of one random number. Their slight unevenness cannot bias the chain.
struct Dice(u64);

impl Dice {
    #[inline]
    fn below(&mut self, bound: usize) -> usize {
        let product = u128::from(self.0) * bound as u128;
        self.0 = product as u64;
        (product >> 64) as usize
    }

    #[inline]
    fn two_below(&mut self, bound: usize) -> (usize, usize) {
        let (first, second) = (self.below(bound), self.below(bound - 1));
        (first, second + usize::from(second >= first))
    }
}

fn pairs(members: usize) -> u64 {
    (members * (members - 1) / 2) as u64
}

impl Swap {
    /// Enough moves to offer every shift once.
    pub(super) fn full_sweep(&self) -> u64 {
        let shifts = self.groups.iter().map(|group| pairs(group.len())).sum::<u64>().max(1);
        if self.is_graph { (shifts * JUMP_EVERY).div_ceil(JUMP_EVERY - 1) + 1 } else { shifts }
    }

    pub(super) fn propose(&self, proposals: &mut [Proposal], stretch: &mut Stretch<'_>) {
        let jumps = self.is_graph && self.cells.len() >= 2 && stretch.level > 0;
        let shifts_made = stretch.position - if jumps { stretch.position.div_ceil(JUMP_EVERY) } else { 0 };
        let mut in_order = (stretch.in_order && !self.groups.is_empty()).then(|| self.shifts_from(shifts_made));
        for (position, proposal) in (stretch.position..).zip(proposals) {
            let mut dice = Dice(stretch.rng.next_u64());
            *proposal = if jumps && position % JUMP_EVERY == 0 {
                self.jump(&mut dice)
            } else if self.groups.is_empty() {
                Proposal::Stay
            } else if stretch.level == 0 {
                self.trade(&mut dice)
            } else if let Some(shifts) = &mut in_order {
                shifts()
            } else {
                let group = &self.groups[dice.below(self.groups.len())];
                let (a, b) = dice.two_below(group.len());
                Proposal::Shift(group[a], group[b])
            };
        }
    }

    /// Every shift in turn, for ever, from the `skipped`-th.
    fn shifts_from(&self, skipped: u64) -> impl FnMut() -> Proposal {
        let mut left = skipped % self.groups.iter().map(|group| pairs(group.len())).sum::<u64>();
        let (mut group, mut later) = (0, 1);
        while left >= pairs(self.groups[group].len()) {
            left -= pairs(self.groups[group].len());
            group += 1;
        }
        while left >= later as u64 {
            left -= later as u64;
            later += 1;
        }
        let mut earlier = left as usize;
        move || {
            let members = &self.groups[group];
            let shift = Proposal::Shift(members[earlier], members[later]);
            earlier += 1;
            if earlier == later {
                (earlier, later) = (0, later + 1);
            }
            if later == members.len() {
                (group, later) = ((group + 1) % self.groups.len(), 1);
            }
            shift
        }
    }

    fn jump(&self, dice: &mut Dice) -> Proposal {
        let (a, b) = dice.two_below(self.cells.len());
        let touches = self.cells[a].lines.iter().any(|line| self.cells[b].lines.contains(line));
        if touches { Proposal::Stay } else { Proposal::Jump(a as u32, b as u32) }
    }

    fn trade(&self, dice: &mut Dice) -> Proposal {
        let (group, other) = (dice.below(self.groups.len()), dice.below(self.groups.len()));
        let (a, b) = dice.two_below(self.groups[group].len());
        let (a, b) = (self.groups[group][a], self.groups[group][b]);
        let across = |member: Member| self.crossing[other * self.targets.len() + member.line as usize];
        let cells = [a.cell, b.cell, across(b), across(a)];
        if group == other || cells.contains(&NONE) { Proposal::Stay } else { Proposal::Trade(cells) }
    }
}
