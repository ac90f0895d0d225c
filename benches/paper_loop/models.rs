//! The paper's three Gibbs samplers. Each updates the violation as it goes, and never recomputes it.

use rand::RngExt;
use rand::rngs::SmallRng;
use rand::seq::{IndexedRandom, SliceRandom, index};
use statrs::function::factorial::ln_binomial;

#[derive(Clone)]
pub struct Point {
    pub cells: Vec<bool>,
    /// Each row's or vertex's sum less its target.
    excess: Vec<i64>,
    /// Each clause's true literals.
    trues: Vec<u16>,
    pub violation: i64,
}

pub trait Model {
    fn log_space(&self) -> f64;
    fn draw(&self, rng: &mut SmallRng) -> Point;
    /// Returns the updates made.
    fn sweep(&self, point: &mut Point, level: i64, rng: &mut SmallRng) -> usize;
}

pub struct Formula {
    clauses: usize,
    /// For each variable, the clauses that it makes true by being false, and by being true.
    uses: Vec<[Vec<u32>; 2]>,
}

impl Formula {
    pub fn new(numbers: &[i64]) -> Self {
        let mut formula = Self { clauses: 0, uses: vec![Default::default(); numbers[0] as usize] };
        for &literal in &numbers[1..] {
            match literal.unsigned_abs() as usize {
                0 => formula.clauses += 1,
                variable => formula.uses[variable - 1][usize::from(literal > 0)].push(formula.clauses as u32),
            }
        }
        formula
    }

    fn offer_flip(&self, point: &mut Point, variable: usize, level: i64) {
        let (uses, value) = (&self.uses[variable], usize::from(point.cells[variable]));
        let (losing, gaining, trues) = (&uses[value], &uses[1 - value], &mut point.trues[..]);
        let with = |clauses: &[u32], count| clauses.iter().filter(|&&clause| trues[clause as usize] == count).count();
        let violation = point.violation + with(losing, 1) as i64 - with(gaining, 0) as i64;
        if violation <= level {
            losing.iter().for_each(|&clause| trues[clause as usize] -= 1);
            gaining.iter().for_each(|&clause| trues[clause as usize] += 1);
            point.cells[variable] ^= true;
            point.violation = violation;
        }
    }
}

impl Model for Formula {
    fn log_space(&self) -> f64 {
        self.uses.len() as f64 * std::f64::consts::LN_2
    }

    fn draw(&self, rng: &mut SmallRng) -> Point {
        let cells: Vec<bool> = self.uses.iter().map(|_| rng.random()).collect();
        let mut trues = vec![0; self.clauses];
        for (uses, &value) in self.uses.iter().zip(&cells) {
            uses[usize::from(value)].iter().for_each(|&clause| trues[clause as usize] += 1);
        }
        let violation = trues.iter().filter(|&&count| count == 0).count() as i64;
        Point { cells, excess: Vec::new(), trues, violation }
    }

    fn sweep(&self, point: &mut Point, level: i64, rng: &mut SmallRng) -> usize {
        // The coins come first and 64 at a time, which spares half of the checks, and a branch on each coin.
        for first in (0..self.uses.len()).step_by(64) {
            let mut coins = rng.random::<u64>() >> (first + 64).saturating_sub(self.uses.len());
            while coins != 0 {
                self.offer_flip(point, first + coins.trailing_zeros() as usize, level);
                coins &= coins - 1;
            }
        }
        self.uses.len()
    }
}

impl Point {
    fn empty(cells: usize, targets: &[i64]) -> Self {
        Self {
            cells: vec![false; cells],
            excess: targets.iter().map(|t| -t).collect(),
            trues: Vec::new(),
            violation: targets.iter().sum(),
        }
    }

    /// The change in the distance from the targets if `step` were added to these lines.
    fn change(&self, lines: &[usize], step: i64) -> i64 {
        lines.iter().map(|&line| (self.excess[line] + step).abs() - self.excess[line].abs()).sum()
    }

    fn turn_over(&mut self, cell: usize, lines: &[usize]) {
        let step = if self.cells[cell] { -1 } else { 1 };
        self.violation += self.change(lines, step);
        self.cells[cell] ^= true;
        lines.iter().for_each(|&line| self.excess[line] += step);
    }

    /// Takes out each 1 of the cells from `first` on, and puts it in a place chosen uniformly among those allowed.
    fn reseat<const N: usize>(&mut self, first: usize, lines: &[[usize; N]], level: i64, rng: &mut SmallRng) -> usize {
        let mut ones: Vec<usize> = (0..lines.len()).filter(|&place| self.cells[first + place]).collect();
        // An order that followed the state would bias the chain.
        ones.shuffle(rng);
        let mut allowed = vec![0; lines.len()];
        for &from in &ones {
            self.turn_over(first + from, &lines[from]);
            let (slack, mut found) = (level - self.violation, 0);
            for (to, (lines, taken)) in lines.iter().zip(&self.cells[first..]).enumerate() {
                allowed[found] = to;
                let change: i64 = lines.iter().map(|&line| if self.excess[line] < 0 { -1 } else { 1 }).sum();
                found += usize::from(!taken & (change <= slack));
            }
            let to = *allowed[..found].choose(rng).expect("the old place is allowed");
            self.turn_over(first + to, &lines[to]);
        }
        ones.len()
    }
}

pub struct Table {
    rows: Vec<i64>,
    columns: Vec<i64>,
    lines: Vec<[usize; 1]>,
}

impl Table {
    pub fn new(numbers: &[i64]) -> Self {
        let (rows, columns) = numbers[1..].split_at(numbers[0] as usize);
        Self { rows: rows.to_vec(), columns: columns.to_vec(), lines: (0..rows.len()).map(|row| [row]).collect() }
    }
}

impl Model for Table {
    fn log_space(&self) -> f64 {
        self.columns.iter().map(|&ones| ln_binomial(self.rows.len() as u64, ones as u64)).sum()
    }

    fn draw(&self, rng: &mut SmallRng) -> Point {
        let height = self.rows.len();
        let mut point = Point::empty(height * self.columns.len(), &self.rows);
        for (column, &ones) in self.columns.iter().enumerate() {
            index::sample(rng, height, ones as usize)
                .iter()
                .for_each(|row| point.turn_over(column * height + row, &[row]));
        }
        point
    }

    fn sweep(&self, point: &mut Point, level: i64, rng: &mut SmallRng) -> usize {
        (0..self.columns.len()).map(|column| point.reseat(column * self.rows.len(), &self.lines, level, rng)).sum()
    }
}

pub struct Graph {
    degrees: Vec<i64>,
    pairs: Vec<[usize; 2]>,
    edges: usize,
}

impl Graph {
    pub fn new(degrees: Vec<i64>) -> Self {
        let pairs = (0..degrees.len()).flat_map(|u| (0..u).map(move |v| [u, v])).collect();
        Self { edges: degrees.iter().sum::<i64>() as usize / 2, degrees, pairs }
    }
}

impl Model for Graph {
    fn log_space(&self) -> f64 {
        ln_binomial(self.pairs.len() as u64, self.edges as u64)
    }

    fn draw(&self, rng: &mut SmallRng) -> Point {
        let mut point = Point::empty(self.pairs.len(), &self.degrees);
        index::sample(rng, self.pairs.len(), self.edges)
            .iter()
            .for_each(|pair| point.turn_over(pair, &self.pairs[pair]));
        point
    }

    fn sweep(&self, point: &mut Point, level: i64, rng: &mut SmallRng) -> usize {
        point.reseat(0, &self.pairs, level, rng)
    }
}
