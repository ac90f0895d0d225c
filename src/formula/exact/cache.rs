//! The counts of components that were met before.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::number::Number;
use crate::memory;

/// A full cache is emptied. These keep it to about half a gigabyte, the index included.
const MOST_BYTES: usize = 350 << 20;
const BYTES_PER_ENTRY: usize = 52;

/// Records lie end to end in one allocation, so that millions of them are dropped at once.
pub struct Cache {
    /// Where the record for a key's hash starts. Keys are compared in full, so a collision only costs a miss.
    index: FxHashMap<u64, u32>,
    /// The lengths of the key and of the count, the node of the trace, the key, the count.
    records: Vec<u8>,
    most_bytes: usize,
}

impl Default for Cache {
    fn default() -> Self {
        Self { index: FxHashMap::default(), records: Vec::new(), most_bytes: memory::cap(MOST_BYTES) }
    }
}

impl Cache {
    pub fn get<N: Number>(&self, key: &[u8]) -> Option<(N, u32)> {
        let record = &self.records[*self.index.get(&FxBuildHasher.hash_one(key))? as usize..];
        let (header, body) = record.split_at(12);
        let [key_length, count_length, node] = [0, 1, 2].map(|word| u32::from_le_bytes(header.as_chunks().0[word]));
        let (stored, count) = body.split_at(key_length as usize);
        (stored == key).then(|| (N::read(&count[..count_length as usize]), node))
    }

    pub fn insert(&mut self, key: &[u8], count: &impl Number, node: u32) {
        if self.records.len() > self.most_bytes || self.index.len() * BYTES_PER_ENTRY > self.most_bytes {
            self.index.clear();
            self.records.clear();
        }
        let start = self.records.len();
        self.index.insert(FxBuildHasher.hash_one(key), start as u32);
        self.records.extend([key.len() as u32, 0, node].map(u32::to_le_bytes).as_flattened());
        self.records.extend(key);
        count.write(&mut self.records);
        let count_length = (self.records.len() - start - 12 - key.len()) as u32;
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
