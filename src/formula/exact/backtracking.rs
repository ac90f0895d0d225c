//! Lists the models one by one, at millions of nodes a second. It suits a small formula of mostly binary clauses, as
//! the direct encoding of a constraint problem is, which seldom falls into components and teaches a solver little.

use super::dense::{Dense, Literals, Outcome};
use super::listing::Listing;
use super::number::Number;
use super::turn::Turn;
use crate::bits::Isa;
use crate::formula::clauses::{Formula, Literal};
use crate::meter::Meter;
use crate::stop::{Stop, Stopped};

const STEPS_PER_NODE: usize = 3;
const READS_PER_STEP: usize = 2;
/// After so many steps, it gives up if it foresees more than a day's.
const TRIAL_STEPS: u64 = 20_000_000;
const MOST_STEPS: f64 = 1e13;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Task {
    List,
    /// In a projection, a node is listed only once it has a model. Until then it waits below those that look for one.
    Wait,
    Find,
}

#[derive(Clone, Copy)]
struct Node {
    falses: Literals,
    open_clauses: usize,
    task: Task,
    /// A guess at its share of the whole tree.
    share: f64,
}

pub struct Backtracking<N> {
    dense: Dense,
    shown: Vec<usize>,
    variables: usize,
    stack: Vec<Node>,
    /// The false literals of the latest model.
    witness: Option<Literals>,
    listing: Listing<N>,
    spent: u64,
    share_done: f64,
}

impl<N: Number> Backtracking<N> {
    pub fn new(formula: &Formula, shown: &[bool], listing: Listing<N>, stop: &Stop) -> Result<Self, Stopped> {
        let dense = Dense::new(formula, stop)?;
        let root =
            Node { falses: Literals::default(), open_clauses: dense.long_clauses(), task: Task::List, share: 1.0 };
        let (variables, stack) = (formula.variables, vec![root]);
        let shown = (0..variables).filter(|&variable| shown[variable]).collect();
        Ok(Self { dense, shown, variables, stack, witness: None, listing, spent: 0, share_done: 0.0 })
    }

    pub fn resume(&mut self, meter: &mut Meter) -> Result<Turn, Stopped> {
        Isa::best().vectorise(
            #[inline(always)]
            || {
                while !meter.exhausted()? {
                    if self.stack.is_empty() {
                        return Ok(self.listing.finish());
                    }
                    self.visit();
                    let steps = STEPS_PER_NODE + std::mem::take(&mut self.dense.steps) / READS_PER_STEP;
                    self.spent += steps as u64;
                    meter.spend(steps);
                    if self.listing.is_full() {
                        return Ok(Turn::Hopeless);
                    }
                }
                let is_hopeless = self.spent > TRIAL_STEPS && self.steps_left(f64::NEG_INFINITY) > MOST_STEPS;
                Ok(if is_hopeless { Turn::Hopeless } else { Turn::Unfinished })
            },
        )
    }

    pub fn steps_left(&self, log_floor: f64) -> f64 {
        let by_tree = (1.0 - self.share_done).max(0.01) / self.share_done.max(1e-30);
        self.spent as f64 * by_tree.max(self.listing.times_left(log_floor))
    }

    #[inline(always)]
    fn visit(&mut self) {
        let Some(node) = self.stack.last_mut() else { return };
        let outcome = match node.task {
            Task::Wait => Outcome::Conflict,
            _ => self.dense.propagate(&mut node.falses, &mut node.open_clauses),
        };
        let is_projected = self.shown.len() < self.variables;
        let decision = match (outcome, &self.witness) {
            (Outcome::Conflict, _) => return self.close(),
            (_, Some(witness)) if is_projected && node.task == Task::List && node.falses.is_within(witness) => {
                self.dense.steps += self.shown.len();
                let mut literals = self.shown.iter().map(|&variable| witness.true_literal(variable));
                literals.find(|&literal| !node.falses.has(!literal)).map(|literal| (literal, 2))
            }
            _ if is_projected && node.task == Task::List => {
                node.task = Task::Wait;
                let finder = Node { task: Task::Find, share: 0.0, ..*node };
                return self.stack.push(finder);
            }
            (Outcome::Open(literal, left), _) => Some((literal, left)),
            (Outcome::Satisfied, _) => node.falses.first_open(self.variables).map(|it| (Literal::new(it, false), 2)),
        };
        match decision {
            Some((literal, left)) => {
                let mut first = Node { share: node.share / f64::from(left), ..*node };
                first.falses.extend(&self.dense.falsified[literal.index()]);
                node.falses.extend(&self.dense.falsified[(!literal).index()]);
                node.share -= first.share;
                self.stack.push(first);
            }
            None if node.task == Task::Find => {
                self.witness = Some(node.falses);
                while self.stack.pop_if(|node| node.task == Task::Find).is_some() {}
                self.stack.last_mut().expect("a node waits for the model").task = Task::List;
            }
            None => {
                self.listing.add(self.shown.iter().map(|&variable| node.falses.true_literal(variable)), &[]);
                self.dense.steps += 16 + self.shown.len() * usize::from(self.listing.reads_literals());
                self.close();
            }
        }
    }

    #[inline(always)]
    fn close(&mut self) {
        self.share_done += self.stack.pop().map_or(0.0, |node| node.share);
    }
}
