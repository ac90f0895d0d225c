//! Crude Monte Carlo: independent uniform draws from the whole space.

use super::Chains;
use crate::bits::planes;
use crate::stop::{Stop, Stopped};
use crate::streams::Key;

/// How many of `blocks` blocks of draws are solutions.
pub fn hits(chains: &Chains, blocks: u64, key: Key, stop: &Stop) -> Result<u64, Stopped> {
    let mut block = chains.blank(chains.shape.max_violation, key);
    (0..blocks).try_fold(0, |hits, _| {
        block.redraw(stop);
        stop.check()?;
        Ok(hits + planes::at_least(block.slack(), chains.shape.max_violation).count_ones())
    })
}
