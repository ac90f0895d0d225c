//! A whole plane in registers. Propagation takes all the lanes at once, so that its trail is the same for any word.

use std::ops::{BitAnd, BitOr, Not};

use crate::bits::{LANES, Plane, Word};

/// Only the first `W::PARTS` words are used.
#[derive(Clone, Copy)]
pub struct Lanes<W>([W; LANES / 64]);

// Index loops unroll reliably. Iterator adapters are not always inlined into a `target_feature` function.
#[allow(clippy::needless_range_loop)]
impl<W: Word> Lanes<W> {
    #[inline(always)]
    pub fn none() -> Self {
        Self([W::zero(); LANES / 64])
    }

    #[inline(always)]
    pub fn of(plane: &Plane) -> Self {
        let mut lanes = Self::none();
        for part in 0..W::PARTS {
            lanes.0[part] = W::load(plane, part);
        }
        lanes
    }

    #[inline(always)]
    pub fn plane(self) -> Plane {
        let mut plane = Plane::ZERO;
        for part in 0..W::PARTS {
            self.0[part].store(&mut plane, part);
        }
        plane
    }

    #[inline(always)]
    pub fn any(self) -> bool {
        let mut all = self.0[0];
        for part in 1..W::PARTS {
            all = all | self.0[part];
        }
        all.any()
    }
}

macro_rules! wordwise {
    ($($name:ident $method:ident),*) => {$(
        impl<W: Word> $name for Lanes<W> {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for part in 0..W::PARTS {
                    self.0[part] = self.0[part].$method(other.0[part]);
                }
                self
            }
        }
    )*};
}

wordwise!(BitAnd bitand, BitOr bitor);

impl<W: Word> Not for Lanes<W> {
    type Output = Self;

    #[inline(always)]
    fn not(mut self) -> Self {
        for part in 0..W::PARTS {
            self.0[part] = !self.0[part];
        }
        self
    }
}
