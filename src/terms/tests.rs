use proptest::prelude::*;
use rand::RngExt;

use super::circuit::Circuit;
use super::cover::Cover;
use super::sampling::Sampler;
use crate::bits::{Isa, LANES};
use crate::formula::clauses::{Formula, Literal};
use crate::formula::role::Role;
use crate::meter::Meter;
use crate::stop::Stop;
use crate::streams::Key;

/// Gates on literals that may repeat, and a few clauses on them all. The inputs' odds go down to e^-`spread`.
fn random_circuit(seed: u64, spread: f64) -> (Formula, Vec<Role>, Vec<[f64; 2]>) {
    let mut rng = Key::new(seed).rng();
    let (inputs, gates) = (rng.random_range(1..8), rng.random_range(0..7));
    let mut formula = Formula::new(inputs + gates);
    let mut some = |variables: usize, least: usize| -> Vec<Literal> {
        let length = rng.random_range(least..5);
        (0..length).map(|_| Literal::new(rng.random_range(0..variables), rng.random_bool(0.7))).collect()
    };
    for gate in inputs..inputs + gates {
        let (output, reads) = (Literal::new(gate, (seed >> gate) & 1 == 1), some(gate, 0));
        reads.iter().for_each(|&read| formula.clauses.push([!output, read]));
        formula.clauses.push(reads.iter().map(|&read| !read).chain([output]));
    }
    (0..=seed % 3).for_each(|_| formula.clauses.push(some(inputs + gates, 1)));
    let is_weighted = |variable: usize| variable < inputs && spread > 0.0;
    let roles = (0..inputs + gates).map(|each| if is_weighted(each) { Role::Weighted } else { Role::Shown }).collect();
    let weights = (0..inputs + gates).map(|each| [0.0, -f64::from(is_weighted(each)) * spread * rng.random::<f64>()]);
    (formula, roles, weights.collect())
}

fn satisfies(formula: &Formula, value: impl Fn(usize) -> bool) -> bool {
    formula.clauses.iter().all(|clause| clause.iter().any(|literal| value(literal.variable()) == literal.value()))
}

proptest! {
    #![proptest_config(crate::seeded_cases(400))]

    #[test]
    fn hits_are_models_and_come_at_the_count_over_the_bound(
        seed: u64,
        spread in prop::sample::select(vec![0.0, 5.0, 60.0]),
        log_cutoff in prop::sample::select(vec![1.0, -3.0, f64::NEG_INFINITY]),
        budget in prop::sample::select(vec![700, u64::MAX]),
    ) {
        let ((formula, roles, weights), stop) = (random_circuit(seed, spread), Stop::default());
        let models = (0..1_usize << formula.variables).filter(|bits| satisfies(&formula, |each| bits >> each & 1 == 1));
        let count: f64 = models.map(|bits| weights.iter().enumerate().map(|(i, own)| own[bits >> i & 1]).sum::<f64>().exp()).sum();
        let circuit = Circuit::recover(&formula, &roles, &weights, &stop).unwrap().unwrap();
        let cover = Cover::new(&circuit, log_cutoff, &mut Meter::new(budget, &stop)).unwrap();
        let chance = if count > 0.0 { (count.ln() - cover.log_bound - circuit.log_total).exp() } else { 0.0 };
        prop_assert!(chance < 1.0 + 1e-9);
        // A finished cover has no term that is much likelier than the count, however small that is.
        prop_assert!(cover.log_unfinished.is_finite() || count == 0.0 || chance > 0.01);
        let run = |isa| Sampler::new(&circuit, &cover).run(40, 10, isa, Key::new(seed), &stop).unwrap();
        let (trials, expected) = (run(Isa::best()), chance * (40 * LANES) as f64);
        prop_assert!((trials.hits as f64 - expected).abs() <= 4.5 * (expected * (1.0 - chance).max(0.0)).sqrt() + 3.0);
        prop_assert!(trials.draws.chunks(formula.variables).all(|row| satisfies(&formula, |each| row[each] == 1)));
        prop_assert!(Isa::available().into_iter().map(run).all(|other| (other.hits, &other.draws) == (trials.hits, &trials.draws)));
    }
}

#[test]
fn a_hidden_variable_must_be_a_gate() {
    let recovered = |literals: &[i32]| {
        let (formula, roles) = (Formula::from_dimacs(3, literals).unwrap(), [Role::Shown, Role::Shown, Role::Hidden]);
        Circuit::recover(&formula, &roles, &[[0.0; 2]; 3], &Stop::default()).unwrap().map(|circuit| circuit.inputs)
    };
    assert_eq!(recovered(&[-3, 1, 0, -3, 2, 0, 3, -1, -2, 0]), Some(vec![0, 1]));
    assert_eq!(recovered(&[-3, 1, 0, -3, 2, 0]), None);
}
