//! The rows to look at again.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The bits of a row's length, its sweep, and its number from 1, which is negated on the way down.
type Turn = Reverse<(u32, u32, i32)>;

/// Short rows go first, so that a long one is not reread after each link of a chain of implications. Rows of like
/// length are swept up and down in turn, which settles such a chain in either direction.
pub struct Agenda {
    waiting: Vec<bool>,
    /// The first visits, last first. Most rows need no other, and a heap of them all would be slow.
    first: Vec<Turn>,
    heap: BinaryHeap<Turn>,
    sweep: u32,
    place: i32,
}

impl Agenda {
    /// Every row waits at first.
    pub fn new(lengths: impl Iterator<Item = usize>) -> Self {
        let mut first: Vec<_> = lengths.zip(1..).map(|(length, place)| turn(length, 0, place)).collect();
        first.sort_unstable();
        Self { waiting: vec![true; first.len()], first, heap: BinaryHeap::new(), sweep: 0, place: 0 }
    }

    pub fn is_empty(&self) -> bool {
        self.first.is_empty() && self.heap.is_empty()
    }

    pub fn holds(&self, row: usize) -> bool {
        self.waiting[row]
    }

    pub fn add(&mut self, row: usize, length: usize) {
        if !std::mem::replace(&mut self.waiting[row], true) {
            let place = (row as i32 + 1) * if self.sweep % 2 == 1 { -1 } else { 1 };
            let (sweep, place) = if place > self.place { (self.sweep, place) } else { (self.sweep + 1, -place) };
            self.heap.push(turn(length, sweep, place));
        }
    }

    pub fn pop(&mut self) -> Option<usize> {
        let next = if self.first.last() > self.heap.peek() { self.first.pop() } else { self.heap.pop() };
        Reverse((_, self.sweep, self.place)) = next?;
        let row = self.place.unsigned_abs() as usize - 1;
        self.waiting[row] = false;
        Some(row)
    }
}

fn turn(length: usize, sweep: u32, place: i32) -> Turn {
    Reverse((usize::BITS - length.leading_zeros(), sweep, place))
}
