use std::collections::HashSet;

use proptest::prelude::*;
use rand::RngExt;
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

use super::Swap;
use super::proposals::Proposal;
use crate::bits::{Coins, Isa, Plane};
use crate::kernels::oracle::{Offer, Point, assert_lanes_follow, binary_points, uniformity};
use crate::kernels::{Kernel, Stretch};
use crate::population::Chains;
use crate::streams::Key;

/// The margins or degrees of a random matrix, so that there is a solution.
struct Case {
    is_graph: bool,
    rows: Vec<u64>,
    columns: Vec<u64>,
    allowed: Vec<[usize; 2]>,
    forbidden: Vec<[usize; 2]>,
}

impl Case {
    fn random(is_graph: bool, height: usize, width: usize, forbidden_share: f64, seed: u64) -> Self {
        let (mut rng, width) = (Key::new(seed).rng(), if is_graph { height } else { width });
        let cells = (0..height).flat_map(|i| (0..width).map(move |j| [i, j])).filter(|&[i, j]| !is_graph || i < j);
        let (forbidden, allowed): (Vec<_>, Vec<_>) = cells.partition(|_| rng.random_bool(forbidden_share));
        let mut case = Self { is_graph, rows: vec![0; height], columns: vec![0; width], allowed, forbidden };
        let point = case.point_of(&case.allowed.iter().map(|_| rng.random_bool(0.4).into()).collect());
        (case.rows, case.columns) = case.sums(&point);
        case
    }

    fn kernel(&self) -> Swap {
        if self.is_graph {
            Swap::graph(&self.rows, &self.forbidden)
        } else {
            Swap::table(&self.rows, &self.columns, &self.forbidden)
        }
    }

    fn point_of(&self, allowed_values: &Point) -> Point {
        let mut point = vec![0; self.rows.len() * self.columns.len()];
        self.allowed.iter().zip(allowed_values).for_each(|(&[i, j], &value)| point[i * self.columns.len() + j] = value);
        point
    }

    /// A graph's degrees come as the rows, and its columns are zero.
    fn sums(&self, point: &Point) -> (Vec<u64>, Vec<u64>) {
        let (mut rows, mut columns) = (vec![0; self.rows.len()], vec![0; self.columns.len()]);
        for (index, &value) in point.iter().enumerate() {
            rows[index / self.columns.len()] += value as u64;
            (if self.is_graph { &mut rows } else { &mut columns })[index % self.columns.len()] += value as u64;
        }
        (rows, columns)
    }

    fn violation(&self, point: &Point) -> u64 {
        let (rows, columns) = self.sums(point);
        let targets = self.rows.iter().chain(&self.columns);
        rows.iter().chain(&columns).zip(targets).map(|(sum, &target)| sum.abs_diff(target)).sum::<u64>() / 2
    }

    /// The points that have the right number of ones in each of the kernel's pools.
    fn space(&self, swap: &Swap) -> Vec<Point> {
        let ones = |point: &Point, cells: &[super::layout::Cell]| {
            cells.iter().map(|c| point[c.coordinate as usize] as u64).sum::<u64>()
        };
        let points = binary_points(self.allowed.len()).map(|values| self.point_of(&values));
        points
            .filter(|point| swap.pools.iter().all(|pool| ones(point, &swap.cells[pool.cells.clone()]) == pool.ones))
            .collect()
    }
}

fn offers(swap: &Swap, stretch: &mut Stretch<'_>) -> Vec<Offer> {
    let mut proposals = vec![Proposal::Stay; stretch.masks.len()];
    swap.propose(&mut proposals, stretch);
    let offer = |proposal| -> Offer {
        let cells = match proposal {
            Proposal::Stay => vec![],
            Proposal::Shift(a, b) => vec![a.cell, b.cell],
            Proposal::Jump(a, b) => vec![a, b],
            Proposal::Trade(corners) => corners.to_vec(),
        };
        let places: Vec<usize> = cells.into_iter().map(|cell| swap.cells[cell as usize].coordinate as usize).collect();
        Box::new(move |point| {
            let mut point = point.clone();
            if places.windows(2).all(|pair| point[pair[0]] != point[pair[1]]) {
                places.iter().for_each(|&place| point[place] ^= 1);
            }
            point
        })
    };
    proposals.into_iter().map(offer).collect()
}

proptest! {
    #![proptest_config(crate::seeded_cases(16))]

    #[test]
    fn lanes_follow_the_oracle(is_graph: bool, height in 2..9usize, width in 1..9usize, holes in 0.0..0.3, seed: u64) {
        let case = Case::random(is_graph, height, width, holes, seed);
        let swap = case.kernel();
        assert_lanes_follow(&swap, &|point| case.violation(point), &|stretch| offers(&swap, stretch), 8);
    }

    #[test]
    fn moves_connect_each_level_uniformly(is_graph: bool, holes in 0.15..0.5, seed: u64) {
        let case = Case::random(is_graph, if is_graph { 6 } else { 4 }, 4, holes, seed);
        let space = case.space(&case.kernel());
        let chains = Chains::new(Box::new(case.kernel()), Isa::best());
        prop_assert!((chains.shape.log_space - (space.len() as f64).ln()).abs() < 1e-9);
        for level in 1..=chains.shape.max_violation.min(3) {
            prop_assert!(uniformity(&chains, &space, &|point| case.violation(point), level) > 1e-5);
        }
    }
}

#[test]
fn a_line_may_be_hundreds_off_its_target() {
    let case = Case { rows: vec![290, 5, 5], columns: vec![1; 300], ..Case::random(false, 3, 300, 0.0, 0) };
    let swap = case.kernel();
    assert_lanes_follow(&swap, &|point| case.violation(point), &|stretch| offers(&swap, stretch), 2);
}

#[test]
fn jumps_join_pairs_that_share_no_vertex() {
    let forbidden = vec![[0, 2], [0, 3], [1, 2], [1, 3]];
    let case =
        Case { is_graph: true, rows: vec![1, 1, 0, 0], columns: vec![0; 4], allowed: vec![[0, 1], [2, 3]], forbidden };
    let chains = Chains::new(Box::new(case.kernel()), Isa::best());
    assert!(uniformity(&chains, &case.space(&case.kernel()), &|point| case.violation(point), 2) > 1e-4);
}

#[test]
fn a_full_sweep_offers_every_shift() {
    for is_graph in [false, true] {
        let swap = Case::random(is_graph, 7, 5, 0.2, 3).kernel();
        let (mut rng, mut offered) = (Xoshiro256PlusPlus::seed_from_u64(0), HashSet::new());
        for position in 5..5 + swap.shape().full_sweep {
            let (mut proposal, masks) = ([Proposal::Stay], &mut [Plane::ZERO]);
            let (isa, state, slack, rng) = (Isa::best(), &mut [], &mut [], &mut rng);
            swap.propose(
                &mut proposal,
                &mut Stretch {
                    isa,
                    state,
                    slack,
                    level: 1,
                    drop: 0,
                    position,
                    in_order: true,
                    masks,
                    coins: &mut Coins::new(&mut rng.clone(), isa),
                    rng,
                },
            );
            if let [Proposal::Shift(a, b)] = proposal {
                offered.insert((a.cell, b.cell));
            }
        }
        assert_eq!(offered.len(), swap.groups.iter().map(|group| group.len() * (group.len() - 1) / 2).sum::<usize>());
    }
}
