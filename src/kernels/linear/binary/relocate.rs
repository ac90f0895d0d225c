//! Lifts the single one among some places, and puts it down at another that the level allows.

use super::arithmetic::Part;
use super::constraints::Constraints;
use crate::bits::{Coins, Job, Plane, Word};

/// A variable, or `None` for the place at which all the variables are zero.
type Place = Option<usize>;

/// Planes for one move's working, reused by the next.
#[derive(Default)]
pub struct Workspace {
    /// For each place: the lanes that may stop there, which come as coins, those that left it, and those that arrive.
    open: Vec<Plane>,
    left: Vec<Plane>,
    arrive: Vec<Plane>,
    /// A lane's own cost, and then each place's.
    costs: Vec<Plane>,
}

impl Workspace {
    /// Makes room, and tosses a coin for each place.
    pub fn prepare(&mut self, places: usize, cost_width: usize, coins: &mut Coins) {
        let Self { open, left, arrive, costs } = self;
        for (planes, size) in [(open, places), (left, places), (arrive, places), (costs, (places + 1) * cost_width)] {
            planes.resize(size.max(planes.len()), Plane::ZERO);
        }
        coins.fill_three_quarters(&mut self.open[..places]);
    }
}

pub struct Relocation<'a> {
    pub constraints: &'a Constraints,
    /// Exactly one is taken in each lane, except that both or neither of two variables may be, and then stay so.
    pub places: &'a [Place],
    pub cost_width: usize,
    pub state: &'a mut [Plane],
    /// Wide enough for the level and for twice any cost.
    pub slack: &'a mut [Plane],
    pub drop: &'a [Plane],
    pub mask: &'a mut Plane,
    pub spare: &'a mut [Plane],
    pub workspace: &'a mut Workspace,
}

impl Job for Relocation<'_> {
    #[inline(always)]
    fn run<W: Word>(&mut self, part: usize) {
        let part = Part(part);
        self.lift::<W>(part);
        self.price::<W>(part);
        self.settle::<W>(part, false);
        self.choose::<W>(part);
        self.settle::<W>(part, true);
        for (place, arrive) in self.places.iter().zip(&self.workspace.arrive) {
            if let Some(variable) = *place {
                let lanes = part.get::<W>(arrive);
                let value = part.get::<W>(&self.state[variable]);
                part.set(&mut self.state[variable], value | lanes);
                self.constraints.change(part, self.state, variable, lanes, false);
            }
        }
        part.set::<W>(self.mask, part.at_least(self.slack, self.drop));
    }
}

impl Relocation<'_> {
    #[inline(always)]
    fn lift<W: Word>(&mut self, part: Part) {
        let mut single = W::zero();
        for &variable in self.places.iter().flatten() {
            single = single ^ part.get(&self.state[variable]);
        }
        for (place, left) in self.places.iter().zip(&mut self.workspace.left) {
            let Some(variable) = *place else {
                part.set(left, !single);
                continue;
            };
            let value = part.get::<W>(&self.state[variable]);
            part.set(left, value & single);
            part.set(&mut self.state[variable], value & !single);
            self.constraints.change(part, self.state, variable, value & single, true);
        }
    }

    #[inline(always)]
    fn price<W: Word>(&mut self, part: Part) {
        for (index, place) in self.places.iter().enumerate() {
            if let Some(variable) = *place {
                let cost = &mut self.workspace.costs[(index + 1) * self.cost_width..][..self.cost_width];
                part.clear::<W>(cost);
                self.constraints.add_cost::<W>(part, self.state, variable, cost, self.spare);
            }
        }
    }

    /// Charges each lane for the place where it arrives, or refunds it for the one that it left.
    #[inline(always)]
    fn settle<W: Word>(&mut self, part: Part, arriving: bool) {
        let Workspace { costs, left, arrive, .. } = self.workspace;
        let (lanes, width) = (if arriving { arrive } else { left }, self.cost_width);
        let (own, costs) = costs.split_at_mut(width);
        part.clear::<W>(own);
        for (index, place) in self.places.iter().enumerate() {
            if place.is_some() {
                part.take::<W>(own, &costs[index * width..][..width], part.get(&lanes[index]));
            }
        }
        part.add(self.slack, own, !W::zero(), arriving);
    }

    /// Each lane goes round the places from its own, to the first that is allowed and whose coin is set. That treats
    /// the allowed places alike, as points on a circle, and so keeps the uniform distribution on them.
    #[inline(always)]
    fn choose<W: Word>(&mut self, part: Part) {
        let Workspace { open, left, arrive, costs, .. } = self.workspace;
        let mut moving = W::zero();
        for (index, place) in self.places.iter().enumerate() {
            let allowed: W = match place {
                Some(_) => part.at_least(self.slack, &costs[(index + 1) * self.cost_width..][..self.cost_width]),
                None => !part.is_negative::<W>(self.slack),
            };
            let (own, stops) = (part.get::<W>(&left[index]), allowed & part.get(&open[index]));
            part.set(&mut arrive[index], moving & stops);
            part.set(&mut open[index], stops | own);
            moving = moving & !stops | own;
        }
        for (open, arrive) in open.iter().zip(arrive).take(self.places.len()) {
            let stops = moving & part.get(open);
            part.set(arrive, stops | part.get(arrive));
            moving = moving & !stops;
        }
    }
}
