//! What one row implies, and the rewritings that keep its integer solutions within the bounds.

use crate::linear::model::{Constraint, Interval, Term};
use crate::linear::whole::Whole;

/// Forgets a limit that the sums cannot pass.
pub fn drop_idle_limits(limits: &mut Interval, reach: &Interval) {
    limits.low.take_if(|lower| reach.low.as_ref().is_some_and(|least| least >= lower));
    limits.high.take_if(|upper| reach.high.as_ref().is_some_and(|most| most <= upper));
}

/// What is left for a variable when the others do all that they can, where that is less than it has.
pub fn implied_bounds(row: &Constraint, bounds: &[Interval]) -> Vec<(usize, Interval)> {
    let mut implied = Vec::new();
    for sign in [Whole::ONE, -&Whole::ONE] {
        let Some(mut room) = row.limits.scaled(&sign).high else { continue };
        let ends = |term: &Term| bounds[term.variable].scaled(&(&sign * &term.factor));
        let mut endless = 0;
        for term in &row.terms {
            match ends(term).low {
                Some(low) => room = &room - &low,
                None => endless += 1,
            }
        }
        for term in &row.terms {
            let Interval { low, high } = ends(term);
            if endless == usize::from(low.is_none()) {
                let most = &room + &low.unwrap_or(Whole::ZERO);
                if high.is_none_or(|high| high > most) {
                    let allowed = Interval { low: None, high: Some(most) };
                    implied.push((term.variable, allowed.divided(&(&sign * &term.factor))));
                }
            }
        }
    }
    implied
}

/// In a row with one limit, cuts each coefficient to the size at which one step meets the row unaided.
pub fn saturate(row: &mut Constraint, reach: &Interval, bounds: &[Interval]) -> bool {
    let sign = Whole::from(if row.limits.high.is_none() { 1 } else { -1 });
    let Interval { low: Some(lower), high: None } = row.limits.scaled(&sign) else { return false };
    let Some(need) = reach.scaled(&sign).low.map(|least| &lower - &least) else { return false };
    if need.signum() <= 0 || row.largest_factor() <= need {
        return false;
    }
    row.terms.iter_mut().for_each(|term| term.factor = term.factor.clone().clamp(-&need, need.clone()));
    let least = row.reach(bounds).scaled(&sign).low;
    row.limits = Interval { low: least.map(|least| &least + &need), high: None }.scaled(&sign);
    true
}

/// Shrinks large coefficients whose common divisor is more than all the small terms can span.
///
/// Such a sum compares like a number of two digits, and any base above the small digit's span does as well.
pub fn close_gap(row: &mut Constraint, bounds: &[Interval]) -> bool {
    if row.largest_factor() <= Whole::ONE {
        return false;
    }
    let mut order: Vec<&mut Term> = row.terms.iter_mut().collect();
    order.sort_by_key(|term| term.factor.abs());
    let divisors = divisors_from(order.iter().map(|term| &term.factor));
    let (mut least, mut new_base) = (Whole::ZERO, Whole::ONE);
    for split in 1..order.len() {
        let (small, base) = (&order[split - 1], &divisors[split]);
        let ends = bounds[small.variable].scaled(&small.factor);
        let Some((low, high)) = ends.ends() else { return false };
        least += low;
        new_base += &(high - low);
        if *base > new_base {
            order[split..].iter_mut().for_each(|term| term.factor = &term.factor.div_floor(base) * &new_base);
            let moved = |limit: &Option<Whole>, largest_digit: Whole| {
                let above = limit.as_ref()? - &least;
                Some(&(&(&above.div_floor(base) * &new_base) + &above.mod_floor(base).min(largest_digit)) + &least)
            };
            let low = moved(&row.limits.low, new_base.clone());
            row.limits = Interval { low, high: moved(&row.limits.high, &new_base - &Whole::ONE) };
            return true;
        }
    }
    false
}

/// A variable of an equation that the others' common divisor confines, with its modulus and its residue.
pub fn congruence(terms: &[Term], total: &Whole) -> Option<(usize, Whole, Whole)> {
    let after = divisors_from(terms.iter().map(|term| &term.factor));
    let mut before = Whole::ZERO;
    for (term, after) in terms.iter().zip(&after[1..]) {
        let modulus = before.gcd(after);
        if modulus > Whole::ONE
            && let Some(inverse) = term.factor.inverse_modulo(&modulus)
        {
            let residue = (total * &inverse).mod_floor(&modulus);
            return Some((term.variable, modulus, residue));
        }
        before = before.gcd(&term.factor);
    }
    None
}

/// The common divisor of the factors from each place on, and a last 0.
fn divisors_from<'a>(factors: impl DoubleEndedIterator<Item = &'a Whole> + ExactSizeIterator) -> Vec<Whole> {
    let mut divisors = vec![Whole::ZERO; factors.len() + 1];
    for (place, factor) in factors.enumerate().rev() {
        divisors[place] = divisors[place + 1].gcd(factor);
    }
    divisors
}
