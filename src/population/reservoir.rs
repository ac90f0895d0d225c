//! Runs a block on one level, timing its visits to the next and keeping states from them.

use rand::RngExt;

use super::block::{Block, Chains, Rows};
use super::keeper::Keeper;
use crate::bits::{Counter, Job, Plane, Word, planes, width_of};
use crate::kernels::STRETCH;
use crate::stop::{Stop, Stopped};

/// Checkpoints are spaced so that a chain is in the next level at about this many of them.
const HITS_PER_CHAIN: f64 = 3.0;
const FEWEST_CHECKPOINTS: u64 = 8;
const SHORTEST_STRIDE: u64 = 16;
/// Smaller states have few levels.
const FEWEST_PLANES_FOR_ALL: usize = 512;

/// The work on one level. It is fixed before a replicate starts, which keeps the resampled shares unbiased.
#[derive(Debug, Clone, Copy)]
pub struct Step {
    /// The next level is this much lower.
    pub drop: u64,
    pub blocks: usize,
    /// The moves between checkpoints.
    pub stride: u64,
    /// Always even.
    pub checkpoints: u64,
}

impl Step {
    /// At least `moves` moves, on a level of which about `share` is in the next.
    pub fn new(drop: u64, blocks: usize, moves: u64, share: f64) -> Self {
        let wanted = ((HITS_PER_CHAIN / share) as u64).max(FEWEST_CHECKPOINTS);
        let stride = (moves / wanted).max(SHORTEST_STRIDE);
        // Whole stretches are the cheapest.
        let stride = if stride > STRETCH as u64 { stride - stride % STRETCH as u64 } else { stride };
        Self { drop, blocks, stride, checkpoints: moves.div_ceil(2 * stride) * 2 }
    }

    /// The same moves with a checkpoint after every stretch, where keeping states is cheap. Over a thousand levels,
    /// the product of the resampled shares is otherwise too noisy to check anything by.
    pub(super) fn suited_to(&self, chains: &Chains) -> Self {
        let stretch = STRETCH as u64;
        if chains.planes_in_turn() < FEWEST_PLANES_FOR_ALL || !self.stride.is_multiple_of(stretch) {
            return *self;
        }
        Self { stride: stretch, checkpoints: self.moves() / stretch, ..*self }
    }

    pub fn moves(&self) -> u64 {
        self.stride * self.checkpoints
    }
}

/// What one block's run leaves.
pub struct Reservoir {
    /// For each chain, one of its states in the next level, chosen uniformly among its checkpoints there.
    pub rows: Rows,
    /// How many checkpoints that state stands for. Resampling by it is the same, in expectation, as resampling from
    /// all the checkpoints (waste-free SMC; Dau and Chopin, 2022), in memory that does not grow with their number.
    pub weights: Vec<u64>,
    /// The moves after which each chain was in the next level, in each half of the run.
    pub visits: [Vec<Plane>; 2],
}

impl Reservoir {
    pub fn gather(chains: &Chains, mut block: Block<'_>, step: &Step, stop: &Stop) -> Result<Self, Stopped> {
        block.is_brisk = chains.planes_in_turn() > 0;
        let mut keeper = Keeper::new(chains);
        let mut weights = vec![Plane::ZERO; width_of(step.checkpoints)];
        let mut visits = [(); 2].map(|()| vec![Plane::ZERO; width_of(step.moves())]);
        for checkpoint in 0..step.checkpoints {
            let visits = &mut visits[usize::from(checkpoint >= step.checkpoints / 2)];
            let mut inside = Plane::ZERO;
            for made in (0..step.stride).step_by(STRETCH) {
                stop.check()?;
                let moves = STRETCH.min((step.stride - made) as usize);
                keeper.before_moves(moves, &block.planes);
                let masks = block.stretch(moves, step.drop);
                inside = masks[masks.len() - 1];
                chains.isa.run(&mut Tally { masks, totals: visits });
            }
            if inside != Plane::ZERO {
                // A reservoir: a chain's k-th hit replaces its kept state with chance 1/k, that is if k <= 1/u.
                let most_hits = (1.0 / (1.0 - block.rng.random::<f64>())) as u64;
                let lanes = inside & !planes::at_least(&weights, most_hits);
                planes::increment(&mut weights, inside);
                if lanes != Plane::ZERO {
                    keeper.keep(lanes, &block.planes[..chains.used_planes()]);
                }
            }
        }
        let rows = Rows::of(keeper.finish(&block.planes), chains.isa);
        Ok(Self { rows, weights: planes::values(&weights, chains.isa), visits })
    }
}

/// Adds the masks to each lane's total.
struct Tally<'a> {
    masks: &'a [Plane],
    totals: &'a mut [Plane],
}

impl Job for Tally<'_> {
    #[inline(always)]
    fn run<W: Word>(&mut self, part: usize) {
        const BITS: usize = STRETCH.ilog2() as usize + 1;
        let mut count = Counter::<W, BITS>::constant(0);
        let (fours, rest) = self.masks.as_chunks();
        for [a, b, c, d] in fours {
            count.add_four([W::load(a, part), W::load(b, part), W::load(c, part), W::load(d, part)]);
        }
        for mask in rest {
            count.add_at(0, W::load(mask, part));
        }
        let mut carry = W::zero();
        for (place, total) in self.totals.iter_mut().enumerate() {
            let bit = if place < BITS { count.0[place] } else { W::zero() };
            let sum;
            (sum, carry) = W::load(total, part).add_bits(bit, carry);
            sum.store(total, part);
        }
    }
}
