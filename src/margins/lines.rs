//! The problems: a table is two families of lines that cross, and a graph is one family that crosses itself.

/// Rows, columns or vertices.
#[derive(Debug, Clone)]
pub struct Lines {
    pub sums: Vec<u32>,
    /// For each line, the crossing lines that it may not meet, in ascending order.
    pub forbidden: Vec<Vec<u32>>,
}

impl Lines {
    pub fn new(sums: Vec<u32>, pairs: impl Iterator<Item = [u32; 2]>) -> Self {
        Self { forbidden: lists(sums.len(), pairs), sums }
    }

    pub fn len(&self) -> usize {
        self.sums.len()
    }

    pub fn is_empty(&self) -> bool {
        self.sums.is_empty()
    }

    pub fn total(&self) -> usize {
        self.sums.iter().map(|&sum| sum as usize).sum()
    }

    pub fn largest(&self) -> usize {
        self.sums.iter().max().map_or(0, |&sum| sum as usize)
    }

    pub fn forbidden_cells(&self) -> usize {
        self.forbidden.iter().map(Vec::len).sum()
    }

    pub fn forbids(&self, line: usize, crossing: u32) -> bool {
        self.forbidden[line].binary_search(&crossing).is_ok()
    }
}

/// For each first member, the second members in ascending order.
pub fn lists(len: usize, pairs: impl Iterator<Item = [u32; 2]>) -> Vec<Vec<u32>> {
    let mut lists = vec![Vec::new(); len];
    pairs.for_each(|[line, crossing]| lists[line as usize].push(crossing));
    lists.iter_mut().for_each(|list| list.sort_unstable());
    lists
}

/// The inverse of [`lists`].
pub fn pairs(lists: &[Vec<u32>]) -> impl Iterator<Item = [u32; 2]> {
    (0..).zip(lists).flat_map(|(line, list)| list.iter().map(move |&crossing| [line, crossing]))
}

/// A table, or a graph as its adjacency matrix. A graph's diagonal is empty without being listed as forbidden.
#[derive(Debug, Clone)]
pub struct Margins {
    pub rows: Lines,
    pub columns: Lines,
    pub symmetric: bool,
}

impl Margins {
    pub fn table(rows: Vec<u32>, columns: Vec<u32>, forbidden: &[[u32; 2]]) -> Self {
        let rows = Lines::new(rows, forbidden.iter().copied());
        let columns = Lines::new(columns, forbidden.iter().map(|&[row, column]| [column, row]));
        Self { rows, columns, symmetric: false }
    }

    pub fn graph(degrees: Vec<u32>, forbidden: &[[u32; 2]]) -> Self {
        let vertices = Lines::new(degrees, forbidden.iter().flat_map(|&[u, v]| [[u, v], [v, u]]));
        Self { rows: vertices.clone(), columns: vertices, symmetric: true }
    }

    pub fn transposed(&self) -> Self {
        Self { rows: self.columns.clone(), columns: self.rows.clone(), symmetric: self.symmetric }
    }
}
