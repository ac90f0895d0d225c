//! Weights on the chains: the space is a product of biased coins, and flips follow Metropolis's rule.

use rand::{Rng, RngExt};

use crate::bits::{Coins, Job, Plane, Word};
use crate::kernels::{STRETCH, Stretch};

/// The binary digits of a chance that each lane draws for itself. The rest are rounded at random for the whole block,
/// so each lane still has exactly its chance. Monte Carlo needs the lanes of a start to be independent.
const START_DIGITS: u32 = 40;
const MOVE_DIGITS: u32 = 5;

/// By plane.
pub struct Bias {
    /// The heavier value.
    heavier: Vec<bool>,
    /// The lighter weight over the heavier.
    ratios: Vec<f64>,
    pub log_space: f64,
}

impl Bias {
    /// From the logarithms of each plane's weights, false first.
    pub fn new(logs: &[[f64; 2]]) -> Self {
        let ratios: Vec<f64> = logs.iter().map(|[low, high]| (-(high - low).abs()).exp()).collect();
        let log_space = logs.iter().zip(&ratios).map(|([low, high], ratio)| low.max(*high) + ratio.ln_1p()).sum();
        Self { heavier: logs.iter().map(|[low, high]| high > low).collect(), ratios, log_space }
    }

    pub fn draw(&self, state: &mut [Plane], coins: &mut Coins, rng: &mut impl Rng) {
        let lighter: Vec<u64> =
            self.ratios.iter().map(|ratio| rounded(ratio / (1.0 + ratio), START_DIGITS, rng)).collect();
        coins.fill_biased(state, &lighter, START_DIGITS);
        state.iter_mut().zip(&self.heavier).filter(|(_, heavier)| **heavier).for_each(|(plane, _)| *plane = !*plane);
    }

    /// Holds back, from the flips of the planes from `first` on, some of the lanes that are at the heavier value.
    pub fn restrain(&self, first: usize, masks: &mut [Plane], stretch: &mut Stretch<'_>) {
        let mut numerators = [0; STRETCH];
        for (numerator, &ratio) in numerators.iter_mut().zip(&self.ratios[first..][..masks.len()]) {
            *numerator = rounded(ratio, MOVE_DIGITS, stretch.rng);
        }
        let leave = &mut [Plane::ZERO; STRETCH][..masks.len()];
        stretch.coins.fill_biased(leave, &numerators, MOVE_DIGITS);
        stretch.isa.run(&mut Restrain {
            masks,
            leave,
            state: &stretch.state[first..],
            heavier: &self.heavier[first..],
        });
    }
}

fn rounded(chance: f64, digits: u32, rng: &mut impl Rng) -> u64 {
    let scaled = chance * (1u64 << digits) as f64;
    let whole = scaled as i64;
    whole as u64 + u64::from(rng.random::<f64>() < scaled - whole as f64)
}

struct Restrain<'a> {
    masks: &'a mut [Plane],
    leave: &'a [Plane],
    state: &'a [Plane],
    heavier: &'a [bool],
}

impl Job for Restrain<'_> {
    #[inline(always)]
    fn run<W: Word>(&mut self, part: usize) {
        for (index, mask) in self.masks.iter_mut().enumerate() {
            let is_lighter = W::load(&self.state[index], part) ^ W::from_bit(self.heavier[index]);
            (W::load(mask, part) & (is_lighter | W::load(&self.leave[index], part))).store(mask, part);
        }
    }
}
