//! A branching order from a tree decomposition: separators first, so that the formula falls apart early.
//!
//! Korhonen and Järvisalo (2021) showed what this does for a counter that caches components.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use crate::formula::clauses::Formula;
use crate::meter::Meter;
use crate::stop::Stopped;
use crate::tuning::{DECOMPOSITION_SHARE, WIDEST_DECOMPOSITION};

/// Longer clauses are left out of the graph: they would fill it, and almost any branch satisfies them.
const LONGEST_CLAUSE: usize = 40;
/// With fewer variables than this many times the width, propagation is a better guide.
const LEAST_ASPECT: usize = 4;
const MOST_STEPS: u64 = 100_000_000;
const SET_UP_STEPS_PER_LITERAL: usize = 40;

/// Each variable's depth in the decomposition. All are 0 if the formula has no narrow one.
///
/// Also returns whether a larger budget might find one.
pub fn tiers(formula: &Formula, meter: &mut Meter) -> Result<(Vec<u32>, bool), Stopped> {
    let mut own = Meter::new(((meter.limit as f64 * DECOMPOSITION_SHARE.get()) as u64).min(MOST_STEPS), meter.stop);
    let bags = eliminate(formula, &mut own)?;
    let is_starved = bags.is_none() && own.limit < MOST_STEPS && (own.spent == 0 || own.left() == 0);
    meter.spent += own.spent;
    let mut tiers = vec![0; formula.variables];
    // The turn in which each variable went, and the size of its bag.
    let mut seen = vec![(0, 0); formula.variables];
    for (turn, (variable, bag)) in bags.unwrap_or_default().into_iter().enumerate().rev() {
        seen[variable] = (turn, bag.len());
        if let Some(&parent) = bag.iter().min_by_key(|&&neighbour| seen[neighbour]) {
            // A bag that holds all of its parent's is part of the same separator.
            tiers[variable] = tiers[parent] + u32::from(bag.len() <= seen[parent].1);
        }
    }
    Ok((tiers, is_starved))
}

/// A variable, and its neighbours when it was taken out of the graph.
type Bag = (usize, Vec<usize>);

/// Takes out a variable of least degree and joins its neighbours, until none is left.
fn eliminate(formula: &Formula, meter: &mut Meter) -> Result<Option<Vec<Bag>>, Stopped> {
    if !meter.afford(SET_UP_STEPS_PER_LITERAL * formula.size())? {
        return Ok(None);
    }
    let widest = (WIDEST_DECOMPOSITION.whole() as usize).min(formula.variables / LEAST_ASPECT);
    let mut graph = vec![FxHashSet::default(); formula.variables];
    for clause in formula.clauses.iter().filter(|clause| clause.len() <= LONGEST_CLAUSE) {
        join(&mut graph, &clause.iter().map(|literal| literal.variable()).collect::<Vec<_>>(), meter);
        if meter.exhausted()? {
            return Ok(None);
        }
    }
    // Ties go to the lowest subtree, and a path's ends get no precedence, so that the tree stays shallow.
    let mut heights = vec![0; formula.variables];
    let rank = |neighbours: &FxHashSet<usize>, height: u32| (neighbours.len().max(2), height);
    let mut queue: BinaryHeap<_> =
        graph.iter().zip(0..).map(|(set, variable)| Reverse((rank(set, 0), variable))).collect();
    let mut gone = vec![false; formula.variables];
    let mut bags = Vec::new();
    while let Some(Reverse((queued_rank, variable))) = queue.pop() {
        if gone[variable] || queued_rank != rank(&graph[variable], heights[variable]) {
            continue;
        }
        if graph[variable].len() > widest || meter.exhausted()? {
            return Ok(None);
        }
        gone[variable] = true;
        let bag: Vec<usize> = std::mem::take(&mut graph[variable]).into_iter().collect();
        join(&mut graph, &bag, meter);
        for &neighbour in &bag {
            graph[neighbour].remove(&variable);
            heights[neighbour] = heights[neighbour].max(heights[variable] + 1);
            queue.push(Reverse((rank(&graph[neighbour], heights[neighbour]), neighbour)));
        }
        bags.push((variable, bag));
    }
    Ok(Some(bags))
}

fn join(graph: &mut [FxHashSet<usize>], clique: &[usize], meter: &mut Meter) {
    meter.spend(clique.len() * (2 * clique.len() + 8));
    for &variable in clique {
        graph[variable].extend(clique.iter().filter(|&&other| other != variable));
    }
}
