//! The counts of components that were met before.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::number::Number;
use crate::memory;

/// A full cache is emptied. These keep it to about half a gigabyte, the index included.
const MOST_BYTES: usize = 350 << 20;
const BYTES_PER_ENTRY: usize = 52;
const HEADER_BYTES: usize = 12;

/// Records lie end to end in one allocation, so that millions of them are dropped at once.
pub struct Cache {
    /// Where the record for a key's hash starts. Keys are compared in full, so a collision only costs a miss.
    index: FxHashMap<u64, u32>,
    /// The lengths of the key and of the count, the node of the trace, the key, the count.
    records: Vec<u8>,
    /// The bytes of the records that were dropped when it was full.
    emptied: u64,
    most_bytes: usize,
}

impl Default for Cache {
    fn default() -> Self {
        Self { index: FxHashMap::default(), records: Vec::new(), emptied: 0, most_bytes: memory::cap(MOST_BYTES) }
    }
}

impl Cache {
    pub fn get<N: Number>(&self, key: &[u8]) -> Option<(N, u32)> {
        let (stored, count, node) = self.record(*self.index.get(&FxBuildHasher.hash_one(key))? as usize);
        (stored == key).then(|| (N::read(count), node))
    }

    /// A point to come back to.
    pub fn mark(&self) -> u64 {
        self.emptied + self.records.len() as u64
    }

    pub fn forget_since(&mut self, mark: u64) {
        let first = mark.saturating_sub(self.emptied) as usize;
        let mut start = first;
        while start < self.records.len() {
            let (key, count, _) = self.record(start);
            let hash = FxBuildHasher.hash_one(key);
            start += HEADER_BYTES + key.len() + count.len();
            self.index.remove(&hash);
        }
        self.records.truncate(first);
    }

    fn record(&self, start: usize) -> (&[u8], &[u8], u32) {
        let (header, body) = self.records[start..].split_at(HEADER_BYTES);
        let [key_length, count_length, node] = [0, 1, 2].map(|word| u32::from_le_bytes(header.as_chunks().0[word]));
        let (key, rest) = body.split_at(key_length as usize);
        (key, &rest[..count_length as usize], node)
    }

    pub fn insert(&mut self, key: &[u8], count: &impl Number, node: u32) {
        if self.records.len() > self.most_bytes || self.index.len() * BYTES_PER_ENTRY > self.most_bytes {
            self.emptied = self.mark();
            self.index.clear();
            self.records.clear();
        }
        let start = self.records.len();
        self.index.insert(FxBuildHasher.hash_one(key), start as u32);
        self.records.extend([key.len() as u32, 0, node].map(u32::to_le_bytes).as_flattened());
        self.records.extend(key);
        count.write(&mut self.records);
        let count_length = (self.records.len() - start - HEADER_BYTES - key.len()) as u32;
        self.records[start + 4..][..4].copy_from_slice(&count_length.to_le_bytes());
    }
}

/// Appends increasing numbers to a key as their gaps, seven bits to a byte, and then a 0, which no gap is.
pub fn encode(numbers: impl Iterator<Item = u32>, key: &mut Vec<u8>) {
    let mut previous = 0;
    for number in numbers {
        let mut gap = number + 1 - previous;
        previous = number + 1;
        while gap >= 0x80 {
            key.push(gap as u8 | 0x80);
            gap >>= 7;
        }
        key.push(gap as u8);
    }
    key.push(0);
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;

    use super::*;

    #[test]
    fn forgets_just_what_came_after_a_mark_even_if_it_was_emptied_since() {
        for (most_bytes, earlier) in [(1 << 20, 10), (12 * BYTES_PER_ENTRY, 0)] {
            let mut cache = Cache { most_bytes, ..Cache::default() };
            let held = |cache: &Cache| (0..20).filter(|&key| cache.get::<BigInt>(&[key]).is_some()).count();
            (0..10).for_each(|key| cache.insert(&[key], &BigInt::from(key), 0));
            let mark = cache.mark();
            (10..20).for_each(|key| cache.insert(&[key], &BigInt::from(key), 0));
            assert!(held(&cache) > earlier);
            cache.forget_since(mark);
            assert_eq!(held(&cache), earlier);
        }
    }
}
