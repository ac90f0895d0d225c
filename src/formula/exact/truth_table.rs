//! Counts a small component by striking each clause's falsifying rows out of its truth table.

use crate::formula::clauses::Literal;

pub const MOST_VARIABLES: usize = 14;
/// The rows of a word in which each of the first six variables is true.
const COLUMNS: [u64; 6] = [
    0xAAAA_AAAA_AAAA_AAAA,
    0xCCCC_CCCC_CCCC_CCCC,
    0xF0F0_F0F0_F0F0_F0F0,
    0xFF00_FF00_FF00_FF00,
    0xFFFF_0000_FFFF_0000,
    0xFFFF_FFFF_0000_0000,
];

/// A bit for each assignment. The variables after the sixth choose the word.
#[derive(Default)]
pub struct TruthTable(Vec<u64>);

impl TruthTable {
    pub fn reset(&mut self, variables: usize) {
        self.0.clear();
        self.0.resize(1 << variables.saturating_sub(6), u64::MAX >> (64 - (1 << variables.min(6))));
    }

    /// Returns how many words that touched.
    #[inline]
    pub fn impose(&mut self, clause: impl Iterator<Item = Literal>) -> usize {
        let (mut kept, mut falsifying, mut unnamed) = (0, 0, self.0.len() - 1);
        for literal in clause {
            if let Some(&column) = COLUMNS.get(literal.variable()) {
                kept |= if literal.value() { column } else { !column };
            } else {
                unnamed ^= 1 << (literal.variable() - 6);
                falsifying |= usize::from(!literal.value()) << (literal.variable() - 6);
            }
        }
        let mut subset = unnamed;
        loop {
            self.0[falsifying | subset] &= kept;
            if subset == 0 {
                return 1 << unnamed.count_ones();
            }
            subset = (subset - 1) & unnamed;
        }
    }

    pub fn count(&self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }
}
