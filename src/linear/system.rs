//! Integer points of a box under two-sided linear constraints.

use num_traits::{Euclid, PrimInt, Signed};

/// A coefficient. In a row `index` names its variable, and in a column its row.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Entry {
    pub index: usize,
    pub coefficient: i128,
}

/// `lower ≤ entries·x ≤ upper`. The entries name distinct variables, and none is zero.
#[derive(Debug, Clone)]
pub struct Row {
    pub entries: Vec<Entry>,
    pub lower: i128,
    pub upper: i128,
}

/// Integer x with 0 ≤ x ≤ spans that satisfy every row. Sums over the box stay below 2^100, and spans below 2^62.
#[derive(Debug, Clone)]
pub struct System {
    pub rows: Vec<Row>,
    pub columns: Vec<Vec<Entry>>,
    pub spans: Vec<i64>,
}

impl Row {
    /// The least and the greatest sum over the box.
    pub fn reach(&self, spans: &[i64]) -> (i128, i128) {
        let ends = self.entries.iter().map(|entry| entry.coefficient * i128::from(spans[entry.index]));
        ends.fold((0, 0), |(least, most), end| (least + end.min(0), most + end.max(0)))
    }

    pub fn sum(&self, point: &[i64]) -> i128 {
        self.entries.iter().map(|entry| entry.coefficient * i128::from(point[entry.index])).sum()
    }
}

impl System {
    /// Variables that can only be zero leave the rows, and limits that the box cannot reach are drawn in to it.
    pub fn new(mut rows: Vec<Row>, spans: Vec<i64>) -> Self {
        let mut columns = vec![Vec::new(); spans.len()];
        for (index, row) in rows.iter_mut().enumerate() {
            row.entries.retain(|entry| spans[entry.index] > 0);
            let (least, most) = row.reach(&spans);
            (row.lower, row.upper) = (row.lower.max(least), row.upper.min(most));
            for entry in &row.entries {
                columns[entry.index].push(Entry { index, coefficient: entry.coefficient });
            }
        }
        Self { rows, columns, spans }
    }

    pub fn variables(&self) -> usize {
        self.spans.len()
    }
}

/// The first and last integer t with `low ≤ step × t ≤ high`. The step is not zero.
#[inline]
pub fn steps_within<T: PrimInt + Signed + Euclid>(step: T, low: T, high: T) -> (T, T) {
    let (step, low, high) = if step.is_negative() { (-step, -high, -low) } else { (step, low, high) };
    if step.is_one() { (low, high) } else { (-(-low).div_euclid(&step), high.div_euclid(&step)) }
}
