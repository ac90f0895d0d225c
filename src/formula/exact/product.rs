//! A product of many counts, in time nearly linear in its length.

use num_bigint::BigUint;

use crate::stop::{Stop, Stopped};

/// A running product longer than this is set aside, since each further factor would cost its whole length.
const LONG_BITS: u64 = 4096;

/// The default is 0.
#[derive(Default)]
pub struct Product {
    running: BigUint,
    aside: Vec<BigUint>,
}

impl Product {
    pub fn new(first: BigUint) -> Self {
        Self { running: first, aside: Vec::new() }
    }

    pub fn multiply(&mut self, factor: BigUint) {
        if self.running.bits() > LONG_BITS {
            self.aside.push(std::mem::replace(&mut self.running, factor));
        } else {
            self.running *= factor;
        }
    }

    pub fn finish(self, stop: &Stop) -> Result<BigUint, Stopped> {
        let mut factors = self.aside;
        while factors.len() > 1 {
            factors =
                factors.chunks(2).map(|pair| stop.check().map(|()| pair.iter().product())).collect::<Result<_, _>>()?;
        }
        Ok(factors.into_iter().fold(self.running, |product, factor| product * factor))
    }
}
