//! A number for each lane. The loops are plain, so that the compiler fits them to the instruction set, and they add in
//! a fixed order, so that every instruction set gives the same bits.
#![allow(clippy::needless_range_loop)]

use crate::bits::{LANES, Plane, ROW, spread};

const STRIDE: usize = 4 * ROW;

#[derive(Clone)]
#[repr(align(64))]
pub struct PerLane<T>(pub [T; LANES]);

pub type Masses = PerLane<f32>;

impl Masses {
    pub const ONES: Self = Self([1.0; LANES]);

    /// The sum, and the sum of squares.
    #[inline(always)]
    pub fn sums(&self) -> (f64, f64) {
        let (mut sums, mut squares) = ([0.0; STRIDE], [0.0; STRIDE]);
        for row in self.0.as_chunks::<STRIDE>().0 {
            for lane in 0..STRIDE {
                sums[lane] += row[lane];
                squares[lane] += row[lane] * row[lane];
            }
        }
        (folded(sums), folded(squares))
    }

    #[inline(always)]
    pub fn sum_in(&self, lanes: &Plane) -> f64 {
        let mut sums = [0.0; ROW];
        for (index, row) in self.0.as_chunks::<ROW>().0.iter().enumerate() {
            let masks = spread(lanes.0[index / 8], index % 8);
            for lane in 0..ROW {
                sums[lane] += f32::from_bits(row[lane].to_bits() & masks[lane] as u32);
            }
        }
        folded(sums)
    }
}

#[inline(always)]
fn folded<const N: usize>(mut terms: [f32; N]) -> f64 {
    let mut half = N / 2;
    while half > 0 {
        for place in 0..half {
            terms[place] += terms[place + half];
        }
        half /= 2;
    }
    terms[0].into()
}
