//! Terms over the inputs that together hold every model, so that the sum of their chances bounds the count.
//!
//! A search starts from the inputs' usual values, and branches on a clause that those leave false: a model belongs to
//! the first of its literals that is true. For a DNF the leaves are its terms, and for a fault tree its cut sets, or the
//! beginnings of those that are too rare to be worth finishing.

use rand::RngExt;

use super::circuit::{Circuit, log_add};
use crate::formula::clauses::Literal;
use crate::formula::lists::Lists;
use crate::formula::propagation::Propagator;
use crate::meter::Meter;
use crate::stop::Stopped;
use crate::streams::Key;

/// The search recurses.
const DEEPEST: usize = 500;
const MOST_NODES: usize = 4_000_000;
/// A term has the inputs that follow from its elder siblings' being false, but for those that hardly lower its chance.
const LOG_NEARLY_SURE: f64 = -0.01;
/// A literal with a chance below this is never a usual value.
const UNUSUAL: f64 = 0.25;
/// In a longer clause, plain terms are taken as they stand: propagating each would visit most of the others.
const LONGEST_PROPAGATED: usize = 1000;
const STEPS_PER_NODE: usize = 15;
const STEPS_PER_LITERAL: usize = 10;

pub struct Node {
    /// The root is its own parent.
    pub parent: u32,
    /// The clause that the parent branched on, and this node's place in it.
    pub clause: u32,
    pub place: u32,
    /// Where its own literals end in [`Cover::literals`]. They start where those of the node before end.
    end: u32,
}

#[derive(Default)]
pub struct Cover {
    /// The formula's clauses, each with its likeliest literal first.
    pub clauses: Lists<Literal>,
    pub nodes: Vec<Node>,
    literals: Vec<Literal>,
    /// With the logarithm of each one's chance. A leaf's term is its literals and those of its ancestors.
    pub leaves: Vec<(u32, f64)>,
    /// The logarithm of the sum of the leaves' chances.
    pub log_bound: f64,
    /// That of the likeliest node that was left unfinished. A lower cut-off than this would change nothing.
    pub log_unfinished: f64,
}

impl Cover {
    /// Branches wherever a term's chance is at least e^`log_cutoff`, until the meter runs out.
    pub fn new(circuit: &Circuit, log_cutoff: f64, meter: &mut Meter) -> Result<Self, Stopped> {
        let Circuit { formula, log_chances, .. } = circuit;
        let cover = Self { log_bound: f64::NEG_INFINITY, log_unfinished: f64::NEG_INFINITY, ..Self::default() };
        meter.spend(STEPS_PER_LITERAL * formula.size());
        let Some(propagator) = Propagator::new(formula, meter.stop)? else { return Ok(cover) };
        let (guesses, usual) = (guesses(circuit), usual_values(circuit));
        let occurrences = formula.occurrences(meter.stop)?;
        let mut terms = vec![None; 2 * formula.variables];
        let plain = circuit.gates.iter().filter(|gate| gate[1..].iter().all(|read| log_chances[read.index()] < 0.0));
        plain.for_each(|gate| terms[gate[0].index()] = Some(&gate[1..]));
        let mut search =
            Search { log_chances, log_cutoff, guesses, usual, terms, occurrences, propagator, cover, meter };
        for clause in formula.clauses.iter() {
            let mut literals = clause.to_vec();
            literals.sort_by(|a, b| search.guesses[b.index()].total_cmp(&search.guesses[a.index()]));
            search.cover.clauses.push(literals);
        }
        let log_chance = search.add_node([0; 3], &[], 0);
        let broken = (0..formula.clauses.count() as u32).collect();
        search.cover.log_bound = search.visit(log_chance, broken, 0)?;
        Ok(search.cover)
    }

    pub fn own_literals(&self, node: usize) -> &[Literal] {
        let start = node.checked_sub(1).map_or(0, |before| self.nodes[before].end);
        &self.literals[start as usize..self.nodes[node].end as usize]
    }
}

struct Search<'a, 'b> {
    log_chances: &'a [f64],
    log_cutoff: f64,
    guesses: Vec<f64>,
    usual: Vec<bool>,
    /// For each literal that is a conjunction of inputs, those.
    terms: Vec<Option<&'a [Literal]>>,
    occurrences: Lists<u32>,
    propagator: Propagator,
    cover: Cover,
    meter: &'a mut Meter<'b>,
}

impl Search<'_, '_> {
    /// Its literals are the `inherited` ones, and the inputs on the trail from `start`. Returns their log chance.
    fn add_node(&mut self, [parent, clause, place]: [u32; 3], inherited: &[Literal], start: usize) -> f64 {
        let Cover { nodes, literals, .. } = &mut self.cover;
        let before = literals.len();
        let own = self.propagator.trail[start..].iter().filter(|literal| self.log_chances[literal.index()] < 0.0);
        literals.extend(inherited.iter().chain(own));
        nodes.push(Node { parent, clause, place, end: literals.len() as u32 });
        literals[before..].iter().map(|literal| self.log_chances[literal.index()]).sum()
    }

    /// Adds the clauses that the trail from `start` may have made false, with every open variable at its usual value.
    fn add_broken(&self, start: usize, broken: &mut Vec<u32>) {
        let unusual = self.propagator.trail[start..].iter().filter(|each| self.usual[each.variable()] != each.value());
        broken.extend(
            unusual.flat_map(|&literal| &self.occurrences[(!literal).index()]).filter(|&&id| self.is_broken(id)),
        );
    }

    fn is_broken(&self, clause: u32) -> bool {
        !self.cover.clauses[clause as usize].iter().any(|&literal| match self.propagator.is_open(literal) {
            true => self.usual[literal.variable()] == literal.value(),
            false => self.propagator.is_true(literal),
        })
    }

    /// The rarest requirement goes first, since it lowers the chances most.
    fn take_rarest(&mut self, broken: &mut Vec<u32>) -> Option<u32> {
        self.meter.spend(broken.iter().map(|&id| 1 + self.cover.clauses[id as usize].len() / 4).sum());
        broken.retain(|&id| self.is_broken(id));
        let guess = |id: u32| -> f64 {
            let open = self.cover.clauses[id as usize].iter().filter(|&&literal| self.propagator.is_open(literal));
            open.map(|literal| self.guesses[literal.index()]).sum()
        };
        let (_, rarest) = broken.iter().map(|&id| (guess(id), id)).min_by(|a, b| a.0.total_cmp(&b.0))?;
        broken.retain(|&id| id != rarest);
        Some(rarest)
    }

    /// Covers the models of the last node. Returns the logarithm of the sum of the chances of its leaves.
    fn visit(&mut self, log_chance: f64, mut broken: Vec<u32>, depth: usize) -> Result<f64, Stopped> {
        let (node, leaves) = (self.cover.nodes.len() - 1, self.cover.leaves.len());
        self.meter.spend(STEPS_PER_NODE + std::mem::take(&mut self.propagator.visits));
        if let Some(clause) = self.take_rarest(&mut broken) {
            let has_room = depth < DEEPEST && node < MOST_NODES && !self.meter.exhausted()?;
            if has_room && log_chance >= self.log_cutoff {
                let log_sum = self.branch(clause, log_chance, broken, depth)?;
                // Terms that overlap much are a worse cover than their parent.
                if log_sum < log_chance {
                    return Ok(log_sum);
                }
                self.cover.nodes.truncate(node + 1);
                self.cover.literals.truncate(self.cover.nodes[node].end as usize);
                self.cover.leaves.truncate(leaves);
            } else {
                self.cover.log_unfinished = self.cover.log_unfinished.max(log_chance);
            }
        }
        self.cover.leaves.push((node as u32, log_chance));
        Ok(log_chance)
    }

    fn branch(&mut self, clause: u32, log_chance: f64, mut broken: Vec<u32>, depth: usize) -> Result<f64, Stopped> {
        let (node, entry) = (self.cover.nodes.len() as u32 - 1, self.propagator.trail.len());
        let (mut inherited, mut log_sum) = (Vec::new(), f64::NEG_INFINITY);
        let length = self.cover.clauses[clause as usize].len();
        for place in 0..length {
            let (literal, start) = (self.cover.clauses[clause as usize][place], self.propagator.trail.len());
            let is_plain = length > LONGEST_PROPAGATED && broken.is_empty() && self.propagator.is_open(literal);
            if let Some(term) = self.terms[literal.index()].filter(|_| is_plain) {
                let open = term.iter().filter(|&&input| self.propagator.is_open(input));
                let literals: Vec<_> = inherited.iter().chain(open).copied().collect();
                let own = self.add_node([node, clause, place as u32], &literals, start);
                log_sum = log_add(log_sum, self.visit(log_chance + own, Vec::new(), depth + 1)?);
            } else if self.propagator.assume(literal) {
                let own = self.add_node([node, clause, place as u32], &inherited, start);
                let mut broken = broken.clone();
                self.add_broken(start, &mut broken);
                log_sum = log_add(log_sum, self.visit(log_chance + own, broken, depth + 1)?);
            }
            self.propagator.undo(start);
            if log_sum >= log_chance || !self.propagator.assume(!literal) {
                break;
            }
            self.add_broken(start, &mut broken);
            let implied = self.propagator.trail[start..].iter();
            inherited.extend(implied.filter(|each| self.log_chances[each.index()] < LOG_NEARLY_SURE));
            self.meter.spend(inherited.len() + broken.len());
            if self.meter.exhausted()? {
                inherited.clear();
            }
        }
        self.propagator.undo(entry);
        Ok(log_sum)
    }
}

/// Each literal's chance, if no two inputs of a gate had anything in common.
fn guesses(circuit: &Circuit) -> Vec<f64> {
    let mut guesses: Vec<_> = circuit.log_chances.iter().map(|log| log.exp()).collect();
    for gate in circuit.gates.iter() {
        let (mut all, mut not_all) = (1.0, 0.0);
        for &input in &gate[1..] {
            (all, not_all) = (all * guesses[input.index()], not_all + all * guesses[(!input).index()]);
        }
        (guesses[gate[0].index()], guesses[(!gate[0]).index()]) = (all, not_all);
    }
    guesses
}

/// Near-even inputs get random values, since a fixed pattern may happen to be a model.
fn usual_values(circuit: &Circuit) -> Vec<bool> {
    let (mut rng, mut values) = (Key::new(0).rng(), vec![false; circuit.formula.variables]);
    for &input in &circuit.inputs {
        let chance = circuit.log_chances[Literal::new(input, true).index()].exp();
        values[input] = chance > rng.random_range(UNUSUAL..1.0 - UNUSUAL);
    }
    for gate in circuit.gates.iter() {
        let holds = gate[1..].iter().all(|input| values[input.variable()] == input.value());
        values[gate[0].variable()] = holds == gate[0].value();
    }
    values
}
