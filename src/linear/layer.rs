//! The distinct states after some variables, each with the number of ways to reach it.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::limbs;

const VACANT: u32 = u32::MAX;

/// A hash table over flat arrays: keys and counts have a width known only at run time, and are too many to box.
pub struct Layer {
    key_words: usize,
    pub limbs: usize,
    keys: Vec<u128>,
    counts: Vec<u64>,
    slots: Vec<u32>,
}

impl Layer {
    pub fn new(key_words: usize, limbs: usize, expected: usize) -> Self {
        let slots = vec![VACANT; (2 * expected + 2).next_power_of_two()];
        Self { key_words, limbs, keys: Vec::new(), counts: Vec::new(), slots }
    }

    pub fn len(&self) -> usize {
        self.keys.len() / self.key_words
    }

    pub fn bytes(&self) -> usize {
        16 * self.keys.capacity() + 8 * self.counts.capacity() + 4 * self.slots.len()
    }

    pub fn key(&self, state: usize) -> &[u128] {
        &self.keys[state * self.key_words..][..self.key_words]
    }

    pub fn count(&self, state: usize) -> &[u64] {
        &self.counts[state * self.limbs..][..self.limbs]
    }

    pub fn count_mut(&mut self, state: usize) -> &mut [u64] {
        &mut self.counts[state * self.limbs..][..self.limbs]
    }

    /// Enough bits for the sum of the counts.
    pub fn total_bits(&self) -> usize {
        let widest = self.counts.chunks_exact(self.limbs).map(limbs::bits).max().unwrap_or(0);
        widest + limbs::bits(&[self.len() as u64])
    }

    /// The state with this key, which starts with a count of zero if it is new.
    #[inline]
    pub fn state(&mut self, key: &[u128]) -> usize {
        let slot = self.slot(key);
        if self.slots[slot] != VACANT {
            return self.slots[slot] as usize;
        }
        let state = self.len();
        self.slots[slot] = state as u32;
        self.keys.extend_from_slice(key);
        self.counts.resize(self.counts.len() + self.limbs, 0);
        if 2 * state >= self.slots.len() {
            self.grow();
        }
        state
    }

    #[inline]
    fn slot(&self, key: &[u128]) -> usize {
        let hash = key.iter().fold(0, |hash: u64, word| FxBuildHasher.hash_one((hash, word)));
        let mask = self.slots.len() - 1;
        let mut slot = hash as usize & mask;
        while self.slots[slot] != VACANT && self.key(self.slots[slot] as usize).iter().ne(key) {
            slot = (slot + 1) & mask;
        }
        slot
    }

    fn grow(&mut self) {
        self.slots = vec![VACANT; 2 * self.slots.len()];
        for state in 0..self.len() {
            let slot = self.slot(self.key(state));
            self.slots[slot] = state as u32;
        }
    }
}
