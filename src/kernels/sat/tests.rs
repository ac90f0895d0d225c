use proptest::prelude::*;
use rand::RngExt;
use rand::seq::index::sample;

use super::Sat;
use crate::bits::Isa;
use crate::kernels::oracle::{Biased, Offer, Point, assert_lanes_follow, binary_points, uniformity};
use crate::population::Chains;
use crate::stop::Stop;
use crate::streams::Key;

pub fn random_formula(
    variables: usize,
    clauses: usize,
    lengths: std::ops::RangeInclusive<usize>,
    seed: u64,
) -> Vec<i32> {
    let mut rng = Key::new(seed).rng();
    let mut dimacs = Vec::new();
    for _ in 0..clauses {
        let length = rng.random_range(lengths.clone()).min(variables);
        let chosen = sample(&mut rng, variables, length);
        dimacs.extend(chosen.iter().map(|index| (index as i32 + 1) * if rng.random() { 1 } else { -1 }));
        dimacs.push(0);
    }
    dimacs
}

pub fn kernel_of(variables: usize, dimacs: &[i32]) -> Sat {
    Sat::new(variables, dimacs, &Stop::default()).unwrap()
}

pub fn false_clauses(dimacs: &[i32], point: &Point) -> u64 {
    let holds = |&literal: &i32| literal != 0 && (point[literal.unsigned_abs() as usize - 1] == 1) == (literal > 0);
    dimacs.split_inclusive(|&literal| literal == 0).filter(|clause| !clause.iter().any(holds)).count() as u64
}

fn assert_follows_oracle(variables: usize, dimacs: &[i32], stretches: usize) {
    let sat = kernel_of(variables, dimacs);
    let flip = |position: u64| -> Offer {
        let variable =
            sat.plane_of().iter().position(|&plane| u64::from(plane) == position % variables as u64).unwrap();
        Box::new(move |point| {
            point.iter().enumerate().map(|(index, value)| value ^ i64::from(index == variable)).collect()
        })
    };
    let violation = |point: &Point| false_clauses(dimacs, point);
    assert_lanes_follow(&sat, &violation, &|s| (s.position..).take(s.masks.len()).map(flip).collect(), stretches);
}

proptest! {
    #![proptest_config(crate::seeded_cases(12))]

    #[test]
    fn lanes_follow_the_oracle(variables in 1..24usize, clauses in 1..70usize, longest in 1..24usize, seed: u64) {
        assert_follows_oracle(variables, &random_formula(variables, clauses, 1..=longest, seed), 5);
    }
}

#[test]
fn a_variable_may_be_in_over_a_thousand_clauses() {
    // A flip of the hub changes the violation by hundreds, which would wrap in a narrow counter.
    let others = random_formula(8, 1100, 1..=3, 1);
    let dimacs: Vec<i32> =
        others.into_iter().flat_map(|literal| if literal == 0 { vec![9, 0] } else { vec![literal] }).collect();
    assert_follows_oracle(9, &dimacs, 3);
}

#[test]
fn chains_are_uniform_on_small_levels_and_biased_ones_are_not() {
    let dimacs = random_formula(8, 14, 3..=3, 2);
    let (space, violation) = (binary_points(8).collect::<Vec<_>>(), |point: &Point| false_clauses(&dimacs, point));
    for level in [2, 3, 14] {
        let fair = Chains::new(Box::new(kernel_of(8, &dimacs)), Isa::best());
        assert!(uniformity(&fair, &space, &violation, level) > 1e-4);
        let biased = Chains::new(Box::new(Biased(kernel_of(8, &dimacs))), Isa::best());
        assert!(uniformity(&biased, &space, &violation, level) < 1e-4);
    }
}
