//! One-sided constraints, each with a bit-sliced counter of its excess, and what a variable does to them.

use std::ops::Range;

use super::arithmetic::Part;
use super::space::Sides;
use crate::bits::{Plane, Word, width_of};
use crate::kernels::linear::scale::{Scale, scales};
use crate::linear::System;

/// The planes hold the excess over the limit, plus the scale's rounding. Where they are not negative, those from
/// `scale.down` up are the penalty.
#[derive(Debug, Clone)]
struct Counter {
    planes: Range<usize>,
    scale: Scale,
}

#[derive(Debug, Clone)]
struct Link {
    counter: Counter,
    coefficient: i128,
}

#[derive(Debug, Clone, Default)]
struct Column {
    /// Links that change a penalty by one unit or not at all, which needs no adder.
    unit: Vec<Link>,
    weighted: Vec<Link>,
    /// The most that the variable can change the violation.
    largest_cost: u64,
}

pub struct Constraints {
    /// With their values when every variable is zero.
    counters: Vec<(Counter, i128)>,
    columns: Vec<Column>,
    /// The end of the counters, which follow the variables in the state.
    pub planes: usize,
    /// The most planes that the weighted counters of one variable take up.
    pub spare_planes: usize,
    pub max_violation: u64,
    pub largest_cost: u64,
}

impl Constraints {
    pub fn new(system: &System, sides: &[Sides]) -> Self {
        let signs = |sides: &Sides| [sides.lower.then_some(-1), sides.upper.then_some(1)].into_iter().flatten();
        let rows = system.rows.iter().zip(sides);
        let halves: Vec<_> = rows.flat_map(|(row, sides)| signs(sides).map(move |sign: i128| (row, sign))).collect();
        let mut columns = vec![Column::default(); system.variables()];
        let (mut counters, mut planes, mut max_violation) = (Vec::new(), system.variables(), 0);
        for (&(row, sign), scale) in halves.iter().zip(scales(system, halves.iter().map(|&(row, _)| row))) {
            let (least, most) = row.reach(&system.spans);
            let (least, most, limit) = if sign > 0 { (least, most, row.upper) } else { (-most, -least, -row.lower) };
            let origin = scale.rounding() - limit;
            let magnitude = (most + origin).max(!(least + origin)).max(1 << scale.down);
            let counter = Counter { planes: planes..planes + magnitude.ilog2() as usize + 2, scale };
            for entry in &row.entries {
                let (column, size) = (&mut columns[entry.index], entry.coefficient.abs());
                let links = if size == 1 && scale.down == 0 { &mut column.unit } else { &mut column.weighted };
                links.push(Link { counter: counter.clone(), coefficient: sign * entry.coefficient });
                column.largest_cost += scale.penalty(size) as u64;
            }
            max_violation += scale.penalty(most - limit) as u64;
            planes = counter.planes.end;
            counters.push((counter, origin));
        }
        let largest_cost = columns.iter().map(|column| column.largest_cost).max().unwrap_or(0);
        let weighted_planes = |column: &Column| column.weighted.iter().map(|link| link.counter.planes.len()).sum();
        let spare_planes = columns.iter().map(weighted_planes).max().unwrap_or(0);
        Self { counters, columns, planes, spare_planes, max_violation, largest_cost }
    }

    /// The planes that hold the variable's cost.
    #[inline(always)]
    pub fn cost_width(&self, variable: usize) -> usize {
        width_of(self.columns[variable].largest_cost)
    }

    /// Sets the counters, which come zeroed, from the variables, and takes the violation from `slack`.
    pub fn start<W: Word>(&self, part: Part, state: &mut [Plane], slack: &mut [Plane]) {
        for (counter, origin) in &self.counters {
            part.add_constant(&mut state[counter.planes.clone()], *origin, !W::zero());
        }
        for variable in 0..self.columns.len() {
            let ones = part.get::<W>(&state[variable]);
            self.change(part, state, variable, ones, false);
        }
        for (counter, _) in &self.counters {
            let penalty = &state[counter.planes.clone()][counter.scale.down as usize..];
            part.add(&mut slack[counter.scale.up as usize..], penalty, !part.is_negative::<W>(penalty), true);
        }
    }

    /// Tells the counters that the variable has risen to one in these lanes, or has fallen to zero.
    #[inline(always)]
    pub fn change<W: Word>(&self, part: Part, state: &mut [Plane], variable: usize, lanes: W, falls: bool) {
        let column = &self.columns[variable];
        for link in &column.unit {
            part.step(&mut state[link.counter.planes.clone()], lanes, W::from_bit(falls != (link.coefficient < 0)));
        }
        for link in &column.weighted {
            let change = if falls { -link.coefficient } else { link.coefficient };
            part.add_constant(&mut state[link.counter.planes.clone()], change, lanes);
        }
    }

    /// Adds to `cost` what raising the variable would add to the violation, in the lanes where it is counted as zero.
    #[inline(always)]
    pub fn add_cost<W: Word>(
        &self,
        part: Part,
        state: &[Plane],
        variable: usize,
        cost: &mut [Plane],
        spare: &mut [Plane],
    ) {
        let column = &self.columns[variable];
        for Link { counter, coefficient } in &column.unit {
            let (excess, saves) = (&state[counter.planes.clone()], *coefficient < 0);
            let felt: W = if saves { part.is_positive(excess) } else { !part.is_negative::<W>(excess) };
            part.step(&mut cost[counter.scale.up as usize..], felt, W::from_bit(saves));
        }
        for Link { counter, coefficient } in &column.weighted {
            let before = &state[counter.planes.clone()];
            let after = &mut spare[..before.len()];
            part.offset(after, before, *coefficient, W::zero());
            add_penalties::<W>(part, cost, after, before, counter.scale);
        }
    }

    /// Makes `slack` what it would be after a flip, and leaves in `spare` what the weighted counters would be.
    #[inline(always)]
    pub fn try_flip<W: Word>(
        &self,
        part: Part,
        state: &[Plane],
        variable: usize,
        slack: &mut [Plane],
        mut spare: &mut [Plane],
    ) {
        let (column, ones) = (&self.columns[variable], part.get::<W>(&state[variable]));
        for Link { counter, coefficient } in &column.unit {
            let (excess, rises) = (&state[counter.planes.clone()], ones ^ W::from_bit(*coefficient > 0));
            let felt = rises.select(!part.is_negative::<W>(excess), part.is_positive(excess));
            part.step(&mut slack[counter.scale.up as usize..], felt, rises);
        }
        for Link { counter, coefficient } in &column.weighted {
            let (before, after);
            (before, (after, spare)) = (&state[counter.planes.clone()], spare.split_at_mut(counter.planes.len()));
            part.offset(after, before, *coefficient, ones);
            add_penalties::<W>(part, slack, before, after, counter.scale);
        }
    }

    /// Makes the flip that was tried, in these lanes.
    #[inline(always)]
    pub fn commit_flip<W: Word>(
        &self,
        part: Part,
        state: &mut [Plane],
        variable: usize,
        lanes: W,
        mut spare: &[Plane],
    ) {
        let (column, ones) = (&self.columns[variable], part.get::<W>(&state[variable]));
        for Link { counter, coefficient } in &column.unit {
            part.step(&mut state[counter.planes.clone()], lanes, ones ^ W::from_bit(*coefficient < 0));
        }
        for Link { counter, .. } in &column.weighted {
            part.take(&mut state[counter.planes.clone()], spare, lanes);
            spare = &spare[counter.planes.len()..];
        }
        part.set(&mut state[variable], ones ^ lanes);
    }
}

/// Adds the penalty of one excess, and takes away that of another.
#[inline(always)]
fn add_penalties<W: Word>(part: Part, total: &mut [Plane], plus: &[Plane], minus: &[Plane], scale: Scale) {
    let (up, down) = (scale.up as usize, scale.down as usize);
    part.add_positive_parts::<W>(&mut total[up..], &plus[down..], &minus[down..]);
}
