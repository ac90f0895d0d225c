//! Padoa's test: the shown variables determine another exactly when no two models agree on them and differ on it.

use crate::formula::clauses::{Formula, Literal};
use crate::formula::role::Role;
use crate::formula::solver::{Answer, Solver};
use crate::meter::Meter;
use crate::stop::Stopped;

const FIRST_ALLOWANCE: u64 = 20_000;

/// Shows each hidden variable that the shown ones are proved to determine. Returns whether there was any.
pub fn show_determined(formula: &Formula, roles: &mut [Role], meter: &mut Meter) -> Result<bool, Stopped> {
    let mut open: Vec<usize> = (0..formula.variables).filter(|&variable| !roles[variable].is_shown()).collect();
    if open.is_empty() {
        return Ok(false);
    }
    // Two copies of the formula, which share the shown variables.
    let mut twins: Vec<u32> = (0..formula.variables as u32).collect();
    open.iter().zip(formula.variables as u32..).for_each(|(&variable, twin)| twins[variable] = twin);
    let mut doubled = Formula { variables: formula.variables + open.len(), clauses: formula.clauses.clone() };
    for clause in
        formula.clauses.iter().filter(|clause| clause.iter().any(|literal| !roles[literal.variable()].is_shown()))
    {
        doubled.clauses.push(clause.iter().map(|literal| literal.renamed(&twins)));
    }
    let mut solver = Solver::new(&doubled, meter)?;
    let mut undetermined = vec![false; formula.variables];
    let (mut allowance, mut any) = (FIRST_ALLOWANCE, false);
    // Easy proofs come first, since each makes the later ones shorter.
    while !open.is_empty() && !meter.exhausted()? {
        for &variable in &open {
            if undetermined[variable] {
                continue;
            }
            let literal = Literal::new(variable, true);
            let twin = literal.renamed(&twins);
            match solver.solve(&[literal, !twin], allowance, meter)? {
                Answer::Unsat => {
                    solver.add(&[!literal, twin]);
                    solver.add(&[literal, !twin]);
                    (roles[variable], any) = (Role::Determined, true);
                }
                Answer::Sat => {
                    let model: Vec<bool> = solver.model().collect();
                    open.iter().for_each(|&other| undetermined[other] |= model[other] != model[twins[other] as usize]);
                }
                Answer::Unknown => {}
            }
        }
        open.retain(|&variable| !roles[variable].is_shown() && !undetermined[variable]);
        allowance = allowance.saturating_mul(4);
    }
    Ok(any)
}
