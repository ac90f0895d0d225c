//! Explores the basins around given models of a formula, by flips that keep it satisfied.

use rayon::prelude::*;

use super::Chains;
use crate::bits::{Isa, LANES};
use crate::kernels::sat::Sat;
use crate::stop::{Stop, Stopped};
use crate::streams::Key;

/// For each model, how often each variable is true in 64 chains from it, over the second half of `sweeps` sweeps.
pub fn marginals(sat: Sat, models: &[u8], sweeps: u64, isa: Isa, key: Key, stop: &Stop) -> Result<Vec<f64>, Stopped> {
    let plane_of = sat.plane_of().to_vec();
    let (variables, chains) = (plane_of.len(), Chains::new(Box::new(sat), isa));
    let mut marginals = vec![0.0; models.len()];
    let per_block = LANES / 64 * variables;
    let blocks = models.par_chunks(per_block).zip(marginals.par_chunks_mut(per_block));
    blocks.enumerate().try_for_each(|(index, (models, marginals))| {
        let mut block = chains.blank(0, key.child(index as u64));
        // Spare limbs repeat the models, because every lane has to be on the level.
        for (limb, model) in models.chunks(variables).cycle().take(LANES / 64).enumerate() {
            for (&value, &plane) in model.iter().zip(&plane_of) {
                block.planes[plane as usize].0[limb] = u64::from(value).wrapping_neg();
            }
        }
        block.walk(sweeps / 2 * variables as u64, stop)?;
        for _ in 0..sweeps / 2 {
            block.walk(variables as u64, stop)?;
            for (limb, marginals) in marginals.chunks_mut(variables).enumerate() {
                for (marginal, &plane) in marginals.iter_mut().zip(&plane_of) {
                    *marginal += f64::from(block.planes[plane as usize].0[limb].count_ones());
                }
            }
        }
        marginals.iter_mut().for_each(|marginal| *marginal /= (64 * (sweeps / 2)) as f64);
        Ok(())
    })?;
    Ok(marginals)
}
