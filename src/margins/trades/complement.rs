//! A table that is more than half full walks by its zeros.

use super::chain::Chain;
use crate::margins::lines::Margins;
use crate::walks::{Cell, Direction, Entry, Stream, Walk};

/// A walk from the solution with these ones, among those with the same sums.
pub fn sparser_walk(shape: [usize; 2], symmetric: bool, ones: &[Cell], forbidden: &[Cell]) -> Box<dyn Walk> {
    let chain = |cells: &[Cell]| Chain::new(&Margins::of(shape, symmetric, cells, forbidden), cells);
    let cells = if symmetric { shape[0] * (shape[0] - 1) / 2 } else { shape[0] * shape[1] };
    if 2 * ones.len() + forbidden.len() <= cells {
        return Box::new(chain(ones));
    }
    let width = shape[1];
    let mut allowed: Vec<bool> = (0..shape[0] * width).map(|at| !symmetric || at / width < at % width).collect();
    forbidden.iter().for_each(|&[row, column]| allowed[row as usize * width + column as usize] = false);
    let zeros: Vec<Cell> = others(allowed.clone(), width, ones.iter().copied()).collect();
    Box::new(Complement { zeros: chain(&zeros), allowed, width })
}

#[derive(Clone)]
struct Complement {
    zeros: Chain,
    allowed: Vec<bool>,
    width: usize,
}

impl Walk for Complement {
    fn round(&mut self, direction: Direction, rng: &mut Stream) {
        self.zeros.round(direction, rng);
    }

    fn list(&self, entries: &mut Vec<Entry>) {
        let zeros = self.zeros.entries().into_iter().map(|entry| entry.cell);
        entries.extend(others(self.allowed.clone(), self.width, zeros).map(Entry::one));
    }

    fn fork(&self) -> Box<dyn Walk> {
        Box::new(self.clone())
    }

    fn is_graph(&self) -> bool {
        self.zeros.is_graph()
    }

    fn has_rare_moves(&self) -> bool {
        self.zeros.has_rare_moves()
    }
}

fn others(mut allowed: Vec<bool>, width: usize, cells: impl Iterator<Item = Cell>) -> impl Iterator<Item = Cell> {
    cells.for_each(|[row, column]| allowed[row as usize * width + column as usize] = false);
    let all = (0..).flat_map(move |row| (0..width as u32).map(move |column| [row, column]));
    allowed.into_iter().zip(all).filter_map(|(kept, cell)| kept.then_some(cell))
}
