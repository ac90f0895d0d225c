//! Continuous variables that an equation fixes, so that each integer point has one value for them.
//!
//! CPLEX, Gurobi and GLPK write a range as an equation with such a slack, and Pyomo writes its constant 1 so.

use super::decimal::Decimal;
use super::draft::DraftRow;

pub type Ends = [Option<Decimal>; 2];

/// `continuous` holds the bounds of each such variable. Those of a slack go to its row, and it is marked as gone.
pub fn remove(rows: &mut [DraftRow], continuous: &[Option<Ends>]) -> Vec<bool> {
    let mut is_gone = vec![false; continuous.len()];
    if continuous.iter().all(Option::is_none) {
        return is_gone;
    }
    let mut uses = vec![0_usize; continuous.len()];
    rows.iter().flat_map(|row| &row.terms).for_each(|term| uses[term.0] += 1);
    for row in rows.iter_mut().filter(|row| row.lower.is_some() && row.lower == row.upper) {
        let mut found = row.terms.iter().enumerate().filter_map(|(at, term)| Some((at, continuous[term.0].as_ref()?)));
        let (Some((place, [low, high])), None) = (found.next(), found.next()) else { continue };
        if uses[row.terms[place].0] > 1 || row.terms[place].1.abs() != Decimal::ONE {
            continue;
        }
        let (variable, factor) = row.terms.remove(place);
        let is_added = factor.signum() > 0;
        let (least, most) = if is_added { (high, low) } else { (low, high) };
        for (limit, end) in [(&mut row.lower, least), (&mut row.upper, most)] {
            *limit = limit.take().zip(end.clone()).map(|(side, end)| side.plus(&end.signed(is_added)));
        }
        is_gone[variable] = true;
    }
    let mut numbers = vec![0; is_gone.len()];
    (0..is_gone.len()).filter(|&old| !is_gone[old]).enumerate().for_each(|(new, old)| numbers[old] = new);
    rows.iter_mut().flat_map(|row| &mut row.terms).for_each(|term| term.0 = numbers[term.0]);
    is_gone
}
