//! Random bits for every lane.

use rand::{Rng, RngExt};

use super::dispatch::{Isa, Job};
use super::word::{Plane, Word};

/// One xoshiro256++ generator (Blackman and Vigna, 2021) in each limb.
pub struct Coins {
    state: [Plane; 4],
    isa: Isa,
}

impl Coins {
    pub fn new(rng: &mut impl Rng, isa: Isa) -> Self {
        Self { state: std::array::from_fn(|_| Plane(rng.random())), isa }
    }

    /// Sets each bit with probability 1/2.
    pub fn fill_fair(&mut self, planes: &mut [Plane]) {
        self.isa.run(&mut Toss::<false> { state: &mut self.state, planes });
    }

    /// Sets each bit with probability 3/4, at one draw a plane: a lane takes its own bit, or its neighbour's from
    /// the draw before. No lane uses a bit twice.
    pub fn fill_three_quarters(&mut self, planes: &mut [Plane]) {
        self.isa.run(&mut Toss::<true> { state: &mut self.state, planes });
    }
}

struct Toss<'a, const THREE_QUARTERS: bool> {
    state: &'a mut [Plane; 4],
    planes: &'a mut [Plane],
}

impl<const THREE_QUARTERS: bool> Job for Toss<'_, THREE_QUARTERS> {
    #[inline(always)]
    fn run<W: Word>(&mut self, part: usize) {
        let mut state = super::Counter::<W, 4>::load(self.state, part);
        let mut before = next(&mut state.0);
        for plane in self.planes.iter_mut() {
            let drawn = next(&mut state.0);
            if THREE_QUARTERS { drawn | before.rotate_limbs(1) } else { drawn }.store(plane, part);
            before = drawn;
        }
        state.store(self.state, part);
    }
}

#[inline(always)]
fn next<W: Word>(state: &mut [W; 4]) -> W {
    let [a, b, c, d] = *state;
    *state = [a ^ d ^ b, b ^ c ^ a, c ^ a ^ b.shift_limbs_up(17), (d ^ b).rotate_limbs(45)];
    a.add_limbs(d).rotate_limbs(23).add_limbs(a)
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand::rngs::Xoshiro256PlusPlus;

    use super::*;
    use crate::streams::Key;

    #[test]
    fn each_limb_is_the_reference_generator() {
        for isa in Isa::available() {
            let mut coins = Coins::new(&mut Key::new(1).rng(), isa);
            let (start, mut planes) = (coins.state, [Plane::ZERO; 20]);
            coins.fill_fair(&mut planes);
            for limb in 0..8 {
                let seed: Vec<u8> = start.iter().flat_map(|plane| plane.0[limb].to_le_bytes()).collect();
                let mut reference = Xoshiro256PlusPlus::from_seed(seed.try_into().unwrap());
                reference.next_u64();
                assert!(planes.iter().all(|plane| plane.0[limb] == reference.next_u64()));
            }
        }
    }
}
