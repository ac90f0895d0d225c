//! A block: `LANES` chains that make the same moves.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

use crate::bits::{Coins, Isa, LANES, Plane, planes, transpose, width_of};
use crate::kernels::{Kernel, STRETCH, Shape, Start, Stretch};
use crate::stop::{Stop, Stopped};
use crate::streams::Key;

/// A kernel, and what its blocks have in common.
pub struct Chains {
    kernel: Box<dyn Kernel>,
    pub shape: Shape,
    pub isa: Isa,
}

impl Chains {
    pub fn new(kernel: Box<dyn Kernel>, isa: Isa) -> Self {
        Self { shape: kernel.shape(), kernel, isa }
    }

    /// The planes in use: the state, then the slack.
    pub fn used_planes(&self) -> usize {
        self.shape.planes + width_of(self.shape.max_violation)
    }

    /// The leading planes that the moves change one at a time, in turn. It may be none.
    pub fn planes_in_turn(&self) -> usize {
        if self.kernel.moves_in_turn() { self.shape.planes } else { 0 }
    }

    /// The 64-bit words of one chain.
    pub fn tiles(&self) -> usize {
        self.used_planes().div_ceil(64)
    }

    /// A block of all-zero planes.
    pub fn blank(&self, level: u64, key: Key) -> Block<'_> {
        let mut seeds = key.rng();
        Block {
            chains: self,
            planes: vec![Plane::ZERO; self.tiles() * 64],
            level,
            position: 0,
            in_order: false,
            is_brisk: false,
            coins: Coins::new(&mut seeds, self.isa),
            rng: Xoshiro256PlusPlus::from_rng(&mut seeds),
            masks: [Plane::ZERO; STRETCH],
        }
    }

    /// Independent uniform draws from the whole space.
    pub fn start(&self, key: Key, stop: &Stop) -> Block<'_> {
        let mut block = self.blank(self.shape.max_violation, key);
        block.redraw(stop);
        block
    }

    /// Copies of chains that were at `level`. `word(lane, tile)` gives each 64 bits of each.
    pub fn gather(&self, level: u64, key: Key, word: impl Fn(usize, usize) -> u64) -> Block<'_> {
        let mut block = self.blank(level, key);
        for (index, tile) in block.planes.as_chunks_mut::<64>().0.iter_mut().enumerate() {
            for lane in 0..LANES {
                tile[lane % 64].0[lane / 64] = word(lane, index);
            }
        }
        transpose(&mut block.planes, self.isa);
        block
    }
}

pub struct Block<'a> {
    chains: &'a Chains,
    pub planes: Vec<Plane>,
    level: u64,
    position: u64,
    /// See `Stretch::in_order`.
    pub in_order: bool,
    /// Whether to take 7/8 of the allowed moves. That steadies a time average, but parts copies of a state more slowly.
    pub is_brisk: bool,
    coins: Coins,
    pub rng: Xoshiro256PlusPlus,
    masks: [Plane; STRETCH],
}

impl Block<'_> {
    pub fn slack(&self) -> &[Plane] {
        &self.planes[self.chains.shape.planes..self.chains.used_planes()]
    }

    pub fn violations(&self) -> Vec<u64> {
        planes::values(self.slack(), self.chains.isa).into_iter().map(|slack| self.level - slack).collect()
    }

    /// Replaces every chain by a uniform draw from the whole space.
    pub fn redraw(&mut self, stop: &Stop) {
        let (state, slack) = self.planes[..self.chains.used_planes()].split_at_mut(self.chains.shape.planes);
        self.level = self.chains.shape.max_violation;
        state.fill(Plane::ZERO);
        planes::fill(slack, self.level);
        self.chains.kernel.start(Start { state, slack, coins: &mut self.coins, rng: &mut self.rng, stop });
    }

    /// Moves down to a level that every chain is already in.
    pub fn lower(&mut self, level: u64) {
        let slack = &mut self.planes[self.chains.shape.planes..self.chains.used_planes()];
        planes::subtract_constant(slack, self.level - level);
        self.level = level;
    }

    /// Makes up to `STRETCH` moves, and gives the lanes that had `drop` to spare after each.
    pub fn stretch(&mut self, moves: usize, drop: u64) -> &[Plane] {
        let masks = &mut self.masks[..moves];
        // Taking 3/4 of the allowed moves mixes faster than the paper's 1/2, and taking all can be periodic.
        if self.is_brisk {
            self.coins.fill_seven_eighths(masks)
        } else {
            self.coins.fill_three_quarters(masks)
        }
        let (state, slack) = self.planes[..self.chains.used_planes()].split_at_mut(self.chains.shape.planes);
        self.chains.kernel.advance(Stretch {
            isa: self.chains.isa,
            state,
            slack,
            level: self.level,
            drop,
            position: self.position,
            in_order: self.in_order,
            masks,
            coins: &mut self.coins,
            rng: &mut self.rng,
        });
        self.position += moves as u64;
        &self.masks[..moves]
    }

    pub fn walk(&mut self, moves: u64, stop: &Stop) -> Result<(), Stopped> {
        for made in (0..moves).step_by(STRETCH) {
            stop.check()?;
            self.stretch(STRETCH.min((moves - made) as usize), 0);
        }
        Ok(())
    }

    pub fn rows(&self) -> Rows {
        Rows::of(self.planes.clone(), self.chains.isa)
    }

    pub fn decode(&self, lane: usize, coordinates: &mut [i64]) {
        self.chains.kernel.decode(&self.planes[..self.chains.shape.planes], lane, coordinates);
    }
}

/// A block transposed, so that one chain's bits can be read together.
pub struct Rows(Vec<Plane>);

impl Rows {
    pub fn of(mut planes: Vec<Plane>, isa: Isa) -> Self {
        transpose(&mut planes, isa);
        Self(planes)
    }

    #[inline]
    pub fn word(&self, lane: usize, tile: usize) -> u64 {
        self.0[tile * 64 + lane % 64].0[lane / 64]
    }

    /// A hash of a chain's first `cells` bits. Among 2^24 states, two collide once in 100,000 times.
    pub fn fingerprint(&self, lane: usize, cells: usize) -> u64 {
        (0..cells.div_ceil(64)).fold(0x9E37_79B9_7F4A_7C15, |hash, tile| {
            let unused = (64 * (tile + 1)).saturating_sub(cells);
            // SplitMix64's finaliser, which is one to one.
            let mixed = hash ^ self.word(lane, tile) << unused;
            let mixed = (mixed ^ mixed >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
            let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
            mixed ^ mixed >> 31
        })
    }
}
