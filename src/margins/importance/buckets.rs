//! The columns that still need ones, by how many.

const ABSENT: u32 = u32::MAX;

pub struct Buckets {
    pub left: Vec<u32>,
    members: Vec<Vec<u32>>,
    places: Vec<u32>,
    /// A bit for each bucket that has members.
    occupied: Vec<u64>,
}

impl Buckets {
    pub fn new(columns: usize, largest_sum: usize) -> Self {
        Self {
            left: vec![0; columns],
            members: vec![Vec::new(); largest_sum + 1],
            places: vec![ABSENT; columns],
            occupied: vec![0; largest_sum / 64 + 1],
        }
    }

    pub fn reset(&mut self, sums: &[u32]) {
        self.left.copy_from_slice(sums);
        self.members.iter_mut().for_each(Vec::clear);
        self.places.fill(ABSENT);
        self.occupied.fill(0);
        (0..sums.len() as u32).for_each(|column| self.insert(column));
    }

    #[inline]
    pub fn insert(&mut self, column: u32) {
        let sum = self.left[column as usize] as usize;
        if sum > 0 {
            self.places[column as usize] = self.members[sum].len() as u32;
            self.members[sum].push(column);
            self.occupied[sum / 64] |= 1 << (sum % 64);
        }
    }

    /// Whether the column was there.
    #[inline]
    pub fn remove(&mut self, column: u32) -> bool {
        let place = std::mem::replace(&mut self.places[column as usize], ABSENT);
        if place != ABSENT {
            let sum = self.left[column as usize] as usize;
            let bucket = &mut self.members[sum];
            bucket.swap_remove(place as usize);
            if let Some(&moved) = bucket.get(place as usize) {
                self.places[moved as usize] = place;
            }
            self.occupied[sum / 64] ^= u64::from(bucket.is_empty()) << (sum % 64);
        }
        place != ABSENT
    }

    pub fn members(&self, sum: u32) -> &[u32] {
        &self.members[sum as usize]
    }

    /// Visits each sum that occurs, the largest first, with its number of columns.
    #[inline]
    pub fn for_each(&self, mut visit: impl FnMut(u32, u32)) {
        for (index, mut word) in self.occupied.iter().copied().enumerate().rev() {
            while word != 0 {
                let sum = 64 * index as u32 + word.ilog2();
                visit(sum, self.members(sum).len() as u32);
                word ^= 1 << word.ilog2();
            }
        }
    }

    pub fn largest(&self) -> u32 {
        self.occupied.iter().rposition(|&word| word != 0).map_or(0, |i| 64 * i as u32 + self.occupied[i].ilog2())
    }
}
