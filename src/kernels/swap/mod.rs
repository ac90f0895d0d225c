//! Tables and graphs. A state is a set of cells, each of which counts towards one line (a row) or two (its ends).
//! The violation is half the distance of the line sums from their targets, and a move puts a cell elsewhere.

mod layout;
mod moves;
mod proposals;

pub use self::layout::Swap;
use super::{Kernel, STRETCH, Shape, Start, Stretch, with_width};
use crate::bits::{Coins, Plane, planes, width_of};
use crate::stop::Stop;

impl Kernel for Swap {
    fn shape(&self) -> Shape {
        Shape {
            planes: self.cells.len() + self.targets.len() * self.excess_width,
            cells: self.cells.len(),
            coordinates: self.coordinates,
            max_violation: self.targets.iter().sum(),
            log_space: self.log_space(),
            sweep: self.cells.len().max(1) as u64,
            full_sweep: self.full_sweep(),
        }
    }

    fn start(&self, Start { state, slack, coins, stop, .. }: Start<'_>) {
        let (cells, excesses) = state.split_at_mut(self.cells.len());
        for pool in &self.pools {
            choose_subset(&mut cells[pool.cells.clone()], pool.ones, coins, stop);
        }
        let mut excesses: Vec<_> = excesses.chunks_mut(self.excess_width).collect();
        for (excess, &target) in excesses.iter_mut().zip(&self.targets) {
            planes::fill(excess, target.wrapping_neg());
        }
        for (cell, &lanes) in self.cells.iter().zip(&*cells).take_while(|_| stop.check().is_ok()) {
            cell.lines().for_each(|line| planes::increment(excesses[line], lanes));
        }
        if stop.check().is_err() {
            return;
        }
        // The excesses add up to zero, so the positive ones are half of the distance.
        for excess in excesses {
            planes::subtract(slack, excess, !excess[self.excess_width - 1]);
        }
    }

    fn advance(&self, mut stretch: Stretch<'_>) {
        let mut proposals = [proposals::Proposal::Stay; STRETCH];
        let proposals = &mut proposals[..stretch.masks.len()];
        self.propose(proposals, &mut stretch);
        let isa = stretch.isa;
        with_width!(width_of(stretch.level), [2, 3, 4, 6, 9, 14, 34], B => {
            isa.run(&mut moves::Moves::<B> { swap: self, proposals, stretch });
        });
    }

    fn decode(&self, state: &[Plane], lane: usize, coordinates: &mut [i64]) {
        for (cell, plane) in self.cells.iter().zip(state) {
            coordinates[cell.coordinate as usize] = plane.get(lane).into();
        }
    }
}

/// Sets `ones` of the cells in each lane, uniformly: each cell is taken with chance wanted / left (Knuth's
/// Algorithm S).
fn choose_subset(cells: &mut [Plane], ones: u64, coins: &mut Coins, stop: &Stop) {
    let width = width_of(cells.len() as u64);
    let [mut wanted, mut drawn] = [(); 2].map(|()| vec![Plane::ZERO; width]);
    planes::fill(&mut wanted, ones);
    for (left, cell) in (1..=cells.len() as u64).rev().zip(cells).take_while(|_| stop.check().is_ok()) {
        let bits = width_of(left - 1) - 1;
        drawn.fill(Plane::ZERO);
        let mut undecided = !Plane::ZERO;
        while undecided != Plane::ZERO {
            coins.fill_fair(&mut drawn[..bits]);
            let in_range = undecided & !planes::at_least(&drawn, left);
            *cell = *cell | in_range & planes::less(&drawn, &wanted);
            undecided = undecided ^ in_range;
        }
        planes::decrement(&mut wanted, *cell);
    }
}

#[cfg(test)]
mod tests;
