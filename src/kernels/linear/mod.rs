//! Linear systems: the violation is the total amount by which the rows are missed, each row on a scale of its own.

mod binary;
mod gibbs;
mod scale;
mod turn;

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

#[cfg(test)]
mod tests;
