//! The order in which to fill the rows.

use std::cmp::Reverse;
use std::mem::replace;

use super::lines::{Lines, Margins, lists, pairs};

impl Margins {
    /// Whether most cells are forbidden, as in a tiling or a matching problem.
    pub fn is_narrow(&self) -> bool {
        2 * self.rows.forbidden_cells() > self.rows.len() * self.columns.len()
    }

    /// The same problem with its rows by descending sum, those that are `urgent` first.
    /// A narrow problem is swept breadth first instead, which keeps few columns half filled.
    pub fn ordered(&self, urgent: impl Fn(usize) -> bool) -> Self {
        let mut order: Vec<usize> = (0..self.rows.len()).collect();
        if self.is_narrow() {
            order.sort_by_key(|&row| Reverse(self.rows.forbidden[row].len()));
            order = self.breadth_first(&order);
        } else {
            order.sort_by_key(|&row| Reverse((urgent(row), self.rows.sums[row], self.rows.forbidden[row].len())));
        }
        let mut place = vec![0; order.len()];
        (0..).zip(&order).for_each(|(new, &old)| place[old] = new);
        let across = |column: u32| if self.symmetric { place[column as usize] } else { column };
        let cells = || pairs(&self.rows.forbidden).map(|[row, column]| [place[row as usize], across(column)]);
        let rows = Lines::new(order.iter().map(|&row| self.rows.sums[row]).collect(), cells());
        let sums = if self.symmetric { &rows.sums } else { &self.columns.sums };
        let columns = Lines::new(sums.clone(), cells().map(|[row, column]| [column, row]));
        Self { rows, columns, symmetric: self.symmetric }
    }

    fn breadth_first(&self, roots: &[usize]) -> Vec<usize> {
        let open = |row: usize| (0..self.columns.len() as u32).filter(move |&column| !self.rows.forbids(row, column));
        let mut reached_through = if self.symmetric {
            (0..self.rows.len() as u32).map(|vertex| vec![vertex]).collect()
        } else {
            lists(self.columns.len(), roots.iter().flat_map(|&row| open(row).map(move |column| [column, row as u32])))
        };
        let mut seen = vec![false; roots.len()];
        let mut order = Vec::new();
        let mut done = 0;
        for &root in roots {
            if !replace(&mut seen[root], true) {
                order.push(root);
            }
            while let Some(&row) = order.get(done) {
                let neighbours = open(row).flat_map(|column| std::mem::take(&mut reached_through[column as usize]));
                order.extend(neighbours.map(|next| next as usize).filter(|&next| !replace(&mut seen[next], true)));
                done += 1;
            }
        }
        order
    }
}
