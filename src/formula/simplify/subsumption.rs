//! Drops the clauses that hold another, and shortens those that would but for one opposite literal.

use std::collections::VecDeque;

use crate::formula::clauses::{Formula, Literal};
use crate::meter::Meter;
use crate::stop::Stopped;

#[derive(Clone, Copy)]
struct Summary {
    /// A bit for each variable, modulo 64: enough to rule out most pairs of clauses unread.
    signature: u64,
    length: u32,
    dropped: bool,
}

impl Summary {
    fn of(clause: &[Literal]) -> Self {
        let signature = clause.iter().fold(0, |bits, literal| bits | 1 << (literal.variable() % 64));
        Self { signature, length: clause.len() as u32, dropped: false }
    }
}

/// Returns whether the formula changed. It may then have unit or empty clauses.
pub fn subsume(formula: &mut Formula, meter: &mut Meter) -> Result<bool, Stopped> {
    let occurrences = formula.occurrences(meter.stop)?;
    let both = |literal: Literal| [&occurrences[literal.index()], &occurrences[(!literal).index()]];
    let mut summaries: Vec<Summary> = formula.clauses.iter().map(Summary::of).collect();
    let mut queue: VecDeque<usize> = (0..summaries.len()).collect();
    let mut marked = vec![false; 2 * formula.variables];
    let mut literals = Vec::new();
    let mut changed = false;
    // Half the budget at most, since this is the one rule that can be quadratic.
    let end = meter.spent + meter.left() / 2;
    while let Some(id) = queue.pop_front() {
        if meter.exhausted()? || meter.spent > end {
            break;
        }
        let own = summaries[id];
        formula.clauses[id][..own.length as usize].clone_into(&mut literals);
        let lists = literals.iter().map(|&literal| both(literal));
        let Some(rarest) = lists.min_by_key(|lists| lists[0].len() + lists[1].len()).filter(|_| !own.dropped) else {
            continue;
        };
        meter.spend(2 * literals.len() + rarest[0].len() + rarest[1].len());
        literals.iter().for_each(|literal| marked[literal.index()] = true);
        for other in rarest.into_iter().flatten().map(|&other| other as usize) {
            let summary = &mut summaries[other];
            if own.signature & !summary.signature != 0 || other == id || summary.dropped {
                continue;
            }
            let clause = &mut formula.clauses[other][..summary.length as usize];
            meter.spend(clause.len());
            let shared = clause.iter().filter(|literal| marked[literal.index()]).count();
            if shared == literals.len() {
                (summary.dropped, changed) = (true, true);
            } else if shared + 1 == literals.len()
                && let Some(place) = clause.iter().position(|&literal| marked[(!literal).index()])
            {
                clause[place..].rotate_left(1);
                (*summary, changed) = (Summary::of(&clause[..clause.len() - 1]), true);
                queue.push_back(other);
            }
        }
        literals.iter().for_each(|literal| marked[literal.index()] = false);
    }
    if changed {
        let old = std::mem::take(&mut formula.clauses);
        for (clause, summary) in old.iter().zip(summaries).filter(|(_, summary)| !summary.dropped) {
            formula.clauses.push(clause[..summary.length as usize].iter().copied());
        }
    }
    Ok(changed)
}
