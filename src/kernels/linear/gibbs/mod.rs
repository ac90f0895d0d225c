//! The kernel for any bounds: a move draws uniformly from the level's points on a lattice line.

mod directions;
mod line;
mod number;

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use self::directions::directions;
use self::line::{Coordinate, Line, Workspace};
use self::number::{Field, Number, Tile, vector};
use super::scale::{Scale, scales};
use super::turn::turn;
use crate::bits::{Coins, Isa, Job, LANES, Plane, Word, transpose};
use crate::kernels::{Kernel, Shape, Start, Stretch};
use crate::linear::System;
use crate::stop::{Stop, Stopped};

/// Whether every number stays exact as a float, and a float's 52 random bits are plenty for every span.
pub fn fits_floats(system: &System) -> bool {
    let scales = scales(system, system.rows.iter());
    let reaches = system.rows.iter().map(|row| row.reach(&system.spans));
    let total: i128 = reaches.zip(&scales).map(|((least, most), scale)| scale.penalty(most - least)).sum();
    total < 1 << 48 && scales.iter().all(|scale| scale.down == 0) && system.spans.iter().all(|&span| span < 1 << 28)
}

/// The state is whole tiles of fields: the variables, then the rows' sums.
pub struct Gibbs<T> {
    coordinates: Vec<Coordinate<T>>,
    /// Each variable's own line, then those that combine several.
    lines: Vec<Line<T>>,
    /// The sums when every variable is zero.
    origin: Vec<T>,
    shape: Shape,
}

/// Packs fields for numbers up to these sizes into tiles from `first_tile`, and gives the next tile too.
fn pack<T: Number>(largest: impl Iterator<Item = i128>, first_tile: usize) -> (Vec<Field>, usize) {
    let (mut tile, mut shift) = (first_tile, 0);
    let place = |largest: i128| {
        let width = largest.max(1).ilog2() + 1;
        if shift + width > 64 * T::TILES as u32 {
            (tile, shift) = (tile + T::TILES, 0);
        }
        shift += width;
        Field { tile, shift: shift - width, width }
    };
    (largest.map(place).collect(), tile + T::TILES)
}

impl<T: Number> Gibbs<T> {
    pub fn new(system: &System, stop: &Stop) -> Result<Self, Stopped> {
        let variables = system.variables();
        let reaches: Vec<_> = system.rows.iter().map(|row| row.reach(&system.spans)).collect();
        let (cells, cell_tiles) = pack::<T>(system.spans.iter().map(|&span| span.into()), 0);
        let (sums, tiles) = pack::<T>(reaches.iter().map(|(least, most)| most - least), cell_tiles);
        let coordinate = |field, lower, upper, scale: Option<Scale>| Coordinate {
            field,
            lower: T::new(lower),
            upper: T::new(upper),
            scale,
        };
        let mut coordinates: Vec<_> = cells
            .into_iter()
            .zip(&system.spans)
            .map(|(field, &span)| coordinate(field, 0, span.into(), None))
            .collect();
        let mut max_violation = 0;
        for (index, scale) in scales(system, system.rows.iter()).into_iter().enumerate() {
            let (row, (least, most)) = (&system.rows[index], reaches[index]);
            coordinates.push(coordinate(sums[index], row.lower - least, row.upper - least, Some(scale)));
            max_violation += scale.penalty((row.lower - least).max(most - row.upper)) as u64;
        }
        let as_line = |direction: Vec<_>| direction.into_iter().map(|(at, change)| (at, T::new(change))).collect();
        let lines: Vec<Line<T>> = directions(system, stop)?.into_iter().map(as_line).collect();
        let sweep = if lines.len() > variables { 2 * variables } else { variables } as u64;
        let shape = Shape {
            planes: 64 * tiles,
            cells: 64 * cell_tiles,
            coordinates: variables,
            max_violation,
            log_space: system.spans.iter().map(|&span| (span as f64).ln_1p()).sum(),
            sweep,
            full_sweep: sweep,
        };
        Ok(Self { coordinates, lines, origin: reaches.iter().map(|(least, _)| T::new(-least)).collect(), shape })
    }

    /// The turns after the variables' own are for combinations, drawn at random.
    fn line_for(&self, turn: usize, rng: &mut Xoshiro256PlusPlus) -> &Line<T> {
        let variables = self.shape.coordinates;
        &self.lines[if turn < variables { turn } else { rng.random_range(variables..self.lines.len()) }]
    }
}

impl<T: Number> Kernel for Gibbs<T> {
    fn shape(&self) -> Shape {
        self.shape
    }

    fn start(&self, Start { state, slack, rng, .. }: Start<'_>) {
        let (tiles, isa) = (state.as_chunks_mut().0, Isa::best());
        let (variables, sums) = self.coordinates.split_at(self.shape.coordinates);
        for (sum, &origin) in sums.iter().zip(&self.origin) {
            T::add_to(tiles, sum.field, &[T::ONE; LANES], origin);
        }
        for (variable, line) in variables.iter().zip(&self.lines) {
            let values = std::array::from_fn(|_| T::uniform(T::ZERO, variable.upper, rng.random()));
            line.iter().for_each(|&(at, change)| T::add_to(tiles, self.coordinates[at].field, &values, change));
        }
        let (mut left, mut values) = ([T::new(self.shape.max_violation.into()); LANES], [T::ZERO; LANES]);
        for (sum, scale) in sums.iter().filter_map(|sum| Some((sum, sum.scale?))) {
            T::read(tiles, sum.field, &mut values);
            left.iter_mut().zip(values).for_each(|(left, value)| *left = *left - sum.penalty(value, scale));
        }
        transpose(state, isa);
        store_slack(&left, slack, isa);
    }

    fn advance(&self, stretch: Stretch<'_>) {
        let Stretch { isa, state, slack, drop, position, in_order, masks, rng, .. } = stretch;
        let lines: Vec<_> = (position..)
            .take(masks.len())
            .map(|position| self.line_for(turn(self.shape.sweep as usize, position, in_order, rng), rng))
            .collect();
        let mut touched: Vec<_> =
            lines.iter().copied().flatten().map(|&(at, _)| self.coordinates[at].field.tile).collect();
        touched.sort_unstable();
        touched.dedup();
        let flip = |state: &mut [Plane]| {
            touched.iter().for_each(|tile| transpose(&mut state[64 * tile..][..64 * T::TILES], isa))
        };
        let mut workspace = Workspace::new(Coins::new(rng, isa));
        load_slack(slack, &mut workspace.slack, isa);
        flip(state);
        let (tiles, drop) = (state.as_chunks_mut().0, T::new(drop.into()));
        isa.run(&mut Redraws { kernel: self, lines: &lines, tiles, workspace: &mut workspace, drop, masks, rng });
        flip(state);
        store_slack(&workspace.slack, slack, isa);
    }

    fn decode(&self, state: &[Plane], lane: usize, coordinates: &mut [i64]) {
        for (value, Coordinate { field, .. }) in coordinates.iter_mut().zip(&self.coordinates) {
            let planes = &state[64 * field.tile + field.shift as usize..][..field.width as usize];
            *value = planes.iter().rev().fold(0, |high, plane| 2 * high + i64::from(plane.get(lane)));
        }
    }
}

fn slack_field(planes: &[Plane]) -> Field {
    Field { tile: 0, shift: 0, width: planes.len() as u32 }
}

fn load_slack<T: Number>(planes: &[Plane], values: &mut [T; LANES], isa: Isa) {
    let mut tiles = [[Plane::ZERO; 64]; 2];
    tiles[0][..planes.len()].copy_from_slice(planes);
    transpose(&mut tiles[0], isa);
    T::read(&tiles, slack_field(planes), values);
}

fn store_slack<T: Number>(values: &[T; LANES], planes: &mut [Plane], isa: Isa) {
    let mut tiles = [[Plane::ZERO; 64]; 2];
    T::add_to(&mut tiles, slack_field(planes), values, T::ONE);
    transpose(&mut tiles[0], isa);
    planes.copy_from_slice(&tiles[0][..planes.len()]);
}

/// A draw can return the point that it left, so no lane needs to sit a move out, and the masks are only written.
struct Redraws<'a, T> {
    kernel: &'a Gibbs<T>,
    lines: &'a [&'a Line<T>],
    tiles: &'a mut [Tile],
    workspace: &'a mut Workspace<T>,
    drop: T,
    masks: &'a mut [Plane],
    rng: &'a mut Xoshiro256PlusPlus,
}

impl<T: Number> Job for Redraws<'_, T> {
    /// Uses the instruction set but not its word, and so does all the lanes as the first part.
    #[inline(always)]
    fn run<W: Word>(&mut self, part: usize) {
        if part > 0 {
            return;
        }
        let (mut rng, drop) = (self.rng.clone(), self.drop);
        for (line, mask) in self.lines.iter().zip(self.masks.iter_mut()) {
            self.workspace.redraw(self.tiles, &self.kernel.coordinates, line, &mut rng);
            *mask = Plane::ZERO;
            for (bit, slacks) in self.workspace.slack.as_chunks::<{ LANES / 64 }>().0.iter().enumerate() {
                mask.0 = vector(|limb| mask.0[limb] | u64::from(slacks[limb] >= drop) << bit);
            }
        }
        *self.rng = rng;
    }
}
