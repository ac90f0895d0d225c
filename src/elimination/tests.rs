use num_bigint::BigInt;
use proptest::prelude::*;
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom, index};

use super::buckets::Buckets;
use super::count::Elimination;
use super::encoding::encode;
use super::logarithms::{exp, ln, ln_wide};
use super::messages::Messages;
use super::model::{Model, State, Table, advance, strides, volume};
use super::order::{Order, Orderer, Rule};
use super::particles::Route;
use super::pruning::prune;
use crate::bits::Isa;
use crate::formula::clauses::{Formula, Literal};
use crate::formula::exact::{Number, Wide};
use crate::meter::Meter;
use crate::stop::Stop;
use crate::streams::Key;

/// Entries are 0 with the chance `zeros`, and else anywhere within 10^±`spread`.
fn random_tables(seed: u64, sizes: &[usize], count: usize, spread: f64, zeros: f64) -> Vec<Table<f64>> {
    let mut rng = Key::new(seed).rng();
    let table = |_| {
        let axes = rng.random_range(0..=sizes.len().min(3));
        let scope: Vec<u32> = index::sample(&mut rng, sizes.len(), axes).iter().map(|axis| axis as u32).collect();
        let entry =
            |_| f64::from(!rng.random_bool(zeros) || axes == 0) * 10_f64.powf(rng.random_range(-spread..spread));
        Table { values: (0..volume(sizes, &scope)).map(entry).collect(), scope }
    };
    (0..count).map(table).collect()
}

fn model_of(sizes: &[usize], tables: &[Table<f64>]) -> Model {
    Model { sizes: sizes.to_vec(), tables: tables.iter().map(|table| table.map(|&x| Wide::of_double(x))).collect() }
}

fn weight_of(model: &Model, states: &[usize]) -> Wide {
    let mut weight = Wide::small(1);
    for table in &model.tables {
        let offsets = strides(&model.sizes, &table.scope).map(|(variable, stride)| states[variable] * stride);
        weight.multiply(&table.values[offsets.sum::<usize>()]);
    }
    weight
}

/// The logarithm of the count, and the marginals.
fn brute_force(model: &Model) -> (f64, Vec<Vec<f64>>) {
    let mut sums: Vec<_> = model.sizes.iter().map(|&size| vec![Wide::default(); size]).collect();
    let (mut total, mut states) = (Wide::default(), vec![0; model.sizes.len()]);
    loop {
        let weight = weight_of(model, &states);
        total.add(&weight);
        sums.iter_mut().zip(&states).for_each(|(sums, &state)| sums[state].add(&weight));
        if !advance(&mut states, |axis| model.sizes[axis]) {
            let share = |&sum: &Wide| (ln_wide(sum) - ln_wide(total)).exp();
            return (ln_wide(total), sums.iter().map(|sums| sums.iter().map(share).collect()).collect());
        }
    }
}

fn eliminated(model: &Model, is_whole: bool, isa: Isa) -> (BigInt, i64) {
    Elimination::new(is_whole).resume(model, isa, &mut Meter::new(u64::MAX, &Stop::default())).unwrap().unwrap()
}

fn log_of((digits, exponent): (BigInt, i64)) -> f64 {
    ln_wide(Wide::of(&digits).shifted(exponent))
}

fn order_of(model: &Model, rule: Rule, seed: u64) -> Order {
    let stop = Stop::default();
    let mut meter = Meter::new(u64::MAX, &stop);
    let orderer = Orderer::new(&model.sizes, model.scopes(), Some(Key::new(seed)), &mut meter).unwrap().unwrap();
    orderer.order(rule, Key::new(seed), f64::INFINITY, &mut meter).unwrap().unwrap()
}

fn messages_of(model: &Model, limit: usize, isa: Isa) -> Messages {
    let stop = Stop::default();
    let buckets = Buckets::new(model, &order_of(model, Rule::MinFill, 0).variables, limit, &stop).unwrap();
    Messages::new(model, buckets, 3, isa, &stop).unwrap()
}

fn is_close(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() <= 1e-12 * (1.0 + a.abs().min(b.abs()))
}

/// Pairwise tables on a complete graph, which is large enough for tiles, batches and threads.
fn dense_model(seed: u64, sizes: &[usize], spread: f64) -> Model {
    let mut rng = Key::new(seed).rng();
    let pairs = (0..sizes.len() as u32).flat_map(|a| (0..a).map(move |b| vec![a, b]));
    let table = |scope: Vec<u32>| {
        let values = (0..volume(sizes, &scope)).map(|_| 10_f64.powf(rng.random_range(-spread..spread))).collect();
        Table { scope, values }
    };
    model_of(sizes, &pairs.map(table).collect::<Vec<_>>())
}

/// Exactly-one groups, some without their long clause, gates on their literals, and clauses of any length.
fn random_formula(seed: u64) -> Formula {
    let mut rng = Key::new(seed).rng();
    let mut formula = Formula::new(rng.random_range(1..14));
    let mut literals: Vec<_> = (0..formula.variables).map(|variable| Literal::new(variable, rng.random())).collect();
    let gates = literals.split_off(literals.len() - rng.random_range(0..literals.len().min(4)));
    for _ in 0..rng.random_range(0..3) {
        literals.shuffle(&mut rng);
        let group = &literals[..rng.random_range(1..=literals.len().min(5))];
        (0..group.len()).for_each(|end| group[..end].iter().for_each(|&a| formula.clauses.push([!a, !group[end]])));
        if rng.random_bool(0.7) {
            formula.clauses.push(group.iter().copied());
        }
    }
    let mut some = |most: usize| -> Vec<Literal> {
        let length = rng.random_range(1..=most);
        (0..length).map(|_| Literal::new(literals.choose(&mut rng).unwrap().variable(), rng.random())).collect()
    };
    for gate in gates {
        let inputs = some(8);
        inputs.iter().for_each(|&input| formula.clauses.push([!gate, input]));
        formula.clauses.push(inputs.iter().map(|&input| !input).chain([gate]));
    }
    (0..seed % 6).for_each(|_| formula.clauses.push(some(12)));
    formula
}

fn satisfies(formula: &Formula, value: impl Fn(usize) -> bool) -> bool {
    formula.clauses.iter().all(|clause| clause.iter().any(|literal| value(literal.variable()) == literal.value()))
}

proptest! {
    #![proptest_config(crate::seeded_cases(300))]

    #[test]
    fn exp_and_ln_follow_the_standard_ones(x in -708.0..709.0_f64, near in 0.5..2.0_f64) {
        prop_assert!((exp(x) / x.exp() - 1.0).abs() < 1e-15);
        prop_assert!((ln(x.exp()) - x).abs() < 1e-15 * x.abs().max(1.0));
        prop_assert!((ln(near) - near.ln()).abs() < 1e-15);
        prop_assert_eq!([exp(-709.0 - x.abs()), exp(f64::NEG_INFINITY), exp(f64::NAN), exp(0.0), ln(1.0)], [0.0, 0.0, 0.0, 1.0, 0.0]);
    }

    #[test]
    fn counts_bounds_and_marginals_match_brute_force(
        seed: u64,
        sizes in prop::collection::vec(1..5_usize, 1..8),
        count in 0..14_usize,
        spread in prop::sample::select(vec![1.0, 30.0, 300.0]),
        zeros in prop::sample::select(vec![0.0, 0.2]),
    ) {
        let (tables, stop) = (random_tables(seed, &sizes, count, spread, zeros), Stop::default());
        let model = model_of(&sizes, &tables);
        let (truth, marginals) = brute_force(&model);
        prop_assert!(is_close(log_of(eliminated(&model, false, Isa::best())), truth));
        let sliced = Elimination::new(false).within(100).resume(&model, Isa::best(), &mut Meter::new(u64::MAX, &stop));
        prop_assert!(is_close(log_of(sliced.unwrap().unwrap()), truth));
        prop_assert!(messages_of(&model, 4, Isa::best()).log_bound() >= truth);
        let mut exact = messages_of(&model, usize::MAX, Isa::best());
        prop_assert!(is_close(exact.log_total(), truth));
        if truth.is_finite() {
            let found = exact.marginals(&stop).unwrap().concat();
            prop_assert!(found.iter().zip(marginals.concat()).all(|(a, b)| (a - b).abs() <= 1e-10 * b + 1e-200));
        }
        let views: Vec<_> = tables.iter().map(Table::view).collect();
        let states = sizes.iter().map(|&size| (0..size as State).collect()).collect();
        let pruned = prune(&sizes, &views, states, seed % 2 == 0, &stop).unwrap();
        prop_assert!(is_close(pruned.map_or(f64::NEG_INFINITY, |pruned| brute_force(&pruned.model).0), truth));
    }

    #[test]
    fn an_order_costs_what_it_says(seed: u64, sizes in prop::collection::vec(1..5_usize, 1..40), count in 0..80_usize) {
        let model = model_of(&sizes, &random_tables(seed, &sizes, count, 1.0, 0.0));
        for rule in Rule::ALL {
            let order = order_of(&model, rule, seed);
            let buckets = Buckets::new(&model, &order.variables, usize::MAX, &Stop::default()).unwrap();
            prop_assert!(is_close(buckets.entries(&sizes), order.entries));
        }
    }

    #[test]
    fn a_formula_keeps_its_count_and_its_models(seed: u64, is_weighted: bool) {
        let (formula, stop, mut rng) = (random_formula(seed), Stop::default(), Key::new(seed).rng());
        let mut weight = || if is_weighted { rng.random_range(1..9) } else { 1 };
        let wholes: Vec<[u32; 2]> = (0..formula.variables).map(|_| [weight(), weight()]).collect();
        let models = (0..1_usize << formula.variables).filter(|bits| satisfies(&formula, |each| bits >> each & 1 == 1));
        let weight_of = |bits: usize| wholes.iter().enumerate().map(|(i, own)| u64::from(own[bits >> i & 1])).product::<u64>();
        let truth: u64 = models.map(weight_of).sum();
        let weights: Vec<_> = wholes.iter().map(|own| own.map(Wide::small)).collect();
        let (model, encoding) = encode(&formula, &weights, false, &mut Meter::new(u64::MAX, &stop)).unwrap().unwrap();
        prop_assert_eq!(eliminated(&model, true, Isa::best()), (truth.into(), 0));
        let sliced = Elimination::new(true).within(200).resume(&model, Isa::best(), &mut Meter::new(u64::MAX, &stop));
        prop_assert_eq!(sliced, Ok(Some((truth.into(), 0))));
        if truth > 0 {
            let drawn = Route::new(&messages_of(&model, usize::MAX, Isa::best())).run(1, 20, Key::new(seed), &stop).unwrap();
            let values = encoding.decode(&drawn.columns, 20, Key::new(seed));
            prop_assert!((0..20).all(|draw| satisfies(&formula, |variable| values[variable][draw] == 1)));
        }
    }
}

#[test]
fn large_tables_give_the_same_bits_everywhere() {
    let pool = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    // The last spread passes the range of a double.
    for spread in [1.0, 8.0, 300.0] {
        let model = dense_model(1, &[3, 2, 5, 2, 2, 7, 3, 2, 4, 3, 2, 5, 2], spread);
        let results = |isa| {
            let messages = messages_of(&model, 100_000, isa);
            let replicate = Route::new(&messages).run(300, 5, Key::new(0), &Stop::default()).unwrap();
            (eliminated(&model, false, isa), messages.log_bound(), replicate.log_estimate, replicate.columns)
        };
        let first = pool(1).install(|| results(Isa::best()));
        let exact = messages_of(&model, usize::MAX, Isa::best()).log_total();
        assert!(is_close(log_of(first.0.clone()), exact) && first.1 >= exact);
        assert!(spread != 8.0 || is_close(exact, brute_force(&model).0));
        assert!(Isa::available().into_iter().all(|isa| pool(3).install(|| results(isa)) == first));
    }
}

#[test]
fn a_whole_count_has_every_digit() {
    // The strings with no two 1s in a row are counted by Fibonacci's numbers.
    let pair = |first| Table { scope: vec![first, first + 1], values: vec![1.0, 1.0, 1.0, 0.0] };
    let (mut shorter, mut count) = (BigInt::from(2), BigInt::from(3));
    for length in 2..2000_u32 {
        if length < 100 || length % 400 == 0 {
            let model = model_of(&vec![2; length as usize], &(0..length - 1).map(pair).collect::<Vec<_>>());
            assert_eq!(eliminated(&model, true, Isa::best()), (count.clone(), 0));
        }
        (shorter, count) = (count.clone(), count + shorter);
    }
}

#[test]
fn slices_keep_every_digit() {
    // Each pair weighs 3 if it is equal and else 2, so the count is a sum over how many variables are 1.
    let pairs =
        (0..12).flat_map(|a| (0..a).map(move |b| Table { scope: vec![a, b], values: vec![3.0, 2.0, 2.0, 3.0] }));
    let (model, stop) = (model_of(&[2; 12], &pairs.collect::<Vec<_>>()), Stop::default());
    let unequal = (0..1_u32 << 12).map(|ones| ones.count_ones() * (12 - ones.count_ones()));
    let count: BigInt = unequal.map(|pairs| BigInt::from(3).pow(66 - pairs) << pairs).sum();
    let sliced = Elimination::new(true).within(2000).resume(&model, Isa::best(), &mut Meter::new(u64::MAX, &stop));
    assert_eq!(sliced, Ok(Some((count, 0))));
}

#[test]
fn a_count_that_is_refused_can_go_on() {
    let (model, stop) = (dense_model(2, &[2; 21], 1.0), Stop::default());
    let mut elimination = Elimination::new(false);
    assert_eq!(elimination.resume(&model, Isa::best(), &mut Meter::new(100_000, &stop)), Ok(None));
    let resumed = elimination.resume(&model, Isa::best(), &mut Meter::new(10_000_000, &stop));
    assert_eq!(resumed, Ok(Some(eliminated(&model, false, Isa::best()))));
    let too_wide = dense_model(2, &[2; 50], 1.0);
    assert_eq!(Elimination::new(false).resume(&too_wide, Isa::best(), &mut Meter::new(u64::MAX, &stop)), Ok(None));
}

#[test]
fn particles_are_unbiased_for_the_count_and_the_marginals() {
    const RUNS: u64 = 3000;
    let (sizes, stop) = ([2, 3, 2, 4, 2, 3, 2, 2, 3, 2], Stop::default());
    for (seed, limit) in (0..6).zip([4, 12, usize::MAX].into_iter().cycle()) {
        let model = model_of(&sizes, &random_tables(seed, &sizes, 30, 0.7, 0.03));
        let ((truth, marginals), messages) = (brute_force(&model), messages_of(&model, limit, Isa::best()));
        assert!(truth.is_finite() && messages.buckets.is_split() == (limit < usize::MAX));
        let route = Route::new(&messages);
        let runs: Vec<_> =
            (0..RUNS).map(|index| route.run(12, 4, Key::new(seed).child(index), &stop).unwrap()).collect();
        for (variable, shares) in marginals.iter().enumerate() {
            let share = |run: &super::particles::Replicate| {
                let hits = run.columns.get(variable).map_or(0, |own| own.iter().filter(|&&state| state == 0).count());
                (run.log_estimate - truth).exp() * hits as f64 / 4.0
            };
            let mean = runs.iter().map(share).sum::<f64>() / RUNS as f64;
            let error = (runs.iter().map(|run| (share(run) - mean).powi(2)).sum::<f64>()).sqrt() / RUNS as f64;
            assert!(error < 0.03 && (mean - shares[0]).abs() <= 4.0 * error + 1e-3, "{mean} ± {error}, not {shares:?}");
        }
        for run in runs.iter().filter(|run| run.log_estimate.is_finite()) {
            assert!(!weight_of(&model, &run.columns.iter().map(|own| own[0].into()).collect::<Vec<_>>()).is_zero());
        }
    }
}
