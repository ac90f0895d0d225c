//! A move that reaches every network, whatever mutual arcs and forbidden pairs stand in a swap's way.
//!
//! For a fixed number of steps, swaps may make loops, repeated pairs and forbidden ones, at a price for each. With
//! those allowed, swaps connect everything. The steps are reversible, and flawless networks all weigh the same, so
//! keeping the end only if it is flawless leaves them uniform.

use rand::RngExt;
use rustc_hash::FxHashMap;

use super::board::Board;
use super::moves::{Moves, reversed};
use crate::walks::{Cell, Stream};

const STEPS_PER_SLOT: usize = 4;

/// The slots at the end, if they are flawless.
pub fn excursion(moves: &Moves, board: &Board, rng: &mut Stream) -> Option<Vec<Cell>> {
    let mut slots = board.slots.clone();
    let size = slots.len() as u32;
    // A large network stays near flawless only at a high price, and a tight one moves only at a low price.
    let odds = 0.5f64.powi(rng.random_range(1..=size.checked_ilog2()? as i32 + 2));
    let mut flaws = Flaws { moves, mutual: board.mutual, pairs: FxHashMap::default(), total: 0 };
    slots.iter().enumerate().for_each(|(slot, &cell)| flaws.change(slot, cell, 1));
    for _ in 0..STEPS_PER_SLOT * slots.len() {
        let first = rng.random_range(0..size);
        let pair = [first, rng.random_range(moves.class_of(first))].map(|slot| slot as usize);
        if pair[0] == pair[1] {
            continue;
        }
        let is_undirected = pair[0] < board.mutual || moves.model.data.symmetric;
        let old = pair.map(|slot| if is_undirected && rng.random() { reversed(slots[slot]) } else { slots[slot] });
        let (new, before) = ([[old[0][0], old[1][1]], [old[1][0], old[0][1]]], flaws.total);
        flaws.replace(pair, old, new);
        if rng.random::<f64>() < odds.powi(flaws.total - before) {
            [slots[pair[0]], slots[pair[1]]] = new;
        } else {
            flaws.replace(pair, new, old);
        }
    }
    (flaws.total == 0).then_some(slots)
}

struct Flaws<'a> {
    moves: &'a Moves,
    mutual: usize,
    /// The slots that join each pair of nodes.
    pairs: FxHashMap<Cell, i32>,
    total: i32,
}

impl Flaws<'_> {
    fn change(&mut self, slot: usize, cell: Cell, step: i32) {
        let held = self.pairs.entry(cell.min(reversed(cell))).or_default();
        let is_repeat = *held + step.min(0) > 0;
        *held += step;
        let is_barred = self.moves.forbids(cell) || slot < self.mutual && self.moves.forbids(reversed(cell));
        self.total += step * (i32::from(is_repeat) + i32::from(is_barred));
    }

    fn replace(&mut self, slots: [usize; 2], old: [Cell; 2], new: [Cell; 2]) {
        for i in [0, 1] {
            self.change(slots[i], old[i], -1);
            self.change(slots[i], new[i], 1);
        }
    }
}
