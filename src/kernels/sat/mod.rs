//! CNF formulas: the violation is the number of false clauses, and a move flips one variable.

mod bias;
mod flips;
mod layout;

use self::flips::Flips;
pub use self::layout::Sat;
use self::layout::span;
use super::{Kernel, Shape, Start, Stretch};
use crate::bits::{Plane, planes};

impl Kernel for Sat {
    fn shape(&self) -> Shape {
        let variables = self.variables.len();
        Shape {
            planes: variables,
            cells: variables,
            coordinates: variables,
            max_violation: self.clauses.len() as u64,
            log_space: self.bias.as_ref().map_or(variables as f64 * std::f64::consts::LN_2, |bias| bias.log_space),
            sweep: variables as u64,
            full_sweep: variables as u64,
        }
    }

    fn start(&self, Start { state, slack, coins, rng, stop }: Start<'_>) {
        match &self.bias {
            Some(bias) => bias.draw(state, coins, rng),
            None => coins.fill_fair(state),
        }
        for clause in self.clauses.iter().take_while(|_| stop.check().is_ok()) {
            let broken = self.literals[span(clause)].iter().fold(!Plane::ZERO, |lanes, literal| {
                let value = state[literal.plane as usize];
                lanes & if literal.positive == 0 { value } else { !value }
            });
            planes::decrement(slack, broken);
        }
    }

    fn advance(&self, mut stretch: Stretch<'_>) {
        let mut masks = std::mem::take(&mut stretch.masks);
        let mut first = (stretch.position % self.variables.len() as u64) as usize;
        while !masks.is_empty() {
            let moves = masks.len().min(self.variables.len() - first);
            let (now, later) = masks.split_at_mut(moves);
            if let Some(bias) = &self.bias {
                bias.restrain(first, now, &mut stretch);
            }
            let isa = stretch.isa;
            isa.run_wide(&mut Flips { sat: self, first, masks: now, stretch: &mut stretch });
            (masks, first) = (later, 0);
        }
    }

    fn moves_in_turn(&self) -> bool {
        true
    }

    fn decode(&self, state: &[Plane], lane: usize, coordinates: &mut [i64]) {
        for (value, &plane) in coordinates.iter_mut().zip(&self.plane_of) {
            *value = state[plane as usize].get(lane).into();
        }
    }
}

#[cfg(test)]
pub(crate) mod tests;
