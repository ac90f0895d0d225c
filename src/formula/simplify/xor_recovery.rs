//! Finds the components that are nothing but XORs spelt as clauses. No solver or sampler gets far on those, and
//! Gauss–Jordan elimination counts them at once.

use rustc_hash::FxHashMap;

use super::workspace::Halt;
use crate::formula::clauses::{Formula, Literal};
use crate::formula::components::Forest;
use crate::formula::propagation::Propagator;
use crate::formula::role::Role;
use crate::stop::Stop;

/// An XOR of this many variables takes 512 clauses.
const LONGEST: usize = 10;

/// Moves them from `formula` to `xors`. Weighted variables would have to stay in clauses, so their components do.
pub fn recover(formula: &mut Formula, xors: &mut Formula, roles: &[Role], stop: &Stop) -> Result<(), Halt> {
    let propagator = Propagator::new(formula, stop)?.ok_or(Halt::Unsatisfiable)?;
    let open = |clause: &&[Literal]| !clause.iter().any(|&literal| propagator.is_true(literal));
    let shortened = |clause: &[Literal]| Vec::from_iter(clause.iter().copied().filter(|&it| propagator.is_open(it)));
    let mut forest = Forest::new(formula.variables);
    let mut impure = Vec::from_iter((0..formula.variables).filter(|&variable| roles[variable] == Role::Weighted));
    for clause in formula.clauses.iter().filter(open) {
        stop.check()?;
        let mut variables = clause.iter().filter(|&&it| propagator.is_open(it)).map(|literal| literal.variable());
        let Some(first) = variables.next() else { continue };
        let length = 1 + variables.inspect(|&variable| forest.join(first, variable)).count();
        impure.extend((length > LONGEST).then_some(first));
    }
    // In XORs each variable is as often true as false, which rules out most components before any hashing.
    let mut balances = vec![0_i64; formula.variables];
    let literals = formula.clauses.iter().filter(open).flatten().filter(|&&literal| propagator.is_open(literal));
    literals.for_each(|literal| balances[literal.variable()] += if literal.value() { 1 } else { -1 });
    impure.extend((0..formula.variables).filter(|&variable| balances[variable] != 0));
    let mut is_impure = vec![false; formula.variables];
    impure.into_iter().for_each(|variable| is_impure[forest.root(variable)] = true);
    let roots = Vec::from_iter((0..formula.variables).map(|variable| forest.root(variable)));
    let root = |clause: &[Literal]| clause.iter().find(|&&it| propagator.is_open(it)).map(|it| roots[it.variable()]);

    // By its variables and the parity of its negative literals: the signs of each clause.
    let mut groups: FxHashMap<(Vec<usize>, bool), Vec<u32>> = FxHashMap::default();
    for clause in formula.clauses.iter().filter(open).filter(|clause| root(clause).is_some_and(|it| !is_impure[it])) {
        stop.check()?;
        let mut clause = shortened(clause);
        clause.sort_unstable();
        let signs = clause.iter().fold(0_u32, |signs, literal| signs << 1 | u32::from(!literal.value()));
        let variables = clause.iter().map(|literal| literal.variable()).collect();
        groups.entry((variables, signs.count_ones() % 2 == 1)).or_default().push(signs);
    }
    let mut groups = Vec::from_iter(groups);
    groups.sort_unstable();
    for ((variables, _), signs) in &mut groups {
        signs.sort_unstable();
        signs.dedup();
        is_impure[roots[variables[0]]] |=
            signs.len() != 1 << (variables.len() - 1) || !variables.is_sorted_by(|a, b| a < b);
    }
    groups.retain(|((variables, _), _)| !is_impure[roots[variables[0]]]);
    if groups.is_empty() {
        return Ok(());
    }
    for ((variables, negated), _) in groups {
        xors.clauses.push(variables.iter().zip(0..).map(|(&it, place)| Literal::new(it, place > 0 || !negated)));
    }
    let mut rest = Formula::new(formula.variables);
    propagator.trail.iter().for_each(|&unit| rest.clauses.push([unit]));
    for clause in formula.clauses.iter().filter(open).filter(|clause| root(clause).is_none_or(|it| is_impure[it])) {
        rest.clauses.push(shortened(clause));
    }
    *formula = rest;
    Ok(())
}
