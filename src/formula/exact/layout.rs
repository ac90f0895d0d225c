//! Lays a formula's variables in a line, so that few clauses span any point of it.

use crate::formula::clauses::{Formula, Literal};
use crate::formula::lists::Lists;
use crate::meter::Meter;
use crate::stop::Stopped;
use crate::tuning::WIDEST_FRONTIER;

/// A set of open clauses: those with variables on both sides of the frontier. Each holds a bit while it is open.
pub type Clauses = u128;
const MOST_OPEN_CLAUSES: usize = Clauses::BITS as usize;

/// A formula that is not this many times as long as it is wide is better searched.
const LEAST_ASPECT: usize = 4;
/// The counts of a longer formula have too many digits to be added up state by state.
const MOST_LITERALS: usize = 3_000_000;
const SET_UP_STEPS_PER_LITERAL: usize = 10;
const SMOOTHING_ROUNDS: usize = 12;

/// The variables in an order fit for the frontier DP, if the given order or a breadth-first one is.
pub fn narrow_order(formula: &Formula, meter: &mut Meter) -> Result<Option<Vec<usize>>, Stopped> {
    if formula.size() > MOST_LITERALS || !meter.afford(SET_UP_STEPS_PER_LITERAL * formula.size())? {
        return Ok(None);
    }
    let occurrences = formula.occurrences(meter.stop)?;
    let given: Vec<usize> = (0..formula.variables).collect();
    let mut best = (width(formula, &given), given.clone());
    // A second search starts from where the first ended, which is at the rim.
    let mut order = breadth_first(formula, &occurrences, &breadth_first(formula, &occurrences, &given));
    for _ in 0..SMOOTHING_ROUNDS {
        meter.spend(2 * formula.size() + 4 * formula.variables);
        let width = width(formula, &order);
        // The given order gets the benefit of the doubt: a grid's rows have fewer states than its diagonals.
        if width.saturating_add(1) < best.0 {
            best = (width, order.clone());
        }
        if width == usize::MAX || meter.exhausted()? {
            break;
        }
        smooth(formula, &mut order);
    }
    Ok((best.0 <= (WIDEST_FRONTIER.whole() as usize).min(formula.variables / LEAST_ASPECT)).then_some(best.1))
}

/// Where each variable is in `order`.
pub fn places(order: &[usize]) -> Vec<usize> {
    let mut places = vec![0; order.len()];
    order.iter().enumerate().for_each(|(place, &variable)| places[variable] = place);
    places
}

/// The places of a clause's first and last variables.
pub fn span(clause: &[Literal], places: &[usize]) -> (usize, usize) {
    let places = clause.iter().map(|literal| places[literal.variable()]);
    places.fold((usize::MAX, 0), |(first, last), place| (first.min(place), last.max(place)))
}

/// The most bits of state at any point: the clauses that span it, or the variables behind it that they name.
fn width(formula: &Formula, order: &[usize]) -> usize {
    let places = places(order);
    let mut needed_until = places.clone();
    let (mut clause_changes, mut variable_changes) = (vec![0; order.len()], vec![0; order.len()]);
    for clause in formula.clauses.iter() {
        let (first, last) = span(clause, &places);
        clause_changes[first] += 1;
        clause_changes[last] -= 1;
        clause.iter().for_each(|literal| needed_until[literal.variable()] = needed_until[literal.variable()].max(last));
    }
    for (&place, &last) in places.iter().zip(&needed_until) {
        variable_changes[place] += 1;
        variable_changes[last] -= 1;
    }
    let (mut clauses, mut variables, mut width) = (0_isize, 0_isize, 0);
    for (clause_change, variable_change) in clause_changes.into_iter().zip(variable_changes) {
        (clauses, variables) = (clauses + clause_change, variables + variable_change);
        if clauses as usize > MOST_OPEN_CLAUSES {
            return usize::MAX;
        }
        width = width.max(clauses.min(variables) as usize);
    }
    width
}

/// Visits each component from its last variable in `previous`.
fn breadth_first(formula: &Formula, occurrences: &Lists<u32>, previous: &[usize]) -> Vec<usize> {
    let (mut seen, mut read) = (vec![false; formula.variables], vec![false; formula.clauses.count()]);
    let (mut order, mut next) = (Vec::new(), 0);
    for &start in previous.iter().rev() {
        order.extend((!std::mem::replace(&mut seen[start], true)).then_some(start));
        while let Some(&variable) = order.get(next) {
            next += 1;
            let clauses =
                [false, true].into_iter().flat_map(|value| &occurrences[Literal::new(variable, value).index()]);
            for &clause in clauses.filter(|&&clause| !std::mem::replace(&mut read[clause as usize], true)) {
                let neighbours = formula.clauses[clause as usize].iter().map(|literal| literal.variable());
                order.extend(neighbours.filter(|&neighbour| !std::mem::replace(&mut seen[neighbour], true)));
            }
        }
    }
    order
}

/// Moves each variable to the mean of its clauses' centres: a round of FORCE (Aloul, Markov and Sakallah, 2003).
fn smooth(formula: &Formula, order: &mut [usize]) {
    let places = places(order);
    let mut pulls: Vec<(f64, f64)> = places.iter().map(|&place| (place as f64, 1.0)).collect();
    for clause in formula.clauses.iter() {
        let centre = clause.iter().map(|literal| places[literal.variable()] as f64).sum::<f64>() / clause.len() as f64;
        for literal in clause {
            pulls[literal.variable()].0 += centre;
            pulls[literal.variable()].1 += 1.0;
        }
    }
    let target = |variable: usize| pulls[variable].0 / pulls[variable].1;
    order.sort_by(|&one, &other| target(one).total_cmp(&target(other)));
}
