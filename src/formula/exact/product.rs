//! A product of many counts, in time nearly linear in its length.

use super::number::Number;
use crate::stop::{Stop, Stopped};

/// A running product longer than this is set aside, since each further factor would cost its whole length.
const LONG_WORDS: usize = 64;

/// The default is 0.
#[derive(Default)]
pub struct Product<N> {
    running: N,
    aside: Vec<N>,
}

impl<N: Number> Product<N> {
    pub fn new(first: N) -> Self {
        Self { running: first, aside: Vec::new() }
    }

    pub fn multiply(&mut self, factor: &N) {
        if self.running.words() > LONG_WORDS {
            self.aside.push(std::mem::replace(&mut self.running, factor.clone()));
        } else {
            self.running.multiply(factor);
        }
    }

    pub fn finish(self, stop: &Stop) -> Result<N, Stopped> {
        let mut factors = self.aside;
        let product = |first: N, rest: &[N]| {
            rest.iter().fold(first, |mut product, factor| {
                product.multiply(factor);
                product
            })
        };
        while factors.len() > 1 {
            let pairs = factors.chunks(2).map(|pair| stop.check().map(|()| product(pair[0].clone(), &pair[1..])));
            factors = pairs.collect::<Result<_, _>>()?;
        }
        Ok(product(self.running, &factors))
    }
}
