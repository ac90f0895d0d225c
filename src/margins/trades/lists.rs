//! Curveball trades on lists of neighbours, for sparse tables.

use std::ops::Range;

use super::board::Board;
use super::pool::Pool;
use crate::margins::lines::Margins;
use crate::walks::Stream;

#[derive(Clone)]
pub struct Lists {
    spans: Vec<Range<u32>>,
    entries: Vec<u32>,
    pool: Pool,
}

impl Lists {
    pub fn new(margins: &Margins) -> Self {
        let starts = margins.rows.sums.iter().scan(0, |end, &sum| Some(std::mem::replace(end, *end + sum)));
        Self {
            spans: starts.map(|start| start..start).collect(),
            entries: vec![0; margins.rows.total()],
            pool: Pool::new(margins.columns.len()),
        }
    }

    #[inline]
    fn places(&self, row: usize) -> Range<usize> {
        self.spans[row].start as usize..self.spans[row].end as usize
    }

    #[inline]
    pub fn line(&self, row: usize) -> &[u32] {
        &self.entries[self.places(row)]
    }

    #[inline(always)]
    pub fn trade(&mut self, pair: [u32; 2], is_barred: impl Fn(u32, u32) -> bool, rng: &mut Stream) {
        let places = [self.places(pair[0] as usize), self.places(pair[1] as usize)];
        self.pool.trade(pair, self.entries.get_disjoint_mut(places).expect("the rows differ"), is_barred, rng);
    }
}

impl Board for Lists {
    fn clear(&mut self) {
        self.spans.iter_mut().for_each(|span| span.end = span.start);
    }

    #[inline]
    fn put(&mut self, row: usize, column: u32) {
        let span = &mut self.spans[row];
        self.entries[span.end as usize] = column;
        span.end += 1;
    }

    fn trade_pairs(&mut self, margins: &Margins, order: &[u32], rng: &mut Stream) {
        let pairs = order.as_chunks().0.iter();
        if margins.rows.forbidden_cells() == 0 {
            pairs.for_each(|&pair| self.trade(pair, |_, _| false, rng));
        } else {
            pairs.for_each(|&pair| self.trade(pair, |row, column| margins.rows.forbids(row as usize, column), rng));
        }
    }

    fn has(&self, row: usize, column: u32) -> bool {
        self.line(row).contains(&column)
    }

    fn shift(&mut self, row: usize, from: u32, to: u32) {
        let places = self.places(row);
        self.entries[places].iter_mut().filter(|one| **one == from).for_each(|one| *one = to);
    }

    fn for_each_one(&self, mut visit: impl FnMut(u32, u32)) {
        (0..self.spans.len()).for_each(|row| self.line(row).iter().for_each(|&column| visit(row as u32, column)));
    }
}
