//! A table as the list of its cells that are not zero.

pub type Cell = [u32; 2];

/// A graph's edges come once each, with the lower end as the row.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Entry {
    pub cell: Cell,
    pub count: u64,
}

impl Entry {
    pub fn one(cell: Cell) -> Self {
        Self { cell, count: 1 }
    }

    pub fn transposed(self) -> Self {
        Self { cell: [self.cell[1], self.cell[0]], ..self }
    }
}

/// By row and then by column, in linear time.
pub fn sort_entries(entries: &mut Vec<Entry>) {
    let mut sorted = entries.clone();
    for side in [1, 0] {
        let mut places = vec![0; entries.iter().map(|entry| entry.cell[side] as usize + 1).max().unwrap_or(0)];
        entries.iter().for_each(|entry| places[entry.cell[side] as usize] += 1);
        places.iter_mut().fold(0, |start, place| start + std::mem::replace(place, start));
        for &entry in &*entries {
            let place = &mut places[entry.cell[side] as usize];
            sorted[*place] = entry;
            *place += 1;
        }
        std::mem::swap(entries, &mut sorted);
    }
}
