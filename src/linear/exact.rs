//! Exact counts and exactly uniform draws, by whichever dynamic programme is cheaper.

use num_bigint::BigUint;

use super::convolution::{Convolution, Plan};
use super::diagram::Diagram;
use super::limbs;
use super::system::System;
use crate::meter::{Abandoned, Meter, if_affordable};
use crate::stop::{Stop, Stopped};
use crate::streams::Key;

const MOST_BYTES: usize = 1 << 30;

enum Programme {
    Convolution(Convolution),
    Diagram(Diagram),
}

impl Programme {
    fn run(system: &System, for_drawing: bool, steps: Option<u64>, stop: &Stop) -> Result<Option<Self>, Stopped> {
        let metered = |steps: Option<u64>| Meter::new(steps.unwrap_or(u64::MAX), stop).with_memory(MOST_BYTES);
        let diagram = |steps| Diagram::new(system, for_drawing, &mut metered(steps)).map(Self::Diagram);
        let mut meter = metered(steps);
        let outcome = match Plan::new(system, &meter).filter(|plan| plan.steps <= meter.left()) {
            // A few variables with large coefficients reach few of the sums that the series holds.
            Some(plan) => match diagram(Some(plan.steps / 16)) {
                Err(Abandoned::TooCostly) => plan.run(&mut meter).map(Self::Convolution),
                outcome => outcome,
            },
            None => diagram(steps),
        };
        if_affordable(outcome)
    }

    fn count(&self) -> BigUint {
        limbs::to_big(match self {
            Self::Convolution(convolution) => convolution.count(),
            Self::Diagram(diagram) => diagram.count(),
        })
    }
}

/// None if the count takes more than `steps`, or about a gigabyte.
pub fn count(system: &System, steps: Option<u64>, stop: &Stop) -> Result<Option<BigUint>, Stopped> {
    Ok(Programme::run(system, false, steps, stop)?.map(|programme| programme.count()))
}

pub struct Sampler {
    programme: Programme,
    spans: Vec<i64>,
}

impl Sampler {
    /// None if the count takes more than `steps`, or about a gigabyte.
    pub fn new(system: &System, steps: Option<u64>, stop: &Stop) -> Result<Option<Self>, Stopped> {
        Ok(Programme::run(system, true, steps, stop)?.map(|programme| Self { programme, spans: system.spans.clone() }))
    }

    pub fn count(&self) -> BigUint {
        self.programme.count()
    }

    /// Independent uniform solutions, one after another. There must be a solution, and a variable.
    pub fn draw(&self, draws: usize, key: Key, stop: &Stop) -> Result<Vec<i64>, Stopped> {
        let mut points = vec![0; draws * self.spans.len()];
        match &self.programme {
            Programme::Convolution(convolution) => convolution.draw(&mut points, &self.spans, &mut key.rng(), stop)?,
            Programme::Diagram(diagram) => diagram.draw(&mut points, &mut key.rng(), stop)?,
        }
        Ok(points)
    }
}
