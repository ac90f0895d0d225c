//! A move that reaches every solution whatever is forbidden, since any two differ by closed alternating trails.
//!
//! A row gives up a one, another row takes a one in that column and gives up one of its own, and so on until the first
//! row takes one. The trail walked backwards has as many choices at every step, so the move is symmetric.

use rand::RngExt;

use crate::margins::lines::Margins;
use crate::walks::{Cell, Stream};

/// The ones of each row. A graph holds each edge at both ends.
pub struct Worm<'a> {
    margins: &'a Margins,
    ones: Vec<Vec<u32>>,
}

impl<'a> Worm<'a> {
    pub fn new(margins: &'a Margins) -> Self {
        Self { margins, ones: margins.rows.sums.iter().map(|&sum| Vec::with_capacity(sum as usize + 1)).collect() }
    }

    pub fn put(&mut self, row: u32, column: u32) {
        self.ones[row as usize].push(column);
        if self.margins.symmetric {
            self.ones[column as usize].push(row);
        }
    }

    /// The new solution, unless the trail did not close within twice the longest length that is ever needed.
    pub fn crawl(mut self, rng: &mut Stream) -> Option<impl Iterator<Item = Cell>> {
        let start = rng.random_range(0..self.ones.len() as u32);
        let mut row = start;
        for _ in 0..2 * self.margins.rows.total() {
            // A row keeps the one that it has just taken, which is its last, unless it has no other.
            let choices = self.margins.rows.sums[row as usize].max(1);
            let column = *self.ones[row as usize].get(rng.random_range(0..choices) as usize)?;
            self.take(row, column);
            row = self.other_open_row(column, row, rng);
            self.put(row, column);
            if row == start {
                let cells = (0..).zip(self.ones).flat_map(|(row, ones)| ones.into_iter().map(move |one| [row, one]));
                return Some(cells.filter(|[row, column]| !self.margins.symmetric || row < column));
            }
        }
        None
    }

    fn take(&mut self, row: u32, column: u32) {
        self.ones[row as usize].retain(|&one| one != column);
        if self.margins.symmetric {
            self.ones[column as usize].retain(|&one| one != row);
        }
    }

    /// A uniform choice among the allowed zeros of the column, but for `left` unless there is no other.
    fn other_open_row(&self, column: u32, left: u32, rng: &mut Stream) -> u32 {
        let Margins { rows, columns, symmetric } = self.margins;
        let allowed = rows.len() - columns.forbidden[column as usize].len();
        let barred =
            if *symmetric { self.ones[column as usize].len() + 2 } else { columns.sums[column as usize] as usize };
        if allowed <= barred {
            return left;
        }
        loop {
            let row = columns.nth_allowed(column as usize, rng.random_range(0..allowed as u32));
            if row != left && !(*symmetric && row == column) && !self.ones[row as usize].contains(&column) {
                return row;
            }
        }
    }
}
