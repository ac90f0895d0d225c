//! Equivalent literals: the strongly connected components of the binary clauses' implications.

use super::workspace::Halt;
use crate::formula::clauses::{Formula, Literal};
use crate::formula::lists::Lists;
use crate::stop::{Stop, Stopped};

/// For each variable, the literal of the lowest variable that equals it. Empty if no two are equal.
///
/// This is Kosaraju's algorithm. The reversed graph needs no storage: a → b is an edge exactly when ¬b → ¬a is.
pub fn representatives(formula: &Formula, stop: &Stop) -> Result<Vec<Literal>, Halt> {
    let implications = formula.implications(stop)?;
    let mut lowest: Vec<Literal> = Literal::all(formula.variables).collect();
    let mut placed = vec![false; lowest.len()];
    let mut class = Vec::new();
    let mut any_equal = false;
    for start in finishing_order(&implications, stop)?.into_iter().rev() {
        if std::mem::replace(&mut placed[start.index()], true) {
            continue;
        }
        stop.check()?;
        class.clear();
        class.push(start);
        let mut next = 0;
        while let Some(&literal) = class.get(next) {
            next += 1;
            let sources = implications[(!literal).index()].iter().map(|&implied| !implied);
            class.extend(sources.filter(|source| !std::mem::replace(&mut placed[source.index()], true)));
        }
        class.sort_unstable();
        if class.windows(2).any(|pair| pair[0] == !pair[1]) {
            return Err(Halt::Unsatisfiable);
        }
        class.iter().for_each(|literal| lowest[literal.index()] = class[0]);
        any_equal |= class.len() > 1;
    }
    let variables = if any_equal { formula.variables } else { 0 };
    Ok((0..variables).map(|variable| lowest[Literal::new(variable, true).index()]).collect())
}

/// The literals in the order in which a depth-first search leaves them.
fn finishing_order(implications: &Lists<Literal>, stop: &Stop) -> Result<Vec<Literal>, Stopped> {
    let mut seen = vec![false; implications.count()];
    let (mut order, mut path) = (Vec::new(), Vec::new());
    for start in Literal::all(implications.count() / 2) {
        if !std::mem::replace(&mut seen[start.index()], true) {
            path.push((start, implications[start.index()].iter()));
        }
        while let Some((literal, rest)) = path.last_mut() {
            stop.check()?;
            if let Some(&next) = rest.find(|next| !std::mem::replace(&mut seen[next.index()], true)) {
                path.push((next, implications[next.index()].iter()));
            } else {
                order.push(*literal);
                path.pop();
            }
        }
    }
    Ok(order)
}
