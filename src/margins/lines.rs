//! The problems: a table is two families of lines that cross, and a graph is one family that crosses itself.

/// Rows, columns or vertices.
#[derive(Debug, Clone)]
pub struct Lines<Sum = u32> {
    pub sums: Vec<Sum>,
    /// For each line, the crossing lines that it may not meet, in ascending order.
    pub forbidden: Vec<Vec<u32>>,
}

impl Lines {
    pub fn total(&self) -> usize {
        self.sums.iter().map(|&sum| sum as usize).sum()
    }

    pub fn largest(&self) -> usize {
        self.sums.iter().max().map_or(0, |&sum| sum as usize)
    }
}

impl<Sum> Lines<Sum> {
    pub fn new(sums: Vec<Sum>, pairs: impl Iterator<Item = [u32; 2]>) -> Self {
        Self { forbidden: lists(sums.len(), pairs), sums }
    }

    pub fn len(&self) -> usize {
        self.sums.len()
    }

    pub fn is_empty(&self) -> bool {
        self.sums.is_empty()
    }

    pub fn forbidden_cells(&self) -> usize {
        self.forbidden.iter().map(Vec::len).sum()
    }

    pub fn forbids(&self, line: usize, crossing: u32) -> bool {
        self.forbidden[line].binary_search(&crossing).is_ok()
    }

    /// Among the crossing lines that are not forbidden, counting from 0.
    pub fn nth_allowed(&self, line: usize, n: u32) -> u32 {
        let bans = &self.forbidden[line];
        let (mut low, mut high) = (0, bans.len());
        while low < high {
            let middle = (low + high) / 2;
            (low, high) = if bans[middle] - middle as u32 <= n { (middle + 1, high) } else { (low, middle) };
        }
        n + low as u32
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
pub struct Margins<Sum = u32> {
    pub rows: Lines<Sum>,
    pub columns: Lines<Sum>,
    pub symmetric: bool,
}

impl<Sum: Clone> Margins<Sum> {
    pub fn table(rows: Vec<Sum>, columns: Vec<Sum>, forbidden: &[[u32; 2]]) -> Self {
        let rows = Lines::new(rows, forbidden.iter().copied());
        let columns = Lines::new(columns, forbidden.iter().map(|&[row, column]| [column, row]));
        Self { rows, columns, symmetric: false }
    }

    pub fn shape(&self) -> [usize; 2] {
        [self.rows.len(), self.columns.len()]
    }

    pub fn transposed(&self) -> Self {
        Self { rows: self.columns.clone(), columns: self.rows.clone(), symmetric: self.symmetric }
    }
}

impl Margins {
    pub fn graph(degrees: Vec<u32>, forbidden: &[[u32; 2]]) -> Self {
        let vertices = Lines::new(degrees, forbidden.iter().flat_map(|&[u, v]| [[u, v], [v, u]]));
        Self { rows: vertices.clone(), columns: vertices, symmetric: true }
    }

    /// The sums of a solution. A graph gives each edge, and each forbidden pair, once.
    pub fn of(shape: [usize; 2], symmetric: bool, ones: &[[u32; 2]], forbidden: &[[u32; 2]]) -> Self {
        let mut sums = shape.map(|lines| vec![0; lines]);
        for &[row, column] in ones {
            sums[0][row as usize] += 1;
            sums[usize::from(!symmetric)][column as usize] += 1;
        }
        let [rows, columns] = sums;
        if symmetric { Self::graph(rows, forbidden) } else { Self::table(rows, columns, forbidden) }
    }
}
