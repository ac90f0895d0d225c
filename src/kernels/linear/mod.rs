//! Linear systems: the violation is the total amount by which the rows are missed, each row on a scale of its own.

mod binary;
mod gibbs;
mod scale;

use rand::{Rng, RngExt};

use self::binary::Binary;
use self::gibbs::Gibbs;
use super::Kernel;
use crate::linear::System;
use crate::stop::{Stop, Stopped};

/// The bit-sliced kernel if every variable is 0/1, and the general one if not.
pub fn fastest(system: &System, stop: &Stop) -> Result<Box<dyn Kernel>, Stopped> {
    if system.spans.iter().max() == Some(&1) { Ok(Box::new(Binary::new(system))) } else { general(system, stop) }
}

pub fn general(system: &System, stop: &Stop) -> Result<Box<dyn Kernel>, Stopped> {
    Ok(if gibbs::fits_floats(system) {
        Box::new(Gibbs::<f64>::new(system, stop)?)
    } else {
        Box::new(Gibbs::<i128>::new(system, stop)?)
    })
}

/// Which move of a sweep comes next. A fixed order would only pass a tight row's weight along to the next variable,
/// and leave its spread over the variables unchanged for dozens of sweeps.
fn turn(moves: usize, position: u64, in_order: bool, rng: &mut impl Rng) -> usize {
    if in_order { (position % moves as u64) as usize } else { rng.random_range(0..moves) }
}

#[cfg(test)]
mod tests;
