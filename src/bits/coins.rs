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
        self.isa.run(&mut Fair { state: &mut self.state, planes });
    }

    /// Sets each bit with probability 3/4, at one draw for four planes: a lane takes its own bit, or its neighbour's
    /// from the draw before, and the next three planes are rotations of that. No lane uses a bit twice.
    pub fn fill_three_quarters(&mut self, planes: &mut [Plane]) {
        self.isa.run(&mut Mostly::<false> { state: &mut self.state, planes });
    }

    /// The same for 7/8, with a third bit from the draw before those.
    pub fn fill_seven_eighths(&mut self, planes: &mut [Plane]) {
        self.isa.run(&mut Mostly::<true> { state: &mut self.state, planes });
    }

    /// Sets each bit of a plane with its `numerator` / 2^`digits`, at a draw for each binary digit.
    pub fn fill_biased(&mut self, planes: &mut [Plane], numerators: &[u64], digits: u32) {
        self.isa.run(&mut Biased { state: &mut self.state, planes, numerators, digits });
    }
}

struct Biased<'a> {
    state: &'a mut [Plane; 4],
    planes: &'a mut [Plane],
    numerators: &'a [u64],
    digits: u32,
}

impl Job for Biased<'_> {
    #[inline(always)]
    fn run<W: Word>(&mut self, part: usize) {
        let mut state = super::Counter::<W, 4>::load(self.state, part);
        for (plane, &numerator) in self.planes.iter_mut().zip(self.numerators) {
            // The carry out of the sum of the numerator and a uniform number.
            let mut carry = W::zero();
            for digit in 0..self.digits {
                carry = carry.add_bits(next(&mut state.0), W::from_bit(numerator >> digit & 1 == 1)).1;
            }
            (carry | W::from_bit(numerator >> self.digits != 0)).store(plane, part);
        }
        state.store(self.state, part);
    }
}

struct Fair<'a> {
    state: &'a mut [Plane; 4],
    planes: &'a mut [Plane],
}

impl Job for Fair<'_> {
    #[inline(always)]
    fn run<W: Word>(&mut self, part: usize) {
        let mut state = super::Counter::<W, 4>::load(self.state, part);
        for plane in self.planes.iter_mut() {
            next(&mut state.0).store(plane, part);
        }
        state.store(self.state, part);
    }
}

struct Mostly<'a, const THREE_BITS: bool> {
    state: &'a mut [Plane; 4],
    planes: &'a mut [Plane],
}

impl<const THREE_BITS: bool> Job for Mostly<'_, THREE_BITS> {
    #[inline(always)]
    fn run<W: Word>(&mut self, part: usize) {
        let mut state = super::Counter::<W, 4>::load(self.state, part);
        let mut earlier = if THREE_BITS { next(&mut state.0).rotate_limbs(2) } else { W::zero() };
        let mut before = next(&mut state.0).rotate_limbs(1);
        for planes in self.planes.chunks_mut(4) {
            let drawn = next(&mut state.0);
            let mut lanes = drawn | before | earlier;
            for plane in planes {
                lanes.store(plane, part);
                lanes = lanes.rotate_limbs(16);
            }
            if THREE_BITS {
                earlier = before.rotate_limbs(1);
            }
            before = drawn.rotate_limbs(1);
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
    fn biased_coins_have_their_chances() {
        let tosses = Isa::available().into_iter().map(|isa| {
            let (mut planes, numerators) = (vec![Plane::ZERO; 1700], Vec::from_iter((0..1700).map(|i| i / 100)));
            Coins::new(&mut Key::new(1).rng(), isa).fill_biased(&mut planes, &numerators, 4);
            planes
        });
        let tosses: Vec<_> = tosses.collect();
        assert!(tosses.iter().all(|planes| *planes == tosses[0]));
        for (numerator, planes) in tosses[0].chunks(100).enumerate() {
            let (chance, ones) = (numerator as f64 / 16.0, planes.iter().map(Plane::count_ones).sum::<u64>() as f64);
            assert!((ones - 51200.0 * chance).abs() <= 4.0 * (51200.0 * chance * (1.0 - chance)).sqrt());
        }
    }

    #[test]
    fn a_lanes_coins_have_their_chance_and_are_independent() {
        let fills =
            [(Coins::fill_three_quarters as fn(&mut Coins, &mut [Plane]), 0.75), (Coins::fill_seven_eighths, 0.875)];
        for (fill, chance) in fills {
            let mut planes = vec![Plane::ZERO; 4000];
            fill(&mut Coins::new(&mut Key::new(1).rng(), Isa::best()), &mut planes);
            for lag in 0..13 {
                let both: u64 = planes.iter().zip(&planes[lag..]).map(|(&a, &b)| (a & b).count_ones()).sum();
                let expected = if lag == 0 { chance } else { chance * chance };
                // The standard error is about 0.001, and a shared bit would add 0.015 or more.
                assert!((both as f64 / (512 * (4000 - lag)) as f64 - expected).abs() < 0.005, "lag {lag}");
            }
        }
    }

    #[test]
    fn each_limb_is_the_reference_generator() {
        for isa in Isa::available() {
            let mut coins = Coins::new(&mut Key::new(1).rng(), isa);
            let (start, mut planes) = (coins.state, [Plane::ZERO; 20]);
            coins.fill_fair(&mut planes);
            for limb in 0..8 {
                let seed: Vec<u8> = start.iter().flat_map(|plane| plane.0[limb].to_le_bytes()).collect();
                let mut reference = Xoshiro256PlusPlus::from_seed(seed.try_into().unwrap());
                assert!(planes.iter().all(|plane| plane.0[limb] == reference.next_u64()));
            }
        }
    }
}
