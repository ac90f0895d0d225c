//! The order of the moves.

use rand::{Rng, RngExt};

/// Which move of a sweep comes next. A fixed order would only pass a tight row's weight along to the next variable,
/// and leave its spread over the variables unchanged for dozens of sweeps.
pub fn turn(moves: usize, position: u64, in_order: bool, rng: &mut impl Rng) -> usize {
    if in_order { (position % moves as u64) as usize } else { rng.random_range(0..moves) }
}
