//! An order of the variables that keeps few rows open at a time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::system::{Row, System};
use crate::stop::{Stop, Stopped};

/// A row draws its variables forward once it has no more than this many left.
const NEARLY_DONE: usize = 32;

/// What `narrow_order` costs, in a budget's steps.
pub fn ordering_steps(system: &System) -> u64 {
    system.rows.iter().map(|row| 10 * (row.entries.len() * row.entries.len().min(NEARLY_DONE)) as u64).sum()
}

pub fn narrow_order(system: &System, stop: &Stop) -> Result<Vec<usize>, Stopped> {
    let given: Vec<usize> = (0..system.variables()).collect();
    let greedy = greedy_order(system, stop)?;
    Ok(if log2_work(system, &greedy) < log2_work(system, &given) { greedy } else { given })
}

/// About the logarithm of the number of partial sums that a row tells apart.
fn row_bits(row: &Row, spans: &[i64]) -> f64 {
    let (least, most) = row.reach(spans);
    let from_top = if row.upper < most { row.upper - least } else { 0 };
    let from_bottom = if row.lower > least { most - row.lower } else { 0 };
    let sums = from_top.max(from_bottom).min(row.upper - least + 1).min(most - row.lower + 1);
    (sums.max(1) as f64 + 1.0).log2()
}

/// Each time, takes the variable that opens the fewest bits and does the most to close others.
fn greedy_order(system: &System, stop: &Stop) -> Result<Vec<usize>, Stopped> {
    let bits: Vec<f64> = system.rows.iter().map(|row| row_bits(row, &system.spans)).collect();
    let mut left: Vec<usize> = system.rows.iter().map(|row| row.entries.len()).collect();
    let row_score = |row: usize, left: usize| {
        let opens = left == system.rows[row].entries.len();
        (1024.0 * bits[row] * if opens { 1.0 } else { -1.0 / left.clamp(1, NEARLY_DONE) as f64 }) as i64
    };
    let score = |column: &Vec<super::Entry>| column.iter().map(|entry| row_score(entry.index, left[entry.index])).sum();
    let mut scores: Vec<Option<i64>> = system.columns.iter().map(score).map(Some).collect();
    // Of equals the widest goes last, where it may not have to be enumerated.
    let place = |score: i64, variable: usize| Reverse((score, system.spans[variable], variable));
    let mut queue: BinaryHeap<_> =
        scores.iter().flatten().zip(0..).map(|(&score, index)| place(score, index)).collect();
    let mut order = Vec::new();
    while let Some(Reverse((score, _, variable))) = queue.pop() {
        stop.check()?;
        if scores[variable].take_if(|current| *current == score).is_none() {
            continue;
        }
        order.push(variable);
        for row in system.columns[variable].iter().map(|entry| entry.index) {
            let change = row_score(row, left[row] - 1) - row_score(row, left[row]);
            left[row] -= 1;
            if change != 0 {
                for other in &system.rows[row].entries {
                    if let Some(score) = &mut scores[other.index] {
                        *score += change;
                        queue.push(place(*score, other.index));
                    }
                }
            }
        }
    }
    Ok(order)
}

/// The logarithm of a bound on the transitions in the widest layers.
fn log2_work(system: &System, order: &[usize]) -> f64 {
    let mut left: Vec<usize> = system.rows.iter().map(|row| row.entries.len()).collect();
    let (mut open_bits, mut state_bits, mut work) = (0.0, 0.0_f64, 0.0_f64);
    for &variable in order {
        state_bits += (system.spans[variable] as f64 + 1.0).log2();
        work = work.max(state_bits) + (-(work - state_bits).abs()).exp2().ln_1p() / 2f64.ln();
        for entry in &system.columns[variable] {
            let row = &system.rows[entry.index];
            if left[entry.index] == row.entries.len() {
                open_bits += row_bits(row, &system.spans);
            }
            left[entry.index] -= 1;
            if left[entry.index] == 0 {
                open_bits -= row_bits(row, &system.spans);
            }
        }
        state_bits = state_bits.min(open_bits);
    }
    work
}
