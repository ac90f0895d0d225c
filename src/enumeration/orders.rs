//! An order of decisions in which each variable is the one most bound up with those before it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::formula::clauses::{Formula, Literal};
use crate::stop::{Stop, Stopped};

/// A clause that has more variables left than this pulls on none of them.
const LONGEST_PULL: usize = 12;
const FULL_PULL: u64 = 27720;

/// Ties, the first choice among them, go by `priorities`, and then to the lowest variable.
pub fn connected(formula: &Formula, priorities: &[f64], stop: &Stop) -> Result<Vec<u32>, Stopped> {
    let occurrences = formula.occurrences(stop)?;
    let mut left: Vec<usize> = formula.clauses.iter().map(<[_]>::len).collect();
    let (mut pulls, mut placed) = (vec![0; formula.variables], vec![false; formula.variables]);
    // The bits of a number that is not negative rise with it.
    let entry = |pull: u64, variable: usize| (pull, priorities[variable].to_bits(), Reverse(variable));
    let mut queue: BinaryHeap<_> = (0..formula.variables).map(|variable| entry(0, variable)).collect();
    let mut order = Vec::new();
    while let Some((_, _, Reverse(variable))) = queue.pop() {
        stop.check()?;
        if std::mem::replace(&mut placed[variable], true) {
            continue;
        }
        order.push(variable as u32);
        for value in [false, true] {
            for &number in &occurrences[Literal::new(variable, value).index()] {
                let (clause, left) = (&formula.clauses[number as usize], &mut left[number as usize]);
                *left -= 1;
                if (1..=LONGEST_PULL).contains(left) {
                    for other in clause.iter().map(|literal| literal.variable()).filter(|&other| !placed[other]) {
                        pulls[other] += FULL_PULL / *left as u64;
                        queue.push(entry(pulls[other], other));
                    }
                }
            }
        }
    }
    Ok(order)
}
