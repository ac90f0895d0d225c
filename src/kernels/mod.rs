//! The moves. Each keeps the uniform distribution, or the weighted one, on the states whose violation is at most a level.

pub mod linear;
pub mod sat;
pub mod swap;

use rand::rngs::Xoshiro256PlusPlus;

use crate::bits::{Coins, Isa, Plane};
use crate::stop::Stop;

/// The most moves in one [`Stretch`].
pub const STRETCH: usize = 64;

/// A space of known size, a violation that is zero exactly on the solutions, and a move.
///
/// A block of chains is a slice of planes. The population code copies lanes of it without looking inside.
pub trait Kernel: Send + Sync {
    fn shape(&self) -> Shape;

    /// Draws every lane uniformly from the space.
    fn start(&self, start: Start<'_>);

    fn advance(&self, stretch: Stretch<'_>);

    /// Whether the move at each position changes no plane but that position's, counted round and round the state.
    fn moves_in_turn(&self) -> bool {
        false
    }

    /// Writes a lane's coordinates, which come zeroed: a value for each variable, or each entry of the matrix.
    fn decode(&self, state: &[Plane], lane: usize, coordinates: &mut [i64]);
}

#[derive(Debug, Clone, Copy)]
pub struct Shape {
    /// The planes of a state.
    pub planes: usize,
    /// The leading planes, which tell states apart. The rest are sums that follow from them.
    pub cells: usize,
    pub coordinates: usize,
    /// Below 2^62.
    pub max_violation: u64,
    /// The natural logarithm of the size of the space.
    pub log_space: f64,
    /// The moves that visit each variable or cell about once.
    pub sweep: u64,
    /// The moves of one step of the paper's sampler, when `Stretch::in_order` is set.
    pub full_sweep: u64,
}

/// A block that is to be drawn afresh.
pub struct Start<'a> {
    /// It comes zeroed.
    pub state: &'a mut [Plane],
    /// It comes holding `max_violation`, and each lane's violation is to be taken from it.
    pub slack: &'a mut [Plane],
    pub coins: &'a mut Coins,
    pub rng: &'a mut Xoshiro256PlusPlus,
    /// After a stop, the block may be left unfinished.
    pub stop: &'a Stop,
}

/// Up to [`STRETCH`] moves for one block of chains.
pub struct Stretch<'a> {
    pub isa: Isa,
    pub state: &'a mut [Plane],
    /// The level less the violation. It is never negative, and its top plane is always zero.
    pub slack: &'a mut [Plane],
    /// It never rises in the life of a chain.
    pub level: u64,
    /// The slack that puts a lane in the next level. At most `level`.
    pub drop: u64,
    /// The moves made so far on this level.
    pub position: u64,
    /// Whether to offer every move in turn, where the kernel would choose them at random.
    pub in_order: bool,
    /// One for each move. It comes with the lanes that may move, and leaves with those then in the next level.
    pub masks: &'a mut [Plane],
    pub coins: &'a mut Coins,
    /// For choices that must not depend on the state.
    pub rng: &'a mut Xoshiro256PlusPlus,
}

/// Evaluates `$body` with the constant `$name` set to the first of `$widths` that is at least `$needed`.
macro_rules! with_width {
    ($needed:expr, [$($widths:literal),*], $name:ident => $body:expr) => {
        match $needed {
            $(needed if needed <= $widths => {
                const $name: usize = $widths;
                $body
            })*
            needed => unreachable!("the limits rule out a counter of {needed} bits"),
        }
    };
}
pub(crate) use with_width;

#[cfg(test)]
pub(crate) mod oracle;
