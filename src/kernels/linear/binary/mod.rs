//! The bit-sliced kernel for 0/1 systems. Rows that count ones in disjoint groups are part of the space, and stay true.

mod arithmetic;
mod constraints;
mod flip;
mod relocate;
pub(super) mod space;

use rand::RngExt;
use rand::seq::SliceRandom;

use self::arithmetic::Part;
use self::constraints::Constraints;
use self::flip::Flip;
use self::relocate::{Relocation, Workspace};
use self::space::{Group, Ones, Space};
use super::turn::turn;
use crate::bits::{Coins, LANES, Limbs, Plane, planes, width_of};
use crate::kernels::{Kernel, Shape, Start, Stretch};
use crate::linear::System;

#[derive(Debug, Clone, Copy)]
enum Move {
    Flip {
        variable: usize,
    },
    /// Moves a group's single one.
    Relocate {
        group: usize,
    },
    /// Swaps the value of a pool's member with that of another, drawn at random.
    Swap {
        pool: usize,
        member: usize,
    },
}

/// The state is a plane for each variable, then the constraints' counters.
pub struct Binary {
    groups: Vec<Group>,
    constraints: Constraints,
    pools: Vec<Vec<usize>>,
    sweep: Vec<Move>,
    shape: Shape,
}

impl Binary {
    pub fn new(system: &System) -> Self {
        let space = Space::new(system);
        let constraints = Constraints::new(system, &space.sides);
        let (mut sweep, mut pools) = (Vec::new(), free_pools(system, &space));
        for (index, group) in space.groups.iter().enumerate() {
            match group.ones {
                Ones::Exactly(2..) => pools.push(group.variables.clone()),
                _ if group.variables.len() == 1 => sweep.push(Move::Flip { variable: group.variables[0] }),
                _ => sweep.push(Move::Relocate { group: index }),
            }
        }
        for (pool, members) in pools.iter().enumerate() {
            sweep.extend((0..members.len()).map(|member| Move::Swap { pool, member }));
        }
        let shape = Shape {
            planes: constraints.planes,
            cells: system.variables(),
            coordinates: system.variables(),
            max_violation: constraints.max_violation,
            log_space: space.log_size(),
            sweep: sweep.len() as u64,
            full_sweep: sweep.len() as u64,
        };
        Self { groups: space.groups, constraints, pools, sweep, shape }
    }
}

/// For each row with two limits, the ungrouped variables of one sign that no earlier row took. A flip breaks such a
/// row where a swap may not.
fn free_pools(system: &System, space: &Space) -> Vec<Vec<usize>> {
    let mut free = vec![false; system.variables()];
    space.groups.iter().filter(|group| group.variables.len() == 1).for_each(|group| free[group.variables[0]] = true);
    let mut pools = Vec::new();
    for (row, _) in system.rows.iter().zip(&space.sides).filter(|(_, sides)| sides.lower && sides.upper) {
        for sign in [1, -1] {
            let members = row.entries.iter().filter(|entry| entry.coefficient.signum() == sign && free[entry.index]);
            let pool: Vec<usize> = members.map(|entry| entry.index).collect();
            if pool.len() > 1 {
                pool.iter().for_each(|&variable| free[variable] = false);
                pools.push(pool);
            }
        }
    }
    pools
}

impl Kernel for Binary {
    fn shape(&self) -> Shape {
        self.shape
    }

    fn start(&self, Start { state, slack, coins, rng, .. }: Start<'_>) {
        for group in &self.groups {
            match group.variables[..] {
                [variable] => coins.fill_fair(&mut state[variable..=variable]),
                _ => group.fill(state, rng),
            }
        }
        self.constraints.start::<Limbs<{ LANES / 64 }>>(Part(0), state, slack);
    }

    fn advance(&self, stretch: Stretch<'_>) {
        let Stretch { isa, state, slack: stored, level, position, in_order, masks, rng, .. } = stretch;
        let constraints = &self.constraints;
        let mut slack = stored.to_vec();
        slack.resize(width_of(level.max(2 * constraints.largest_cost)), Plane::ZERO);
        let mut drop = vec![Plane::ZERO; width_of(stretch.drop)];
        planes::fill(&mut drop, stretch.drop);
        let mut spare = vec![Plane::ZERO; slack.len() + constraints.spare_planes];
        let (mut coins, mut places, mut workspace) = (Coins::new(rng, isa), Vec::new(), Workspace::default());
        for (position, mask) in (position..).zip(masks) {
            let (slack, drop, spare) = (&mut slack, &drop, &mut spare);
            places.clear();
            match self.sweep[turn(self.sweep.len(), position, in_order, rng)] {
                Move::Flip { variable } => {
                    isa.run(&mut Flip { constraints, variable, state, slack, drop, mask, spare });
                    continue;
                }
                Move::Relocate { group } => {
                    places.extend(self.groups[group].variables.iter().copied().map(Some));
                    places.extend((self.groups[group].ones == Ones::AtMostOne).then_some(None));
                    places.shuffle(rng);
                }
                Move::Swap { pool, member } => {
                    let members = &self.pools[pool];
                    let other = (member + rng.random_range(1..members.len())) % members.len();
                    places.extend([Some(members[member]), Some(members[other])]);
                }
            }
            let (places, workspace) = (&places, &mut workspace);
            let cost_width =
                places.iter().flatten().map(|&variable| constraints.cost_width(variable)).fold(1, usize::max);
            workspace.prepare(places.len(), cost_width, &mut coins);
            isa.run(&mut Relocation { constraints, places, cost_width, state, slack, drop, mask, spare, workspace });
        }
        stored.iter_mut().zip(slack).for_each(|(stored, plane)| *stored = plane);
    }

    fn decode(&self, state: &[Plane], lane: usize, coordinates: &mut [i64]) {
        coordinates.iter_mut().zip(state).for_each(|(value, plane)| *value = plane.get(lane).into());
    }
}
