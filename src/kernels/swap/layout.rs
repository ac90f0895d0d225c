//! Lays a table or a graph out as cells, lines and groups.

use std::ops::Range;

use statrs::function::factorial::ln_binomial;

use crate::bits::width_of;

pub(super) const NONE: u32 = u32::MAX;
/// On the low levels, where the time goes, this lets the counters' width be a constant.
pub(super) const LEAST_EXCESS_WIDTH: usize = 6;

#[derive(Debug, Clone, Copy)]
pub(super) struct Cell {
    /// The second is `NONE` in a table.
    pub lines: [u32; 2],
    pub coordinate: u32,
}

impl Cell {
    pub fn lines(&self) -> impl Iterator<Item = usize> {
        self.lines.into_iter().filter(|&line| line != NONE).map(|line| line as usize)
    }
}

/// Cells of which a fixed number are set in every state: a column, or all the pairs of a graph.
pub(super) struct Pool {
    pub cells: Range<usize>,
    pub ones: u64,
}

/// A cell as a member of a group, with the line in which it differs from the other members.
#[derive(Debug, Clone, Copy)]
pub(super) struct Member {
    pub cell: u32,
    pub line: u32,
}

/// The kernel of column swaps and of edge swaps.
///
/// A group is a column, or the pairs at one vertex. Swapping two of its members moves one unit between two lines.
/// The state is a plane for each cell, then `excess_width` planes for each line's sum less its target.
pub struct Swap {
    pub(super) cells: Vec<Cell>,
    pub(super) pools: Vec<Pool>,
    pub(super) targets: Vec<u64>,
    /// Those with two members or more.
    pub(super) groups: Vec<Vec<Member>>,
    /// The cell of each group on each line, or `NONE`.
    pub(super) crossing: Vec<u32>,
    pub(super) excess_width: usize,
    pub(super) coordinates: usize,
    pub(super) is_graph: bool,
}

fn allowed_matrix(rows: usize, columns: usize, forbidden: &[[usize; 2]]) -> Vec<bool> {
    let mut allowed = vec![true; rows * columns];
    forbidden.iter().for_each(|&[row, column]| allowed[row * columns + column] = false);
    allowed
}

impl Swap {
    /// Tables with feasible margins. Coordinates run through the table row by row.
    pub fn table(rows: &[u64], columns: &[u64], forbidden: &[[usize; 2]]) -> Self {
        let allowed = allowed_matrix(rows.len(), columns.len(), forbidden);
        let by_column = Self::oriented(rows, columns, &allowed, [columns.len(), 1]);
        let by_row = Self::oriented(columns, rows, &allowed, [1, columns.len()]);
        // The smaller space is the shorter way down.
        if by_row.log_space() < by_column.log_space() - 1e-6 { by_row } else { by_column }
    }

    pub(super) fn log_space(&self) -> f64 {
        self.pools.iter().map(|pool| ln_binomial(pool.cells.len() as u64, pool.ones)).sum()
    }

    fn oriented(targets: &[u64], fixed: &[u64], allowed: &[bool], strides: [usize; 2]) -> Self {
        let (mut cells, mut pools, mut groups) = (Vec::new(), Vec::new(), Vec::new());
        for (pool, &ones) in fixed.iter().enumerate() {
            let (first, mut group) = (cells.len(), Vec::new());
            for line in 0..targets.len() {
                let coordinate = line * strides[0] + pool * strides[1];
                if allowed[coordinate] {
                    group.push(Member { cell: cells.len() as u32, line: line as u32 });
                    cells.push(Cell { lines: [line as u32, NONE], coordinate: coordinate as u32 });
                }
            }
            pools.push(Pool { cells: first..cells.len(), ones });
            groups.push(group);
        }
        Self::assemble(cells, pools, targets, groups, allowed.len(), false)
    }

    /// Graphs with an even degree sum, and forbidden pairs u < v. Coordinates are the adjacency matrix, of which
    /// only the upper triangle is set.
    pub fn graph(degrees: &[u64], forbidden: &[[usize; 2]]) -> Self {
        let n = degrees.len();
        let allowed = allowed_matrix(n, n, forbidden);
        let (mut cells, mut groups) = (Vec::new(), vec![Vec::new(); n]);
        for (u, v) in (0..n).flat_map(|u| (u + 1..n).map(move |v| (u, v))).filter(|&(u, v)| allowed[u * n + v]) {
            groups[u].push(Member { cell: cells.len() as u32, line: v as u32 });
            groups[v].push(Member { cell: cells.len() as u32, line: u as u32 });
            cells.push(Cell { lines: [u as u32, v as u32], coordinate: (u * n + v) as u32 });
        }
        let pools = vec![Pool { cells: 0..cells.len(), ones: degrees.iter().sum::<u64>() / 2 }];
        Self::assemble(cells, pools, degrees, groups, n * n, true)
    }

    fn assemble(
        cells: Vec<Cell>,
        pools: Vec<Pool>,
        targets: &[u64],
        mut groups: Vec<Vec<Member>>,
        coordinates: usize,
        is_graph: bool,
    ) -> Self {
        let longest_line = targets.iter().copied().fold(groups.len() as u64, u64::max);
        groups.retain(|group| group.len() >= 2);
        let mut crossing = vec![NONE; groups.len() * targets.len()];
        for (group, members) in groups.iter().enumerate() {
            members.iter().for_each(|member| crossing[group * targets.len() + member.line as usize] = member.cell);
        }
        let (targets, excess_width) = (targets.to_vec(), width_of(longest_line).max(LEAST_EXCESS_WIDTH));
        Self { cells, pools, targets, groups, crossing, excess_width, coordinates, is_graph }
    }
}
