use std::collections::BTreeMap;

use rand::RngExt;

use super::binary::space::{Ones, Sides, Space};
use super::scale::scales;
use super::*;
use crate::bits::{Isa, LANES};
use crate::linear::{Entry, Row};
use crate::population::{Block, Chains};
use crate::stop::Stop;
use crate::streams::Key;

/// Rows as coefficients, a lower limit and an upper one.
fn system(spans: &[i64], rows: &[(&[i128], i128, i128)]) -> System {
    let row = |&(coefficients, lower, upper): &(&[i128], i128, i128)| {
        let entries = coefficients.iter().enumerate().map(|(index, &coefficient)| Entry { index, coefficient });
        Row { entries: entries.filter(|entry| entry.coefficient != 0).collect(), lower, upper }
    };
    System::new(rows.iter().map(row).collect(), spans.to_vec())
}

/// Rows that one point meets: some that count ones, and some with coefficients of up to `bits` bits.
fn generated(seed: u64, variables: usize, widest: i64, bits: u32) -> System {
    let mut rng = Key::new(seed).rng();
    let spans: Vec<i64> =
        (0..variables).map(|index| if index == 3 { 0 } else { rng.random_range(1..=widest) }).collect();
    let point: Vec<i64> =
        spans.iter().map(|&span| rng.random_range(0..=span) * i64::from(rng.random_bool(0.5))).collect();
    let rows = (0..rng.random_range(1..7)).map(|_| {
        let (counts_ones, density) = (rng.random_bool(0.5), rng.random_range(0.2..0.9));
        let mut entries = Vec::new();
        for index in 0..variables {
            let coefficient = if counts_ones { 1 } else { rng.random_range(-(1i128 << bits)..=1 << bits) };
            if coefficient != 0 && rng.random_bool(density) {
                entries.push(Entry { index, coefficient });
            }
        }
        let mut row = Row { entries, lower: 0, upper: 0 };
        let (below, above) = [(0, 0), (0, 0), (1 << 100, 0), (0, 1 << 100), (1, 2)][rng.random_range(0..5)];
        (row.lower, row.upper) = (row.sum(&point) - below, row.sum(&point) + above);
        row
    });
    System::new(rows.collect(), spans)
}

/// A kernel's space and violation, a point at a time.
struct Oracle {
    system: System,
    space: Option<Space>,
}

impl Oracle {
    /// The general kernel's, and the bit-sliced kernel's if it applies.
    fn each(system: &System) -> impl Iterator<Item = Self> {
        let binary = system.spans.iter().all(|&span| span <= 1).then(|| Some(Space::new(system)));
        [None].into_iter().chain(binary).map(|space| Self { system: system.clone(), space })
    }

    fn chains(&self, isa: Isa) -> Chains {
        let build = if self.space.is_some() { fastest } else { general };
        Chains::new(build(&self.system, &Stop::default()).unwrap(), isa)
    }

    /// None outside the space.
    fn violation(&self, point: &[i64]) -> Option<u64> {
        let mut misses: Vec<(&Row, i128)> = Vec::new();
        for (index, row) in self.system.rows.iter().enumerate() {
            let (short, over) = (row.lower - row.sum(point), row.sum(point) - row.upper);
            match self.space.as_ref().map(|space| space.sides[index]) {
                None => misses.push((row, short.max(over))),
                Some(Sides { lower, upper }) => {
                    misses.extend(lower.then_some((row, short)).into_iter().chain(upper.then_some((row, over))))
                }
            }
        }
        let scales = scales(&self.system, misses.iter().map(|miss| miss.0));
        let total = misses.iter().zip(scales).map(|(miss, scale)| scale.penalty(miss.1) as u64).sum();
        let in_box = point.iter().zip(&self.system.spans).all(|(value, &span)| (0..=span).contains(value));
        let in_groups = self.space.iter().flat_map(|space| &space.groups).all(|group| {
            let ones = group.variables.iter().filter(|&&variable| point[variable] == 1).count();
            group.ones == Ones::Exactly(ones) || group.ones == Ones::AtMostOne && ones <= 1
        });
        (in_box && in_groups).then_some(total)
    }

    fn points(&self, block: &Block<'_>) -> Vec<Vec<i64>> {
        let mut points = vec![vec![0; self.system.variables()]; LANES];
        points.iter_mut().enumerate().for_each(|(lane, point)| block.decode(lane, point));
        points
    }

    fn whole_box(&self) -> Vec<Vec<i64>> {
        self.system.spans.iter().fold(vec![vec![]], |points, &span| {
            points.iter().flat_map(|point| (0..=span).map(move |value| [&point[..], &[value]].concat())).collect()
        })
    }
}

/// Copies of the lanes that are within the level.
fn narrowed<'a>(chains: &'a Chains, block: &Block<'_>, lanes: &[usize], level: u64) -> Block<'a> {
    let rows = block.rows();
    let word = |lane: usize, tile| rows.word(lanes[lane % lanes.len()], tile);
    let mut narrowed = chains.gather(chains.shape.max_violation, Key::new(2), word);
    narrowed.lower(level);
    narrowed
}

#[test]
fn every_lane_agrees_with_the_oracle_on_every_instruction_set() {
    let sizes =
        [(9, 1, 0), (12, 1, 3), (300, 1, 0), (20, 1, 40), (10, 1, 90), (8, 6, 2), (30, 900, 9), (5, 1 << 61, 30)];
    for (seed, &(variables, widest, bits)) in (0..40).zip(sizes.iter().cycle()) {
        for oracle in Oracle::each(&generated(seed, variables, widest, bits)) {
            let run = |isa| {
                let chains = oracle.chains(isa);
                let start = chains.start(Key::new(seed), &Stop::default());
                let (violations, mut lanes) = (start.violations(), Vec::from_iter(0..LANES));
                lanes.sort_by_key(|&lane| violations[lane]);
                let level = violations[lanes[20]];
                let mut block = narrowed(&chains, &start, &lanes[..=20], level);
                block.walk(70, &Stop::default()).unwrap();
                let inside = block.stretch(7, level / 3)[6];
                for checked in [&start, &block] {
                    for (point, violation) in oracle.points(checked).iter().zip(checked.violations()) {
                        assert_eq!(oracle.violation(point), Some(violation), "seed {seed}");
                    }
                }
                for (lane, violation) in block.violations().into_iter().enumerate() {
                    assert!(violation <= level);
                    assert_eq!(inside.get(lane), violation <= level - level / 3);
                }
                block.planes
            };
            let states: Vec<_> = Isa::available().into_iter().map(run).collect();
            assert!(states.iter().all(|state| *state == states[0]), "seed {seed}");
        }
    }
}

#[test]
fn the_space_has_its_stated_size_and_the_solutions_are_its_zeros() {
    for seed in 0..150 {
        for oracle in Oracle::each(&generated(seed, 8, 1 + i64::from(seed % 5 == 0), seed as u32 % 3)) {
            let mut size = 0;
            for point in oracle.whole_box() {
                let is_solution =
                    oracle.system.rows.iter().all(|row| (row.lower..=row.upper).contains(&row.sum(&point)));
                assert_eq!(oracle.violation(&point) == Some(0), is_solution, "seed {seed}");
                size += u32::from(oracle.violation(&point).is_some());
            }
            assert!((oracle.chains(Isa::best()).shape.log_space - f64::from(size).ln()).abs() < 1e-9, "seed {seed}");
        }
    }
}

/// A 3 × 3 table with these margins both ways.
fn table(span: i64, margins: [i128; 3]) -> System {
    let line = |line: usize| (0..9).map(|cell| i128::from([cell / 3, 3 + cell % 3].contains(&line))).collect();
    let lines: Vec<Vec<i128>> = (0..6).map(line).collect();
    let rows = lines.iter().zip(margins.iter().cycle()).map(|(line, &sum)| (&line[..], sum, sum));
    system(&[span; 9], &rows.collect::<Vec<_>>())
}

#[test]
fn chains_from_one_state_spread_evenly_over_its_level() {
    let big = 1 << 80;
    let cases = [
        (table(1, [1, 1, 1]), 2),
        (table(1, [2, 1, 2]), 2),
        (table(2, [2, 1, 2]), 0),
        (system(&[1; 7], &[(&[3, 5, -7, 2, 4, 6, 1], -99, 4), (&[1, 1, 1], 0, 1)]), 1),
        (system(&[1; 6], &[(&[2, 3, 2, 3, 1, 2], 6, 6)]), 1),
        (system(&[9, 7, 5], &[(&[6, 10, 15], 60, 60)]), 0),
        (system(&[9, 9], &[(&[2, -3], -4, 3), (&[1, 1], 6, 11)]), 5),
        (system(&[5, 4, 3], &[(&[big + 1, -2 * big, 3 * big - 5], big, 4 * big)]), 0),
    ];
    for (case, (system, level)) in cases.into_iter().enumerate() {
        for oracle in Oracle::each(&system) {
            let chains = oracle.chains(Isa::best());
            let on_level = |block: &Block<'_>| block.violations().iter().position(|&violation| violation <= level);
            let start = (0..)
                .map(|seed| chains.start(Key::new(seed), &Stop::default()))
                .find(|block| on_level(block).is_some())
                .unwrap();
            let mut block = narrowed(&chains, &start, &[on_level(&start).unwrap()], level);
            let members =
                oracle.whole_box().into_iter().filter(|point| oracle.violation(point).is_some_and(|v| v <= level));
            let mut visits: BTreeMap<_, f64> = members.map(|point| (point, 0.0)).collect();
            for _ in 0..20 {
                block.walk(100 * chains.shape.sweep, &Stop::default()).unwrap();
                oracle.points(&block).iter().for_each(|point| *visits.get_mut(point).unwrap() += 1.0);
            }
            let (freedom, expected) = (visits.len() as f64 - 1.0, (20 * LANES) as f64 / visits.len() as f64);
            let chi_squared: f64 = visits.values().map(|seen| (seen - expected).powi(2) / expected).sum();
            assert!(
                freedom >= 4.0 && chi_squared < freedom + 5.0 * (2.0 * freedom).sqrt(),
                "case {case}: {chi_squared}"
            );
        }
    }
}
