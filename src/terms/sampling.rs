//! Trials from a cover: each lane picks a term by its chance, and draws the other inputs by their own.
//!
//! A trial is a *hit* if it is a model, and belongs to the leaf that it came from. Each model belongs to one leaf, so
//! the chance of a hit is the count over the bound, and hits are exact and independent draws.

use rand::distr::weighted::WeightedIndex;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, RngExt, SeedableRng};

use super::circuit::Circuit;
use super::cover::Cover;
use crate::bits::{Coins, Isa, LANES, Plane};
use crate::formula::clauses::Literal;
use crate::stop::{Stop, Stopped};
use crate::streams::Key;

/// Below this chance it is cheaper to skip from one lane that has a literal to the next, than to toss for each.
const SPARSE: f64 = 0.02;
const DIGITS: u32 = 32;
const STEPS_PER_TOSS: usize = 10;
const STEPS_PER_LANE: usize = 6;
const READS_PER_STEP: usize = 5;

#[derive(Default)]
pub struct Trials {
    pub hits: u64,
    /// The first of them, with a value for each variable.
    pub draws: Vec<u8>,
    pub steps: u64,
}

pub struct Sampler<'a> {
    circuit: &'a Circuit,
    cover: &'a Cover,
    /// `None` if there is no leaf.
    leaves: Option<WeightedIndex<f64>>,
    /// The inputs that are tossed for, with their chances in `DIGITS` bits.
    dense: (Vec<usize>, Vec<u64>),
    /// The rare literal of each other input, with the logarithm of the chance of its opposite.
    sparse: Vec<(Literal, f64)>,
}

impl<'a> Sampler<'a> {
    pub fn new(circuit: &'a Circuit, cover: &'a Cover) -> Self {
        let leaves = WeightedIndex::new(cover.leaves.iter().map(|(_, log)| (log - cover.log_bound).exp())).ok();
        let mut this = Self { circuit, cover, leaves, dense: Default::default(), sparse: Vec::new() };
        for &input in &circuit.inputs {
            let chance = |value| circuit.log_chances[Literal::new(input, value).index()].exp();
            match [false, true].into_iter().find(|&value| chance(value) < SPARSE) {
                Some(value) => this.sparse.push((Literal::new(input, value), (-chance(value)).ln_1p())),
                None => this.dense.extend([(input, (chance(true) * (1_u64 << DIGITS) as f64).round() as u64)]),
            }
        }
        this
    }

    /// Makes `blocks` times [`LANES`] trials, and keeps up to `draws` hits.
    pub fn run(&self, blocks: usize, draws: usize, isa: Isa, key: Key, stop: &Stop) -> Result<Trials, Stopped> {
        let mut trials = Trials::default();
        let Some(leaves) = &self.leaves else { return Ok(trials) };
        let mut rng = Xoshiro256PlusPlus::from_rng(&mut key.rng());
        let (mut coins, mut tosses) = (Coins::new(&mut rng, isa), vec![Plane::ZERO; self.dense.0.len()]);
        let mut waits: Vec<_> = self.sparse.iter().map(|&(_, log_usual)| wait(log_usual, &mut rng)).collect();
        let mut values = vec![Plane::ZERO; self.circuit.formula.variables];
        let block_reads = values.len() + self.circuit.gates.items().len() + self.circuit.constraints.items().len();
        let mut reads = 0;
        for _ in 0..blocks {
            stop.check()?;
            coins.fill_biased(&mut tosses, &self.dense.1, DIGITS);
            self.dense.0.iter().zip(&tosses).for_each(|(&input, &toss)| values[input] = toss);
            for (&(literal, log_usual), lane) in self.sparse.iter().zip(&mut waits) {
                values[literal.variable()] = if literal.value() { Plane::ZERO } else { !Plane::ZERO };
                while *lane < LANES as f64 {
                    values[literal.variable()].set(*lane as usize, literal.value());
                    *lane += 1.0 + wait(log_usual, &mut rng);
                    reads += 2 * READS_PER_STEP;
                }
                *lane -= LANES as f64;
            }
            let origins: [usize; LANES] = std::array::from_fn(|_| self.cover.leaves[rng.sample(leaves)].0 as usize);
            for (lane, &leaf) in origins.iter().enumerate() {
                for node in self.ancestry(leaf).chain([0]) {
                    let literals = self.cover.own_literals(node);
                    literals.iter().for_each(|literal| values[literal.variable()].set(lane, literal.value()));
                    reads += 2 + literals.len();
                }
            }
            let models = isa.vectorise(
                #[inline(always)]
                || evaluate(self.circuit, &mut values),
            );
            for lane in (0..LANES).filter(|&lane| models.get(lane)) {
                if self.belongs(origins[lane], |x| values[x.variable()].get(lane) == x.value(), &mut reads) {
                    trials.hits += 1;
                    let kept = if trials.hits <= draws as u64 { &values[..] } else { &[] };
                    trials.draws.extend(kept.iter().map(|plane| u8::from(plane.get(lane))));
                }
            }
            reads += block_reads + READS_PER_STEP * (STEPS_PER_TOSS * tosses.len() + STEPS_PER_LANE * LANES);
        }
        trials.steps = ((reads + trials.draws.len()) / READS_PER_STEP) as u64;
        Ok(trials)
    }

    /// The node and those above it, but for the root.
    fn ancestry(&self, node: usize) -> impl Iterator<Item = usize> {
        let parent = |&node: &usize| Some(self.cover.nodes[node].parent as usize);
        std::iter::successors(Some(node), parent).take_while(|&node| node > 0)
    }

    fn belongs(&self, leaf: usize, holds: impl Fn(Literal) -> bool, reads: &mut usize) -> bool {
        self.ancestry(leaf).map(|node| &self.cover.nodes[node]).all(|node| {
            let first = self.cover.clauses[node.clause as usize].iter().position(|&literal| holds(literal));
            *reads += first.unwrap_or(0);
            first == Some(node.place as usize)
        })
    }
}

/// How many lanes go by before the next that has a rare literal.
fn wait(log_usual: f64, rng: &mut impl Rng) -> f64 {
    if log_usual < 0.0 { ((1.0 - rng.random::<f64>()).ln() / log_usual).floor() } else { f64::INFINITY }
}

/// Sets the gates from the inputs. Returns the lanes that are models.
#[inline(always)]
fn evaluate(circuit: &Circuit, values: &mut [Plane]) -> Plane {
    let signed = |plane: Plane, literal: Literal| if literal.value() { plane } else { !plane };
    for gate in circuit.gates.iter() {
        let mut all = !Plane::ZERO;
        for &input in &gate[1..] {
            all = all & signed(values[input.variable()], input);
        }
        values[gate[0].variable()] = signed(all, gate[0]);
    }
    let mut models = !Plane::ZERO;
    for clause in circuit.constraints.iter() {
        let mut any = Plane::ZERO;
        for &literal in clause {
            any = any | signed(values[literal.variable()], literal);
        }
        models = models & any;
    }
    models
}
