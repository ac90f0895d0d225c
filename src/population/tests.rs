use rand::RngExt;

use super::captures::Captures;
use super::keeper::Keeper;
use super::pilot::{Effort, Pilot};
use super::{Chains, Shares, Step, each_replicate};
use crate::bits::{Isa, Plane};
use crate::kernels::Kernel;
use crate::kernels::oracle::{Biased, binary_points};
use crate::kernels::sat::Sat;
use crate::kernels::sat::tests::{false_clauses, kernel_of, random_formula};
use crate::stop::{Stop, Stopped};
use crate::streams::Key;

const VARIABLES: usize = 14;

fn replicates(chains: &Chains, shortest: u64, count: u64) -> Vec<Vec<Shares>> {
    let (stop, effort) =
        (Stop::default(), Effort { blocks: 1, shortest, longest_mixing: shortest, longest_search: 1 << 12 });
    let mut pilot = Pilot::new(chains, effort, Key::new(0));
    assert!(pilot.advance(chains, u64::MAX, &stop).unwrap());
    let surveys = pilot.surveys;
    assert_eq!(surveys.iter().map(|survey| survey.drop).sum::<u64>(), chains.shape.max_violation);
    let plan: Vec<Step> = surveys.iter().map(|s| Step::new(s.drop, 2, s.moves, s.share)).collect();
    each_replicate(0..count, |index| Ok(chains.run_smc(&plan, Key::new(1).child(index), &stop)?.shares)).unwrap()
}

/// The errors of the time average and of the resampled estimate on satisfiable formulas, in standard errors.
fn errors<K: Kernel + 'static>(formulas: u64, kernel: impl Fn(Sat) -> K) -> Vec<f64> {
    let mut errors = Vec::new();
    for dimacs in (0..formulas).map(|seed| random_formula(VARIABLES, 20 + seed as usize, 2..=5, seed)) {
        let exact = binary_points(VARIABLES).filter(|point| false_clauses(&dimacs, point) == 0).count() as f64;
        if exact == 0.0 {
            continue;
        }
        let runs = replicates(&Chains::new(Box::new(kernel(kernel_of(VARIABLES, &dimacs))), Isa::best()), 256, 64);
        for share in [|s: &Shares| s.time_average, |s: &Shares| s.resampled] {
            let ratio = |run: &Vec<Shares>| run.iter().map(share).product::<f64>() * (1 << VARIABLES) as f64 / exact;
            let mean = runs.iter().map(ratio).sum::<f64>() / 64.0;
            let se = (runs.iter().map(|run| (ratio(run) - mean).powi(2)).sum::<f64>() / (63.0 * 64.0)).sqrt();
            assert!(se < 0.02, "an error of {se} would hide a bias");
            errors.push((mean - 1.0) / se);
        }
    }
    errors
}

fn look_normal(errors: &[f64]) -> bool {
    let mean_square = errors.iter().map(|error| error * error).sum::<f64>() / errors.len() as f64;
    errors.iter().all(|error| error.abs() < 4.5) && mean_square < 2.0
}

#[test]
fn estimates_agree_with_brute_force() {
    let errors = errors(40, |sat| sat);
    assert!(errors.len() >= 60 && look_normal(&errors), "{errors:?}");
}

#[test]
fn a_biased_kernel_does_not() {
    assert!(!look_normal(&errors(10, Biased)));
}

#[test]
fn one_key_gives_one_result_on_any_threads_and_words() {
    let dimacs = random_formula(70, 200, 3..=3, 0);
    let run = |threads, isa| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| replicates(&Chains::new(Box::new(kernel_of(70, &dimacs)), isa), 300, 5))
    };
    let first = run(1, Isa::best());
    assert_ne!(first[0], first[1]);
    for (threads, isa) in [2, 5].into_iter().cycle().zip(Isa::available()) {
        assert_eq!(run(threads, isa), first);
    }
}

#[test]
fn a_paused_pilot_ends_as_an_unbroken_one() {
    let (chains, stop) =
        (Chains::new(Box::new(kernel_of(70, &random_formula(70, 200, 3..=3, 0))), Isa::best()), Stop::default());
    let effort = Effort { blocks: 1, shortest: 70, longest_mixing: 1000, longest_search: 1 << 12 };
    let [mut whole, mut paused] = [(); 2].map(|()| Pilot::new(&chains, effort, Key::new(0)));
    assert!(whole.advance(&chains, u64::MAX, &stop).unwrap());
    let limits = (0..).step_by(300).take_while(|&most| !paused.advance(&chains, most, &stop).unwrap());
    assert!(limits.count() > 5);
    assert_eq!((paused.surveys, paused.spent), (whole.surveys, whole.spent));
}

#[test]
fn late_copies_are_the_same_as_copies_at_once() {
    for variables in [20, 64, 65, 150, 700] {
        let chains = Chains::new(Box::new(kernel_of(variables, &random_formula(variables, 90, 3..=3, 0))), Isa::best());
        let (mut block, mut keeper) = (chains.start(Key::new(0), &Stop::default()), Keeper::new(&chains));
        let (mut expected, mut rng) = (vec![Plane::ZERO; block.planes.len()], Key::new(1).rng());
        for _ in 0..60 {
            let moves = rng.random_range(1..=64);
            keeper.before_moves(moves, &block.planes);
            block.stretch(moves, 0);
            if rng.random() {
                let lanes = Plane(rng.random()) & Plane(rng.random()) & Plane(rng.random());
                keeper.keep(lanes, &block.planes);
                expected.iter_mut().zip(&block.planes).for_each(|(kept, &now)| *kept = *kept & !lanes | now & lanes);
            }
        }
        assert_eq!(keeper.finish(&block.planes), expected, "{variables} variables");
    }
}

#[test]
fn a_stopped_run_has_no_result() {
    let (chains, stop) = (Chains::new(Box::new(kernel_of(2, &[1, 2, 0])), Isa::best()), Stop::default());
    stop.request();
    assert!(matches!(chains.run_smc(&[Step::new(1, 1, 64, 0.5)], Key::new(0), &stop), Err(Stopped)));
}

#[test]
fn leaving_a_run_out_is_the_same_as_never_catching_it() {
    let catches: Vec<Vec<(u64, f32)>> = (1..7).map(|step| (0..8).map(|k| (k * step % 23, 0.125)).collect()).collect();
    let overlaps = |without: Option<usize>| {
        let mut captures = Captures::default();
        for (run, catch) in catches.iter().enumerate() {
            captures.add(if without == Some(run) { &[] } else { catch }, run as f32 + 1.0);
        }
        captures.overlaps()
    };
    let all = overlaps(None);
    assert!(all[0].recaptures > 0 && all[0].recaptures < all[0].sizes[0]);
    (0..catches.len()).for_each(|run| assert_eq!(all[1 + run], overlaps(Some(run))[0]));
}
