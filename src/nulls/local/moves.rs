//! The proposals. In a *rotation*, each of a few rows gives up a cell and takes the next row's column in its place.
//! Two rows make the usual swap. Any two tables differ by rotations, whatever is forbidden.
//!
//! Slots are picked by odds that never change, so a rotation is as likely as the one that undoes it.

use std::ops::Range;
use std::sync::Arc;

use rand::RngExt;

use super::amounts;
use super::board::{Board, Edit};
use super::sets::Sets;
use crate::counts::sums::{Law, sums_of};
use crate::nulls::model::{Keep, Model};
use crate::walks::{Cell, Stream};

/// Where some rows are aimed at, one move in this many may still start anywhere.
const UNAIMED: u32 = 16;
/// A large table does not fit the processor's cache, so successive aimed swaps *scan* for partners that lie side by
/// side. One scan covers one part in this many of the slots, since a longer one slows the mixing.
const SCANS: u32 = 512;
/// Of the rotations of individuals, one in this many tries a mirror.
const MIRRORED: u32 = 4;
/// With forbidden cells, one rotation in this many has more than two rows.
const LONG: u32 = 4;
const LONGEST: usize = 32;
/// A row of counts is picked in proportion to its sum, up to this.
const MOST_TICKETS: u64 = 16;

pub struct Moves {
    pub model: Arc<Model>,
    forbidden: Option<Sets>,
    /// Where each class of slots or tickets ends. The rows of a rotation come from one class.
    class_ends: Vec<u32>,
    /// The slots or tickets of the rows that the statistic reads, if it reads only some.
    aim: Vec<u32>,
    /// For a table of counts: rows, each with the logarithm to base 2 of the most that it moves at once.
    tickets: Vec<(u32, u32)>,
    /// Where only one side is kept, as in [`Model::crossings`].
    crossings: Vec<Vec<u32>>,
}

impl Moves {
    /// `board` is any member of the null.
    pub fn new(model: &Arc<Model>, board: &Board, aimed_rows: &[u32]) -> Self {
        let (mut tickets, mut crossings) = (Vec::new(), Vec::new());
        match model.keep {
            Keep::Counts(law) => tickets = tickets_of(model, law),
            Keep::Side(side) => crossings = model.crossings(side),
            _ => {}
        }
        let places: Vec<Cell> = board.slots.iter().copied().chain(tickets.iter().map(|&(row, _)| [row, 0])).collect();
        let class = |place: usize| (place < board.mutual, model.group_of(places[place]));
        let ends = (1..=places.len()).filter(|&end| end == places.len() || class(end) != class(end - 1));
        let mut is_aimed = vec![false; model.shape()[0]];
        // Without the rows' sums, a slot does not stay in its row.
        aimed_rows.iter().for_each(|&row| is_aimed[row as usize] = model.keep != Keep::Side(1));
        Self {
            forbidden: bans_of(model),
            class_ends: ends.map(|end| end as u32).collect(),
            aim: (0..).zip(&places).filter(|(_, cell)| is_aimed[cell[0] as usize]).map(|(place, _)| place).collect(),
            model: model.clone(),
            tickets,
            crossings,
        }
    }

    /// The proposals in which each slot that matters is picked about once.
    pub fn sweep(&self) -> usize {
        if self.aim.is_empty() { self.places().max(1) as usize } else { self.aim.len() }
    }

    fn places(&self) -> u32 {
        self.class_ends.last().copied().unwrap_or(0)
    }

    #[inline]
    pub fn forbids(&self, [row, column]: Cell) -> bool {
        let is_network = self.model.directed || self.model.data.symmetric;
        (is_network && row == column) || self.forbidden.as_ref().is_some_and(|bans| bans.has(row, column))
    }

    /// Appends the edits of one move that leaves the null's law as it is, or none. Connectedness is not checked.
    /// `scan` is the chain's own, and starts empty.
    #[inline(always)]
    pub fn propose(&self, board: &Board, scan: &mut Range<u32>, edits: &mut Vec<Edit>, rng: &mut Stream) {
        if self.places() == 0 {
            return;
        }
        let first = if self.aim.is_empty() || rng.random::<u32>() % UNAIMED == 0 {
            rng.random_range(0..self.places())
        } else {
            self.aim[rng.random_range(0..self.aim.len() as u32) as usize]
        };
        if let Keep::Side(side) = self.model.keep {
            return self.slide(board, first, side, edits, rng);
        }
        let class = self.class_of(first);
        match self.length(class.len(), rng) {
            2 => self.rotate(board, &[first, self.partner(class, scan, rng)], &mut [[0; 2]; 2], edits, rng),
            length => {
                let others = (1..length).map(|_| rng.random_range(class.clone()));
                let places: Vec<u32> = std::iter::once(first).chain(others).collect();
                self.rotate(board, &places, &mut vec![[0; 2]; length], edits, rng);
            }
        }
    }

    /// A scan does not look at the board, so each swap is still its own inverse, and as likely.
    #[inline(always)]
    fn partner(&self, class: Range<u32>, scan: &mut Range<u32>, rng: &mut Stream) -> u32 {
        if self.aim.is_empty() || !self.tickets.is_empty() {
            return rng.random_range(class);
        }
        let place = scan.next().unwrap_or_else(|| {
            let start = rng.random_range(0..u32::MAX / 2);
            *scan = start + 1..start + self.places() / SCANS;
            start
        });
        class.start + place % (class.end - class.start)
    }

    #[inline]
    pub fn class_of(&self, place: u32) -> Range<u32> {
        let class = self.class_ends.partition_point(|&end| end <= place);
        class.checked_sub(1).map_or(0, |before| self.class_ends[before])..self.class_ends[class]
    }

    /// Swaps connect the tables and the graphs with nothing forbidden. A digraph also needs its triangles turned.
    #[inline]
    fn length(&self, class: usize, rng: &mut Stream) -> usize {
        if self.forbidden.is_some() && rng.random_ratio(1, LONG) {
            (3 + rng.random::<u32>().trailing_zeros() as usize).min(LONGEST.min(class).max(2))
        } else {
            2 + usize::from(self.model.directed && rng.random_ratio(1, 2 * LONG))
        }
    }

    /// One 1 moves along its line.
    fn slide(&self, board: &Board, slot: u32, side: usize, edits: &mut Vec<Edit>, rng: &mut Stream) {
        let old = board.slots[slot as usize];
        let (mut new, crossings) = (old, &self.crossings[self.model.crossing_group(side, old)]);
        new[1 - side] = crossings[rng.random_range(0..crossings.len())];
        if !board.has(new) && !self.forbids(new) {
            edits.extend([Edit { cell: old, slot, from: 1, to: 0 }, Edit { cell: new, slot, from: 0, to: 1 }]);
        }
    }

    #[inline(always)]
    fn rotate(&self, board: &Board, places: &[u32], old: &mut [Cell], edits: &mut Vec<Edit>, rng: &mut Stream) {
        match self.model.keep {
            Keep::Counts(law) => self.rotate_counts(board, law, places, old, edits, rng),
            _ => self.rotate_ones(board, places, old, edits, rng),
        }
    }

    #[inline(always)]
    fn rotate_ones(&self, board: &Board, slots: &[u32], old: &mut [Cell], edits: &mut Vec<Edit>, rng: &mut Stream) {
        let is_mutual = (slots[0] as usize) < board.mutual;
        let is_undirected = is_mutual || self.model.data.symmetric;
        // Where mutual arcs are kept, a pair of nodes has room for one slot, whichever way it points.
        let is_unordered = is_undirected || self.model.keep == Keep::Mutual;
        for (cell, &slot) in old.iter_mut().zip(slots) {
            *cell = board.slots[slot as usize];
            if is_undirected && rng.random() {
                cell.reverse();
            }
        }
        for i in 0..slots.len() {
            let (new, back) = (rotated(old, i), reversed(rotated(old, i)));
            let repeats = |j| slots[j] == slots[i] || rotated(old, j) == new || is_unordered && rotated(old, j) == back;
            // An arc may turn round, as those of a triangle do. It then meets only what the move takes away.
            let meets_reverse = is_unordered && board.has(back) && (is_undirected || !old.contains(&back));
            let is_barred = self.forbids(new) || is_mutual && self.forbids(back);
            if board.has(new) || meets_reverse || is_barred || (0..i).any(repeats) {
                return;
            }
        }
        for (from, to) in [(1, 0), (0, 1)] {
            for (i, &slot) in slots.iter().enumerate() {
                let cell = if to == 0 { old[i] } else { rotated(old, i) };
                edits.push(Edit { cell, slot, from, to });
                if is_mutual {
                    edits.push(Edit { cell: reversed(cell), slot, from, to });
                }
            }
        }
    }

    /// Each row picks among its cells that are not 0, so Hastings' ratio has their numbers before and after.
    fn rotate_counts(
        &self,
        board: &Board,
        law: Law,
        tickets: &[u32],
        old: &mut [Cell],
        edits: &mut Vec<Edit>,
        rng: &mut Stream,
    ) {
        let mut magnitude = u32::MAX;
        for (i, &ticket) in tickets.iter().enumerate() {
            let (row, most) = self.tickets[ticket as usize];
            let line = &board.counts[row as usize];
            let column = line[rng.random_range(0..line.len() as u32) as usize].0;
            (old[i], magnitude) = ([row, column], magnitude.min(most));
            let is_apart = self.model.group_of(old[i]) != self.model.group_of(old[0]);
            if is_apart || old[..i].iter().any(|cell| cell[0] == row || cell[1] == column) {
                return;
            }
        }
        if (0..old.len()).any(|i| self.forbids(rotated(old, i))) {
            return;
        }
        let leg = |i: usize| [old[i], rotated(old, i)].map(|cell| board.count(cell));
        let legs: &mut [_] =
            if old.len() == 2 { &mut [leg(0), leg(1)] } else { &mut (0..old.len()).map(leg).collect::<Vec<_>>() };
        let amount = if law == Law::Fisher && rng.random_ratio(1, MIRRORED) {
            amounts::mirrored(legs, rng).unwrap_or(0)
        } else {
            amounts::any_size(magnitude, rng)
        };
        if amount == 0 || amount > amounts::spare(legs) {
            return;
        }
        let mut odds = match law {
            Law::Fisher => (amounts::log_ways(legs, amount) - amounts::log_ways(legs, 0)).exp(),
            Law::Uniform => 1.0,
        };
        for (cell, &[gives, takes]) in old.iter().zip(&*legs) {
            let choices = board.rows.size(cell[0]);
            odds *= f64::from(choices) / f64::from(choices + u32::from(takes == 0) - u32::from(gives == amount));
        }
        if rng.random::<f64>() < odds {
            for (i, &[gives, takes]) in legs.iter().enumerate() {
                edits.push(Edit { cell: old[i], slot: 0, from: gives, to: gives - amount });
                edits.push(Edit { cell: rotated(old, i), slot: 0, from: takes, to: takes + amount });
            }
        }
    }
}

#[inline(always)]
fn rotated(cells: &[Cell], i: usize) -> Cell {
    [cells[i][0], cells[if i + 1 == cells.len() { 0 } else { i + 1 }][1]]
}

#[inline(always)]
pub fn reversed([u, v]: Cell) -> Cell {
    [v, u]
}

/// Shuffled individuals move a count by about its square root, and uniform tables by all of it.
fn tickets_of(model: &Model, law: Law) -> Vec<(u32, u32)> {
    let mut tickets = Vec::new();
    for (row, &sum) in (0..).zip(&sums_of(&model.data).rows.sums).filter(|&(_, &sum)| sum > 0) {
        let magnitude = if law == Law::Fisher { (sum.ilog2() / 2).saturating_sub(1) } else { sum.ilog2() };
        tickets.extend(std::iter::repeat_n((row, magnitude), sum.min(MOST_TICKETS) as usize));
    }
    tickets.sort_by_key(|&(row, _)| model.group_of([row, 0]));
    tickets
}

/// But for a network's loops.
fn bans_of(model: &Model) -> Option<Sets> {
    let bans = model.data.forbidden.iter().filter(|[row, column]| !model.directed || row != column);
    bans.clone().next()?;
    let mut sets = Sets::new(model.shape(), model.data.forbidden.len() + model.data.entries.len());
    for &[row, column] in bans {
        sets.toggle(row, column);
        if model.data.symmetric {
            sets.toggle(column, row);
        }
    }
    Some(sets)
}
