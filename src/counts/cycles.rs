//! A move that reaches every table whatever is forbidden, since any two differ by alternating cycles.
//!
//! A trail leaves each row by a cell that can spare the amount, and each column by an allowed cell, until it meets
//! itself. The amount goes round the cycle so found, if Metropolis and Hastings' rule agrees.

use rand::RngExt;
use rustc_hash::FxHashMap;
use statrs::function::factorial::ln_factorial;

use super::sums::{Law, Line, Sums};
use crate::walks::Stream;

pub fn turn_cycle(rows: &mut [Line], sums: &Sums, law: Law, largest: u64, rng: &mut Stream) {
    // Each order of magnitude has its turn.
    let ceiling = (largest >> rng.random_range(0..=largest.ilog2())).max(1);
    let amount = if rng.random() { 1 } else { rng.random_range(1..=ceiling) };
    let Some(cycle) = find_cycle(rows, sums, amount, rng) else { return };
    let mut log_odds = 0.0;
    for &[row, from, to] in &cycle {
        let line = &rows[row as usize];
        let [source, target] = [from, to].map(|column| count_in(line, column));
        let choices = sparing(line, amount).count();
        let choices_back = choices + usize::from(target < amount) - usize::from(source < 2 * amount);
        log_odds += (choices as f64 / choices_back as f64).ln();
        if law == Law::Fisher {
            log_odds += log_rise(source - amount, amount) - log_rise(target, amount);
        }
    }
    // A move that was always taken would only swing between two tables that one cycle parts.
    if rng.random::<f64>() < log_odds.exp().min(1.0) / 2.0 {
        for [row, from, to] in cycle {
            let line = &mut rows[row as usize];
            let moved = [(from, count_in(line, from) - amount), (to, count_in(line, to) + amount)];
            line.retain(|&(column, _)| column != from && column != to);
            line.extend(moved.into_iter().filter(|&(_, count)| count > 0));
        }
    }
}

/// For each row of the cycle: the row, the column that it takes the amount from, and the one that it gives it to.
fn find_cycle(rows: &[Line], sums: &Sums, amount: u64, rng: &mut Stream) -> Option<Vec<[u32; 3]>> {
    let mut trail = vec![rng.random_range(0..rows.len() as u32)];
    let mut places = FxHashMap::default();
    // Rows stand at the even places.
    let first = loop {
        let (place, line) = (trail.len() - 1, trail[trail.len() - 1]);
        if let Some(first) = places.insert((place % 2, line), place) {
            break first;
        }
        trail.push(if place % 2 == 0 {
            let choices = sparing(&rows[line as usize], amount);
            choices.clone().nth(rng.random_range(0..choices.count().max(1)))?
        } else {
            // The last allowed row stands in for the one that the trail came by.
            let others = (rows.len() - sums.columns.forbidden[line as usize].len()) as u32 - 1;
            let pick = (others > 0).then(|| sums.columns.nth_allowed(line as usize, rng.random_range(0..others)))?;
            if pick == trail[place - 1] { sums.columns.nth_allowed(line as usize, others) } else { pick }
        });
    };
    let cycle = &trail[first..trail.len() - 1];
    let at = |place: usize| cycle[place % cycle.len()];
    let steps =
        (first % 2..cycle.len()).step_by(2).map(|place| [at(place), at(place + 1), at(place + cycle.len() - 1)]);
    (cycle.len() > 2).then(|| steps.collect())
}

fn sparing(line: &Line, amount: u64) -> impl Iterator<Item = u32> + Clone {
    line.iter().filter(move |&&(_, count)| count >= amount).map(|&(column, _)| column)
}

fn count_in(line: &Line, column: u32) -> u64 {
    line.iter().find(|&&(other, _)| other == column).map_or(0, |&(_, count)| count)
}

/// log((count + amount)! / count!)
fn log_rise(count: u64, amount: u64) -> f64 {
    ln_factorial(count + amount) - ln_factorial(count)
}
