//! What giving a value to each variable in turn does to the partial sums of the open rows.

use super::system::{System, steps_within};

/// The first and the last of a run of values.
pub type Values = (i64, i64);

/// Where a row's partial sum lies in a key. Rows that are not open hold zero.
#[derive(Clone, Copy, Default)]
struct Field {
    word: usize,
    shift: u32,
    mask: u128,
}

/// A variable's part in a row. Partial sums are measured from their least, so that they fit unsigned fields.
struct Link {
    field: Field,
    coefficient: i128,
    /// What the value 0 adds.
    base: i128,
    /// The new partial sums from which the row can still be met.
    viable: (i128, i128),
    /// Those from which it is met whatever follows. All are stored as the first, so that their states merge.
    safe: (i128, i128),
    closes: bool,
}

pub struct Stage {
    pub variable: usize,
    pub span: i64,
    links: Vec<Link>,
}

/// The stages in this order, and the words of a key.
pub fn stages(system: &System, order: &[usize]) -> (Vec<Stage>, usize) {
    let reaches: Vec<_> = system.rows.iter().map(|row| row.reach(&system.spans)).collect();
    let mut to_come: Vec<i128> = reaches.iter().map(|(least, most)| most - least).collect();
    let mut left: Vec<usize> = system.rows.iter().map(|row| row.entries.len()).collect();
    let mut fields = vec![Field::default(); system.rows.len()];
    let mut layout = Layout { free: vec![Vec::new(); 128], next: Field::default() };
    let mut stages = Vec::new();
    for &variable in order {
        let span = system.spans[variable];
        let mut links = Vec::new();
        for entry in &system.columns[variable] {
            let (index, end) = (entry.index, entry.coefficient * i128::from(span));
            let row = &system.rows[index];
            let (lower, upper) = (row.lower - reaches[index].0, row.upper - reaches[index].0);
            if left[index] == row.entries.len() {
                // Without an upper limit, every sum past the lower one is safe.
                fields[index] = layout.take(if upper == to_come[index] { lower } else { upper });
            }
            left[index] -= 1;
            to_come[index] -= end.abs();
            links.push(Link {
                field: fields[index],
                coefficient: entry.coefficient,
                base: -end.min(0),
                viable: (lower - to_come[index], upper),
                safe: (lower, upper - to_come[index]),
                closes: left[index] == 0,
            });
        }
        links.iter().filter(|link| link.closes).for_each(|link| layout.give_back(link.field));
        stages.push(Stage { variable, span, links });
    }
    (stages, layout.next.word + 1)
}

/// Hands out fields, and reuses those of closed rows.
struct Layout {
    free: Vec<Vec<Field>>,
    next: Field,
}

impl Layout {
    fn take(&mut self, largest: i128) -> Field {
        let width = largest.max(1).ilog2() + 1;
        self.free[width as usize].pop().unwrap_or_else(|| {
            if self.next.shift + width > u128::BITS {
                self.next = Field { word: self.next.word + 1, ..Field::default() };
            }
            let field = Field { mask: (1 << width) - 1, ..self.next };
            self.next.shift += width;
            field
        })
    }

    fn give_back(&mut self, field: Field) {
        self.free[field.mask.count_ones() as usize].push(field);
    }
}

impl Link {
    #[inline]
    fn sum(&self, key: &[u128]) -> i128 {
        (key[self.field.word] >> self.field.shift & self.field.mask) as i128 + self.base
    }
}

impl Stage {
    pub fn rows(&self) -> usize {
        self.links.len()
    }

    /// The values that leave every row viable, and those that leave every row safe.
    #[inline]
    pub fn values(&self, key: &[u128]) -> (Values, Values) {
        if self.span == 1 {
            // For two values, trying is quicker than dividing.
            return ((0, 1), (1, 0));
        }
        let within = |limits: fn(&Link) -> (i128, i128)| {
            let span = i128::from(self.span);
            let (first, last) = self.links.iter().fold((0, span), |(first, last), link| {
                let ((low, high), sum) = (limits(link), link.sum(key));
                let steps = steps_within(link.coefficient, low - sum, high - sum);
                (first.max(steps.0), last.min(steps.1))
            });
            (first.min(span + 1) as i64, last.max(-1) as i64)
        };
        (within(|link| link.viable), within(|link| link.safe))
    }

    /// Gives the variable its value in `key`. False, with the key spoilt, if some row can no longer be met.
    #[inline]
    pub fn assign(&self, key: &mut [u128], value: i64) -> bool {
        self.links.iter().all(|link| {
            let sum = link.sum(key) + link.coefficient * i128::from(value);
            let is_safe = (link.safe.0..=link.safe.1).contains(&sum);
            let stored = if is_safe { link.safe.0 } else { sum } as u128;
            let Field { word, shift, mask } = link.field;
            key[word] = key[word] & !(mask << shift) | if link.closes { 0 } else { stored << shift };
            (link.viable.0..=link.viable.1).contains(&sum)
        })
    }
}
