//! Checks that any kernel must pass, against a naive statement of its problem.

use std::collections::HashMap;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use statrs::distribution::{ChiSquared, ContinuousCDF};

use super::{Kernel, Start, Stretch};
use crate::bits::{Coins, Isa, LANES, Plane, planes, width_of};
use crate::population::Chains;
use crate::stop::Stop;
use crate::streams::Key;

pub type Point = Vec<i64>;

/// A move as the oracle sees it: the point that it would lead to.
pub type Offer = Box<dyn Fn(&Point) -> Point>;

fn points(kernel: &dyn Kernel, state: &[Plane]) -> Vec<Point> {
    let point = |lane| {
        let mut point = vec![0; kernel.shape().coordinates];
        kernel.decode(state, lane, &mut point);
        point
    };
    (0..LANES).map(point).collect()
}

/// Runs the kernel at every word width, lowering the level as it goes, and replays each lane one move at a time.
/// `offers` gives the moves of a stretch that is about to run.
pub fn assert_lanes_follow(
    kernel: &dyn Kernel,
    violation: &dyn Fn(&Point) -> u64,
    offers: &dyn Fn(&mut Stretch<'_>) -> Vec<Offer>,
    stretches: usize,
) {
    let shape = kernel.shape();
    for isa in Isa::available() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
        let mut coins = Coins::new(&mut rng, isa);
        let mut state = vec![Plane::ZERO; shape.planes];
        let mut slack = vec![Plane::ZERO; width_of(shape.max_violation)];
        let (mut level, mut position) = (shape.max_violation, 0);
        planes::fill(&mut slack, level);
        kernel.start(Start {
            state: &mut state,
            slack: &mut slack,
            coins: &mut coins,
            rng: &mut rng,
            stop: &Stop::default(),
        });
        let mut expected = points(kernel, &state);
        for round in 0..stretches {
            // Copies of the best lanes go on, as in splitting, so that narrow counters are reached too.
            let mut order: Vec<usize> = (0..LANES).collect();
            order.sort_by_cached_key(|&lane| violation(&expected[lane]));
            let parent = |lane: usize| order[lane % 64];
            for plane in state.iter_mut().chain(&mut slack) {
                let old = *plane;
                (0..LANES).for_each(|lane| plane.set(lane, old.get(parent(lane))));
            }
            expected = (0..LANES).map(|lane| expected[parent(lane)].clone()).collect();
            let lower = if round == 0 { level } else { violation(&expected[63]) };
            planes::subtract_constant(&mut slack, level - lower);
            level = lower;

            let (drop, mut masks) = (rng.random_range(0..=level.min(3)), vec![Plane::ZERO; rng.random_range(1..=64)]);
            coins.fill_three_quarters(&mut masks);
            let allowed = masks.clone();
            let (state, slack, masks, in_order) = (&mut state[..], &mut slack[..], &mut masks[..], round % 3 == 0);
            let mut stretch =
                Stretch { isa, state, slack, level, drop, position, in_order, masks, coins: &mut coins, rng: &mut rng };
            let before = stretch.rng.clone();
            let offers = offers(&mut stretch);
            *stretch.rng = before;
            kernel.advance(stretch);
            position += allowed.len() as u64;

            for (lane, point) in expected.iter_mut().enumerate() {
                let mut current = violation(point);
                for ((offer, allowed), inside) in offers.iter().zip(&allowed).zip(&*masks) {
                    let offered = offer(point);
                    let after = violation(&offered);
                    if allowed.get(lane) && after <= level {
                        (*point, current) = (offered, after);
                    }
                    assert_eq!(inside.get(lane), current + drop <= level, "{isa:?}, lane {lane}");
                }
            }
            assert_eq!(points(kernel, state), expected, "{isa:?}");
            let slacks: Vec<u64> = expected.iter().map(|point| level - violation(point)).collect();
            assert_eq!(planes::values(slack, isa), slacks, "{isa:?}");
        }
    }
}

/// The chance of so uneven a histogram from chains that all start at one state, if they end uniform on the level.
/// `space` lists every point. A level that the moves do not connect gives 0.
pub fn uniformity(chains: &Chains, space: &[Point], violation: &dyn Fn(&Point) -> u64, level: u64) -> f64 {
    let mut counts: HashMap<&Point, f64> = space.iter().filter(|p| violation(p) <= level).map(|p| (p, 0.0)).collect();
    let key = Key::new(level);
    let starts = (0..).map(|index| chains.start(key.child(0).child(index), &Stop::default()));
    let mut within =
        starts.filter_map(|b| b.violations().iter().position(|&v| v <= level).map(|lane| (b.rows(), lane)));
    let (rows, origin) = within.next().expect("the search ends only when it finds one");
    let blocks = (20 * counts.len()).div_ceil(LANES);
    for index in 0..blocks {
        let mut block =
            chains.gather(chains.shape.max_violation, key.child(1 + index as u64), |_, tile| rows.word(origin, tile));
        block.lower(level);
        block.walk(1000 * chains.shape.sweep, &Stop::default()).unwrap();
        for lane in 0..LANES {
            let mut point = vec![0; chains.shape.coordinates];
            block.decode(lane, &mut point);
            *counts.get_mut(&point).expect("chains stay on their level") += 1.0;
        }
    }
    if counts.len() == 1 || counts.values().any(|&count| count == 0.0) {
        return f64::from(counts.len() == 1);
    }
    let mean = (blocks * LANES) as f64 / counts.len() as f64;
    let statistic = counts.values().map(|count| (count - mean).powi(2) / mean).sum();
    ChiSquared::new(counts.len() as f64 - 1.0).unwrap().sf(statistic)
}

/// Every 0/1 point of this length.
pub fn binary_points(length: usize) -> impl Iterator<Item = Point> {
    (0..1i64 << length).map(move |bits| (0..length).map(|place| bits >> place & 1).collect())
}

/// A kernel whose first plane moves out of 1 half as often as it should. Every statistical test has to catch it.
pub struct Biased<K>(pub K);

impl<K: Kernel> Kernel for Biased<K> {
    fn shape(&self) -> super::Shape {
        self.0.shape()
    }

    fn start(&self, start: Start<'_>) {
        self.0.start(start);
    }

    fn advance(&self, stretch: Stretch<'_>) {
        let Stretch { isa, state, slack, level, drop, position, in_order, masks, coins, rng } = stretch;
        for (position, mask) in (position..).zip(masks) {
            *mask = *mask & !(state[0] & Plane(rng.random()));
            let masks = std::slice::from_mut(mask);
            self.0.advance(Stretch { isa, state, slack, level, drop, position, in_order, masks, coins, rng });
        }
    }

    fn decode(&self, state: &[Plane], lane: usize, coordinates: &mut [i64]) {
        self.0.decode(state, lane, coordinates);
    }
}
