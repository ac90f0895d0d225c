//! Exact and independent tables of Fisher's law, where no cell is forbidden.

use std::sync::Arc;

use rand::seq::SliceRandom;

use super::hypergeometric::hypergeometric;
use super::sums::Sums;
use crate::walks::{Direction, Entry, Stream, Walk};

/// Drawing a cell's count costs about as much as dealing this many individuals.
const INDIVIDUALS_PER_CELL: u64 = 16;

/// A walk that forgets everything in one round.
#[derive(Clone)]
pub struct Shuffle {
    sums: Arc<Sums>,
    entries: Vec<Entry>,
}

impl Shuffle {
    pub fn new(sums: Sums, entries: &[Entry]) -> Self {
        Self { sums: Arc::new(sums), entries: entries.to_vec() }
    }

    fn deal_individuals(&mut self, rng: &mut Stream) {
        let columns = (0..).zip(&self.sums.columns.sums);
        let mut deck: Vec<u32> = columns.flat_map(|(column, &sum)| std::iter::repeat_n(column, sum as usize)).collect();
        deck.shuffle(rng);
        let (mut deck, mut counts) = (&deck[..], vec![0; self.sums.columns.len()]);
        for (row, &sum) in (0..).zip(&self.sums.rows.sums) {
            let hand = deck.split_off(..sum as usize).expect("the totals agree");
            hand.iter().for_each(|&column| counts[column as usize] += 1);
            let held =
                |&column: &u32| Entry { cell: [row, column], count: std::mem::take(&mut counts[column as usize]) };
            self.entries.extend(hand.iter().map(held).filter(|entry| entry.count > 0));
        }
    }

    /// Patefield (1981).
    fn draw_cells(&mut self, mut total: u64, rng: &mut Stream) {
        let mut columns = self.sums.columns.sums.clone();
        for (row, &sum) in (0..).zip(&self.sums.rows.sums) {
            let (mut owed, mut among) = (sum, total);
            for (column, left) in (0..).zip(&mut columns) {
                let count = hypergeometric(*left, among, owed, rng);
                self.entries.extend((count > 0).then_some(Entry { cell: [row, column], count }));
                (owed, among, *left) = (owed - count, among - *left, *left - count);
            }
            total -= sum;
        }
    }
}

impl Walk for Shuffle {
    fn round(&mut self, _: Direction, rng: &mut Stream) {
        self.entries.clear();
        let (total, [height, width]) = (self.sums.rows.sums.iter().sum(), self.sums.shape());
        if total <= INDIVIDUALS_PER_CELL * (height * width) as u64 {
            self.deal_individuals(rng);
        } else {
            self.draw_cells(total, rng);
        }
    }

    fn list(&self, entries: &mut Vec<Entry>) {
        entries.extend(&self.entries);
    }

    fn fork(&self) -> Box<dyn Walk> {
        Box::new(self.clone())
    }
}
