//! Redraws every chain of a block along one direction.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use super::number::{Field, LIMBS, Lanes, Number, Tile, vector};
use crate::bits::{Coins, LANES, Plane};
use crate::kernels::linear::scale::Scale;

/// A variable, or a row's sum above its least.
#[derive(Debug, Clone, Copy)]
pub struct Coordinate<T> {
    pub field: Field,
    pub lower: T,
    pub upper: T,
    /// None for a variable, whose limits cannot be passed at any price.
    pub scale: Option<Scale>,
}

/// The coordinates that a step changes, and by how much.
pub type Line<T> = Vec<(usize, T)>;

impl<T: Number> Coordinate<T> {
    #[inline(always)]
    pub fn penalty(&self, value: T, scale: Scale) -> T {
        (self.lower - value).at_least(value - self.upper).penalty(scale)
    }
}

/// Room for a move's numbers, one of each for each lane.
pub struct Workspace<T> {
    pub slack: Lanes<T>,
    /// What the penalties of the line's rows may add up to.
    budget: Lanes<T>,
    first: Lanes<T>,
    last: Lanes<T>,
    steps: Lanes<T>,
    values: Vec<Lanes<T>>,
    coins: Coins,
    random: Tile,
}

// Index loops over whole arrays are the ones that vectorise.
#[allow(clippy::needless_range_loop)]
impl<T: Number> Workspace<T> {
    pub fn new(coins: Coins) -> Self {
        let zero = [T::ZERO; LANES];
        Self {
            slack: zero,
            budget: zero,
            first: zero,
            last: zero,
            steps: zero,
            values: Vec::new(),
            coins,
            random: [Plane::ZERO; 64],
        }
    }

    /// The violation is convex along a line, so the level meets it in an interval. A draw from a bracket round the
    /// interval either lies in it, and is uniform there, or cuts the bracket short (Neal, Slice sampling, 2003).
    /// The move stays reversible where rounded penalties leave gaps, since all points of a line get one bracket.
    #[inline(always)]
    pub fn redraw(
        &mut self,
        tiles: &mut [Tile],
        coordinates: &[Coordinate<T>],
        line: &Line<T>,
        rng: &mut Xoshiro256PlusPlus,
    ) {
        self.load(tiles, coordinates, line);
        self.bracket(coordinates, line);
        self.coins.fill_fair(&mut self.random);
        let (firsts, lasts) = (self.first.as_chunks::<LIMBS>().0, self.last.as_chunks::<LIMBS>().0);
        for (row, steps) in self.steps.as_chunks_mut().0.iter_mut().enumerate() {
            *steps = vector(|limb| T::uniform(firsts[row][limb], lasts[row][limb], self.random[row].0[limb]));
        }
        self.slack = self.budget;
        for (&(at, change), values) in line.iter().zip(&self.values) {
            if let coordinate @ Coordinate { scale: Some(scale), .. } = coordinates[at] {
                for lane in 0..LANES {
                    let penalty = coordinate.penalty(values[lane] + self.steps[lane] * change, scale);
                    self.slack[lane] = self.slack[lane] - penalty;
                }
            }
        }
        // Passes over a list of the refused lanes have no branch to mispredict.
        let (mut refused, mut count) = ([0; LANES], 0);
        for lane in 0..LANES {
            refused[count % LANES] = lane as u16;
            count += usize::from(self.slack[lane] < T::ZERO);
        }
        while count > 0 {
            for place in 0..std::mem::take(&mut count) {
                let lane = usize::from(refused[place]) % LANES;
                self.draw_again(lane, coordinates, line, rng);
                refused[count] = lane as u16;
                count += usize::from(self.slack[lane] < T::ZERO);
            }
        }
        for &(at, change) in line {
            T::add_to(tiles, coordinates[at].field, &self.steps, change);
        }
    }

    #[inline(always)]
    fn load(&mut self, tiles: &[Tile], coordinates: &[Coordinate<T>], line: &Line<T>) {
        if self.values.len() < line.len() {
            self.values.resize(line.len(), [T::ZERO; LANES]);
        }
        self.budget = self.slack;
        for (&(at, _), values) in line.iter().zip(&mut self.values) {
            let coordinate = coordinates[at];
            T::read(tiles, coordinate.field, values);
            if let Some(scale) = coordinate.scale {
                for lane in 0..LANES {
                    self.budget[lane] = self.budget[lane] + coordinate.penalty(values[lane], scale);
                }
            }
        }
    }

    /// The steps that stay in the box, and at which no row alone spends more than the budget.
    #[inline(always)]
    fn bracket(&mut self, coordinates: &[Coordinate<T>], line: &Line<T>) {
        let far = T::new(1 << 62);
        (self.first, self.last) = ([-far; LANES], [far; LANES]);
        for (&(at, change), values) in line.iter().zip(&self.values) {
            let Coordinate { lower, upper, scale, .. } = coordinates[at];
            let (sign, lower, upper) =
                if change > T::ZERO { (T::ONE, lower, upper) } else { (-T::ONE, -upper, -lower) };
            let size = sign * change;
            for lane in 0..LANES {
                let give = if let Some(scale) = scale { self.budget[lane].affords(scale) } else { T::ZERO };
                let (mut back, mut ahead) = (sign * values[lane] - lower + give, upper - sign * values[lane] + give);
                if size != T::ONE {
                    (back, ahead) = (back.over(size), ahead.over(size));
                }
                self.first[lane] = self.first[lane].at_least(-back);
                self.last[lane] = self.last[lane].at_most(ahead);
            }
        }
    }

    #[inline(always)]
    fn draw_again(&mut self, lane: usize, coordinates: &[Coordinate<T>], line: &Line<T>, rng: &mut Xoshiro256PlusPlus) {
        let refused = self.steps[lane];
        self.first[lane] = if refused < T::ZERO { refused + T::ONE } else { self.first[lane] };
        self.last[lane] = if refused > T::ZERO { refused - T::ONE } else { self.last[lane] };
        let (step, mut slack) = (T::uniform(self.first[lane], self.last[lane], rng.random()), self.budget[lane]);
        for (&(at, change), values) in line.iter().zip(&self.values) {
            if let Some(scale) = coordinates[at].scale {
                slack = slack - coordinates[at].penalty(values[lane] + step * change, scale);
            }
        }
        (self.steps[lane], self.slack[lane]) = (step, slack);
    }
}
