use proptest::prelude::*;
use rand::RngExt;
use rand::seq::SliceRandom;

use super::lanes::Lanes;
use super::propagation::{Trail, Waiting, Wave};
use super::{Effort, Proposal, Tree};
use crate::bits::{Isa, Job, LANES, Plane, Word};
use crate::formula::clauses::{Formula, Literal};
use crate::kernels::sat::tests::random_formula;
use crate::stop::Stop;
use crate::streams::Key;

/// Lanes hold their weights in single precision.
const ROUNDING: f64 = 2e-6;

/// One lane, by reading every clause until nothing changes. `None` on a conflict.
fn naive(formula: &Formula, mut values: Vec<Option<bool>>) -> Option<Vec<Option<bool>>> {
    loop {
        let mut changed = false;
        for clause in formula.clauses.iter() {
            let not_false: Vec<_> = clause.iter().filter(|it| values[it.variable()] != Some(!it.value())).collect();
            match not_false[..] {
                [] => return None,
                [only] => changed |= values[only.variable()].replace(only.value()).is_none(),
                _ => {}
            }
        }
        if !changed {
            return Some(values);
        }
    }
}

struct Probe<'a> {
    tree: &'a Tree,
    values: &'a mut [[Plane; 2]],
    literals: [(Literal, Plane); 2],
    conflicts: Plane,
}

impl Job for Probe<'_> {
    #[inline(always)]
    fn run<W: Word>(&mut self, part: usize) {
        if part == 0 {
            let (mut trail, mut waiting) = (Trail::default(), Waiting::new(self.tree));
            let mut wave = Wave::<W>::new(self.values, &mut trail, &mut waiting);
            for (literal, lanes) in &self.literals {
                wave.set(*literal, Lanes::of(lanes));
            }
            let conflicts = wave.spread(self.tree, &mut 0);
            trail.undo(self.values, conflicts);
            self.conflicts = conflicts.plane();
        }
    }
}

fn shuffled_tree(formula: &Formula, shown: usize, seed: u64) -> Tree {
    let mut order = Vec::from_iter(0..formula.variables as u32);
    order[..shown].shuffle(&mut Key::new(seed).rng());
    Tree::new(formula, &order, shown, &Stop::default()).unwrap()
}

proptest! {
    #![proptest_config(crate::seeded_cases(16))]

    #[test]
    fn lanes_follow_a_naive_propagation(variables in 4..30usize, density in 1..5usize, longest in 2..10usize, seed: u64) {
        let formula = Formula::from_dimacs(variables, &random_formula(variables, density * variables, 2..=longest, seed));
        let tree = shuffled_tree(&formula.unwrap(), variables, seed);
        for isa in Isa::available() {
            let (mut rng, mut values) = (Key::new(seed).rng(), vec![[Plane::ZERO; 2]; variables]);
            let mut expected = vec![vec![None; variables]; LANES];
            for _ in 0..variables {
                let literals = [(); 2].map(|()| (Literal::new(rng.random_range(0..variables), rng.random()), Plane(rng.random())));
                let mut probe = Probe { tree: &tree, values: &mut values, literals, conflicts: Plane::ZERO };
                isa.run(&mut probe);
                let conflicts = probe.conflicts;
                for (lane, expected) in expected.iter_mut().enumerate() {
                    let mut assumed = tree.formula.clone();
                    literals.iter().filter(|(_, lanes)| lanes.get(lane)).for_each(|&(unit, _)| assumed.clauses.push([unit]));
                    let next = naive(&assumed, expected.clone());
                    prop_assert_eq!(conflicts.get(lane), next.is_none());
                    *expected = next.unwrap_or(expected.clone());
                    for (planes, value) in values.iter().zip(&*expected) {
                        prop_assert_eq!(planes.map(|plane| plane.get(lane)), [false, true].map(|it| *value == Some(it)));
                    }
                }
            }
        }
    }

    #[test]
    fn any_proposal_is_unbiased_on_every_word(shown in 6..=14usize, clauses in 20..50usize, cubes in 0..3usize, seed: u64) {
        let formula = Formula::from_dimacs(14, &random_formula(14, clauses, 3..=4, seed)).unwrap();
        let cubes = Formula::from_dimacs(14, &random_formula(shown, cubes, 1..=2, seed)).unwrap();
        let mut rng = Key::new(seed).rng();
        let gains = Vec::from_iter((0..14).map(|it| [(); 2].map(|()| if it < shown { rng.random_range(-1.0..1.0) } else { 0.0 })));
        let deferred = Vec::from_iter((0..14).map(|it| if it < shown && seed.is_multiple_of(3) { rng.random_range(-0.3..0.3) } else { 0.0 }));
        let holds = |bits: usize, literal: &Literal| (bits >> literal.variable() & 1 == 1) == literal.value();
        let is_model = |bits| formula.clauses.iter().all(|clause| clause.iter().any(|literal| holds(bits, literal)));
        let exact: f64 = (0..1 << shown)
            .filter(|low| (0..1 << (14 - shown)).any(|high| is_model(low | high << shown)))
            .map(|bits| {
                let within = cubes.clauses.iter().filter(|cube| cube.iter().all(|it| holds(bits, it))).count();
                let times = if cubes.clauses.count() == 0 { 1 } else { within };
                times as f64 * (0..shown).map(|variable| gains[variable][bits >> variable & 1] + deferred[variable] * (bits >> variable & 1) as f64).sum::<f64>().exp()
            })
            .sum();
        let checkpoints = &[3, 5, shown as u32][..seed as usize % 4];
        let (tree, proposal) = (shuffled_tree(&formula, shown, seed), Proposal { gains: &gains, usual: &[false; 14], cubes: &cubes, checkpoints, deferred: &deferred });
        let effort = Effort { blocks: 2, solver: (8, u64::MAX), draws: 0, surveys: false };
        let run = |isa, index| tree.run_smc(&proposal, effort, isa, Key::new(index), &Stop::default()).unwrap().log_estimate;
        prop_assert!(Isa::available().into_iter().all(|isa| run(isa, 0) == run(Isa::best(), 0)));
        let estimates = Vec::from_iter((0..200).map(|index| run(Isa::best(), index).exp()));
        let mean = estimates.iter().sum::<f64>() / 200.0;
        let error = (estimates.iter().map(|estimate| (estimate - mean).powi(2)).sum::<f64>() / 199.0 / 200.0).sqrt();
        prop_assert!((mean - exact).abs() <= 4.0 * error + ROUNDING * exact && error <= 0.02 * exact, "{mean} ± {error}, not {exact}");
    }
}
