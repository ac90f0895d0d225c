//! The AND and OR gates that a formula's clauses define, as Tseitin's encoding writes them.

use crate::formula::clauses::{Formula, Literal};
use crate::formula::lists::Lists;
use crate::formula::role::Role;
use crate::stop::{Stop, Stopped};

/// Each assignment of the inputs extends to one model or to none.
pub struct Circuit {
    pub inputs: Vec<usize>,
    /// Each is an output, and then the literals whose conjunction it is. They are inputs, or earlier outputs.
    pub gates: Lists<Literal>,
    /// The clauses that are no part of a gate.
    pub constraints: Lists<Literal>,
    /// All the clauses, none of which names a variable twice.
    pub formula: Formula,
    /// By literal, the logarithm of its share of its variable's weight. It is 0 for those of gates.
    pub log_chances: Vec<f64>,
    /// The logarithm of the weight of all the assignments of the inputs.
    pub log_total: f64,
}

impl Circuit {
    /// A weighted variable is always an input. `None` if a hidden one is no gate.
    pub fn recover(
        formula: &Formula,
        roles: &[Role],
        log_weights: &[[f64; 2]],
        stop: &Stop,
    ) -> Result<Option<Self>, Stopped> {
        let formula = without_repeats(formula, stop)?;
        let candidates = definitions(&formula, roles, stop)?;
        let reads = candidates.iter().zip(0..).flat_map(|(gate, id)| gate[1..].iter().map(move |x| (x.variable(), id)));
        let readers: Lists<usize> = Lists::grouped(formula.variables, reads, stop)?;
        let mut missing: Vec<_> = candidates.iter().map(|gate| gate.len() - 1).collect();
        let mut ready: Vec<_> = (0..missing.len()).filter(|&id| missing[id] == 0).collect();
        let mut has_definition = vec![false; formula.variables];
        candidates.iter().for_each(|gate| has_definition[gate[0].variable()] = true);
        // Where definitions go round in a circle, the first variable is made an input.
        let mut turns: Vec<_> = (0..formula.variables).collect();
        turns.sort_by_key(|&variable| (has_definition[variable], roles[variable] == Role::Hidden));
        let (mut turns, mut is_placed) = (turns.into_iter(), vec![false; formula.variables]);
        let (mut inputs, mut gates) = (Vec::new(), Lists::default());
        loop {
            stop.check()?;
            let gate = ready.pop().map(|id| &candidates[id]);
            let Some(variable) = gate.map(|gate| gate[0].variable()).or_else(|| turns.next()) else { break };
            match gate {
                _ if std::mem::replace(&mut is_placed[variable], true) => continue,
                Some(gate) => gates.push(gate.iter().copied()),
                None if roles[variable] == Role::Hidden => return Ok(None),
                None => inputs.push(variable),
            }
            for &reader in &readers[variable] {
                missing[reader] -= 1;
                ready.extend((missing[reader] == 0).then_some(reader));
            }
        }
        let constraints = constraints(&formula, &gates, stop)?;
        let (mut log_chances, mut log_total) = (vec![0.0; 2 * formula.variables], 0.0);
        for &input in &inputs {
            let [low, high] = log_weights[input];
            log_chances[2 * input..][..2].copy_from_slice(&[-log_add(0.0, high - low), -log_add(0.0, low - high)]);
            log_total += log_add(low, high);
        }
        Ok(Some(Self { inputs, gates, constraints, formula, log_chances, log_total }))
    }
}

pub fn log_add(a: f64, b: f64) -> f64 {
    if a.min(b) == f64::NEG_INFINITY { a.max(b) } else { a.max(b) + (-(a - b).abs()).exp().ln_1p() }
}

/// Each clause is sorted, and none is a tautology.
fn without_repeats(formula: &Formula, stop: &Stop) -> Result<Formula, Stopped> {
    let (mut tidy, mut literals) = (Formula::new(formula.variables), Vec::new());
    for clause in formula.clauses.iter() {
        stop.check()?;
        clause.clone_into(&mut literals);
        literals.sort_unstable();
        literals.dedup();
        if !literals.windows(2).any(|pair| pair[0] == !pair[1]) {
            tidy.clauses.push(literals.iter().copied());
        }
    }
    Ok(tidy)
}

/// A clause defines one of its literals if that excludes each of the others. Their inputs are sorted.
fn definitions(formula: &Formula, roles: &[Role], stop: &Stop) -> Result<Lists<Literal>, Stopped> {
    let mut implied = formula.implications(stop)?;
    (0..implied.count()).for_each(|literal| implied[literal].sort_unstable());
    let mut found = Lists::default();
    for clause in formula.clauses.iter() {
        stop.check()?;
        let inputs = |output: Literal| clause.iter().filter(move |&&other| other != output).map(|&other| !other);
        let is_defined = |&&output: &&Literal| {
            roles[output.variable()] != Role::Weighted
                && inputs(output).all(|input| implied[output.index()].binary_search(&input).is_ok())
        };
        // An exactly-one group defines each of its literals, and two are enough to choose from.
        for &output in clause.iter().rev().filter(is_defined).take(2) {
            found.push([output].into_iter().chain(inputs(output)));
        }
    }
    Ok(found)
}

fn constraints(formula: &Formula, gates: &Lists<Literal>, stop: &Stop) -> Result<Lists<Literal>, Stopped> {
    let mut gate_of = vec![&[][..]; formula.variables];
    gates.iter().for_each(|gate| gate_of[gate[0].variable()] = gate);
    let mut constraints = Lists::default();
    for clause in formula.clauses.iter() {
        stop.check()?;
        let is_of_its_gate = |&own: &Literal| {
            let Some((&output, inputs)) = gate_of[own.variable()].split_first() else { return false };
            let mut others = clause.iter().filter(|&&other| other != own);
            match own == output {
                true => others.map(|&other| !other).eq(inputs.iter().copied()),
                false => others.any(|other| inputs.binary_search(other).is_ok()),
            }
        };
        if !clause.iter().any(is_of_its_gate) {
            constraints.push(clause.iter().copied());
        }
    }
    Ok(constraints)
}
