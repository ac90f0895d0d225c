//! Splits a simplified system into parts that share no row, each on a box that starts at 0.

use super::failure::{Failure, Reason};
use super::propagation::Presolve;
use crate::linear::model::Constraint;
use crate::linear::whole::Whole;
use crate::stop::Stop;

const SPAN_BITS: u64 = 62;
const SUM_BITS: u64 = 100;

/// Integer x with 0 ≤ x ≤ spans and lower ≤ matrix·x ≤ upper, the matrix in compressed rows.
#[derive(Default)]
pub struct Part {
    /// Their numbers in the whole system, rising.
    pub variables: Vec<i64>,
    pub row_starts: Vec<i64>,
    pub columns: Vec<i64>,
    pub coefficients: Vec<Whole>,
    pub lower: Vec<Whole>,
    pub upper: Vec<Whole>,
    pub spans: Vec<Whole>,
}

pub struct Split {
    pub parts: Vec<Part>,
    /// The variables that are in no row.
    pub free: Vec<usize>,
    pub free_spans: Vec<Whole>,
}

/// Every variable must have both its bounds.
pub fn split(system: &Presolve, stop: &Stop) -> Result<Split, Failure> {
    let firsts = first_of_each_part(system);
    let mut split = Split { parts: Vec::new(), free: Vec::new(), free_spans: Vec::new() };
    // Each variable's part, and its column there.
    let mut homes = vec![(0, 0); firsts.len()];
    for (variable, &first) in firsts.iter().enumerate() {
        let span = system.span(variable);
        if system.matrix.uses(variable) == 0 {
            split.free.push(variable);
            split.free_spans.push(span);
            continue;
        }
        if span.bits() > SPAN_BITS {
            let text = format!("the bounds of {{}} are too far apart: the limit is 2^{SPAN_BITS} values");
            return Err(Failure::TooLarge(Reason { text, variable: Some(variable) }));
        }
        if first == variable {
            homes[first].0 = split.parts.len();
            split.parts.push(Part { row_starts: vec![0], ..Part::default() });
        }
        let part = &mut split.parts[homes[first].0];
        homes[variable] = (homes[first].0, part.variables.len() as i64);
        part.variables.push(variable as i64);
        part.spans.push(span);
    }
    for (index, row) in system.matrix.rows.iter().enumerate().filter(|(_, row)| !row.terms.is_empty()) {
        stop.check()?;
        system.matrix.read_ahead(index, |variable| system.has_bounds(variable) ^ (homes[variable].0 == 0));
        let (lower, upper) = limits_from_corner(system, row, index + 1)?;
        let part = &mut split.parts[homes[row.terms[0].variable].0];
        let mut terms: Vec<_> = row.terms.iter().collect();
        terms.sort_unstable_by_key(|term| term.variable);
        part.columns.extend(terms.iter().map(|term| homes[term.variable].1));
        part.coefficients.extend(terms.iter().map(|term| term.factor.clone()));
        part.row_starts.push(part.columns.len() as i64);
        part.lower.push(lower);
        part.upper.push(upper);
    }
    Ok(split)
}

/// For each variable, the first one that rows connect it to.
fn first_of_each_part(system: &Presolve) -> Vec<usize> {
    fn root(parents: &mut [usize], mut variable: usize) -> usize {
        while parents[variable] != variable {
            parents[variable] = parents[parents[variable]];
            variable = parents[variable];
        }
        variable
    }
    let mut parents: Vec<usize> = (0..system.bounds.len()).collect();
    for pair in system.rows().flat_map(|row| row.terms.windows(2)) {
        let (a, b) = (root(&mut parents, pair[0].variable), root(&mut parents, pair[1].variable));
        parents[a.max(b)] = a.min(b);
    }
    (0..parents.len()).map(|variable| root(&mut parents, variable)).collect()
}

fn limits_from_corner(system: &Presolve, row: &Constraint, number: usize) -> Result<(Whole, Whole), Failure> {
    const BOUNDED: &str = "every variable is bounded by now";
    let reach = row.reach(&system.bounds);
    let (least, most) = reach.ends().expect(BOUNDED);
    if (most - least).bits() > SUM_BITS {
        let text = format!(
            "the sums in row {number} are too large: in whole numbers they span more than the limit \
             of 2^{SUM_BITS}. Round its coefficients, or narrow the bounds"
        );
        return Err(Failure::TooLarge(Reason { text, variable: None }));
    }
    let mut at_corner = Whole::ZERO;
    for term in &row.terms {
        at_corner += &(&term.factor * system.bounds[term.variable].low.as_ref().expect(BOUNDED));
    }
    let limits = row.limits.intersection(&reach).shifted(&-&at_corner);
    Ok(limits.low.zip(limits.high).expect(BOUNDED))
}
