//! The right-hand sides of the Gale–Ryser and Erdős–Gallai conditions, as the rows are used up.

/// How many ones the remaining rows can put into any `j` columns: Σ min(row, j).
#[derive(Debug, Clone)]
pub struct Supply(Vec<i64>);

impl Supply {
    pub fn new(rows: &[u32]) -> Self {
        let mut supply = Self(vec![0; rows.iter().max().map_or(1, |&sum| sum as usize + 1)]);
        let mut reaching = vec![0; supply.0.len()];
        rows.iter().for_each(|&sum| reaching[sum as usize] += 1);
        let mut longer = rows.len() as i64;
        for j in 1..supply.0.len() {
            longer -= reaching[j - 1];
            supply.0[j] = supply.0[j - 1] + longer;
        }
        supply
    }

    pub fn remove(&mut self, row: u32) {
        (0..).zip(&mut self.0).for_each(|(j, ones)| *ones -= j.min(i64::from(row)));
        while self.0.len() > 1 && self.0[self.0.len() - 1] == self.0[self.0.len() - 2] {
            self.0.pop();
        }
    }

    #[inline]
    pub fn for_columns(&self, j: usize) -> i64 {
        self.0[j.min(self.0.len() - 1)]
    }
}

/// How many edge ends `j` vertices can take from each other and from `others`, given as (degree, how many).
pub fn edge_ends_for(j: usize, others: impl Iterator<Item = (u32, u32)>) -> i64 {
    let j = j as i64;
    j * (j - 1) + others.map(|(degree, count)| j.min(degree.into()) * i64::from(count)).sum::<i64>()
}
