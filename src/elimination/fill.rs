//! The graph of variables that share a table, with the edges that eliminating each would add kept up to date.

use crate::meter::Meter;
use crate::stop::Stopped;

/// A vertex weighs this much for each bit of its variable, and an edge the product of its ends.
const WEIGHT_PER_BIT: f64 = 8.0;
/// Neighbours that are visited in one step.
const VISITS_PER_STEP: usize = 6;

#[derive(Clone, Default)]
pub struct Vertex {
    /// It may still list some that are gone.
    neighbours: Vec<u32>,
    pub size: usize,
    pub weight: i64,
    pub degree: usize,
    /// The weight of its neighbours.
    pub around: i64,
    /// The weight of the edges that are missing among its neighbours.
    pub fill: i64,
}

#[derive(Clone, Default)]
pub struct Graph {
    pub vertices: Vec<Vertex>,
    pub gone: Vec<bool>,
    marks: Vec<u32>,
    mark: u32,
}

impl Graph {
    /// `None` if the meter runs out.
    pub fn new<'a>(
        sizes: &[usize],
        scopes: impl Iterator<Item = &'a [u32]>,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Stopped> {
        let weight = |size: usize| (WEIGHT_PER_BIT * (size as f64).log2()).round().max(1.0) as i64;
        let vertices = sizes.iter().map(|&size| Vertex { size, weight: weight(size), ..Vertex::default() });
        let mut graph = Self::of(vertices.collect());
        for scope in scopes {
            if !meter.afford(scope.len() * scope.len())? {
                return Ok(None);
            }
            for &end in scope {
                graph.vertices[end as usize].neighbours.extend(scope.iter().filter(|&&other| other != end));
            }
        }
        for vertex in 0..sizes.len() {
            meter.stop.check()?;
            let mut neighbours = std::mem::take(&mut graph.vertices[vertex].neighbours);
            neighbours.sort_unstable();
            neighbours.dedup();
            let weights = neighbours.iter().map(|&other| graph.vertices[other as usize].weight);
            let (around, squares) = weights.fold((0, 0), |sums, weight| (sums.0 + weight, sums.1 + weight * weight));
            let own = &mut graph.vertices[vertex];
            (own.degree, own.around, own.fill) = (neighbours.len(), around, (around * around - squares) / 2);
            own.neighbours = neighbours;
        }
        Ok(graph.discount_triangles(meter)?.then_some(graph))
    }

    fn of(vertices: Vec<Vertex>) -> Self {
        Self { gone: vec![false; vertices.len()], marks: vec![0; vertices.len()], mark: 0, vertices }
    }

    /// Each triangle is met once, from its vertex of least degree, so that hubs cost little.
    fn discount_triangles(&mut self, meter: &mut Meter) -> Result<bool, Stopped> {
        let rank = |vertex: u32| (self.vertices[vertex as usize].degree, vertex);
        let above = |(own, vertex): (&Vertex, u32)| -> Vec<usize> {
            own.neighbours.iter().filter(|&&other| rank(other) > rank(vertex)).map(|&other| other as usize).collect()
        };
        let higher: Vec<_> = self.vertices.iter().zip(0..).map(above).collect();
        for (first, seconds) in higher.iter().enumerate() {
            let visits: usize = seconds.iter().map(|&second| higher[second].len() + VISITS_PER_STEP).sum();
            if !meter.afford(10 + visits / VISITS_PER_STEP)? {
                return Ok(false);
            }
            self.mark += 1;
            seconds.iter().for_each(|&second| self.marks[second] = self.mark);
            for &second in seconds {
                for &third in higher[second].iter().filter(|&&third| self.marks[third] == self.mark) {
                    let [a, b, c] = [first, second, third].map(|vertex| self.vertices[vertex].weight);
                    self.vertices[first].fill -= b * c;
                    self.vertices[second].fill -= a * c;
                    self.vertices[third].fill -= a * b;
                }
            }
        }
        Ok(true)
    }

    /// The vertices that are left, and their numbers here.
    pub fn remainder(mut self) -> (Self, Vec<u32>) {
        let names: Vec<u32> = (0..self.gone.len() as u32).filter(|&vertex| !self.gone[vertex as usize]).collect();
        names.iter().zip(0..).for_each(|(&name, place)| self.marks[name as usize] = place);
        let renamed = |&name: &u32| {
            let neighbours = self.neighbours(name as usize).map(|other| self.marks[other]).collect();
            Vertex { neighbours, ..self.vertices[name as usize] }
        };
        (Self::of(names.iter().map(renamed).collect()), names)
    }

    pub fn neighbours(&self, vertex: usize) -> impl Iterator<Item = usize> {
        self.vertices[vertex].neighbours.iter().map(|&other| other as usize).filter(|&other| !self.gone[other])
    }

    /// The joint states of a vertex and its neighbours.
    pub fn entries(&self, vertex: usize) -> f64 {
        self.neighbours(vertex).chain([vertex]).map(|each| self.vertices[each].size as f64).product()
    }

    /// Joins the neighbours of `vertex` and removes it. Lists, perhaps repeatedly, the others whose fill changed.
    pub fn eliminate(&mut self, vertex: usize, changed: &mut Vec<usize>, meter: &mut Meter) {
        let mut clique: Vec<usize> = self.neighbours(vertex).collect();
        clique.sort_by_key(|&member| std::cmp::Reverse(self.vertices[member].degree));
        let mut visits = 4 * clique.len();
        for (place, &first) in clique.iter().enumerate() {
            if self.vertices[vertex].fill == 0 {
                break;
            }
            self.mark += 1;
            let neighbours = &mut self.vertices[first].neighbours;
            neighbours.retain(|&other| !self.gone[other as usize]);
            neighbours.iter().for_each(|&other| self.marks[other as usize] = self.mark);
            visits += neighbours.len() + clique.len();
            for &second in &clique[place + 1..] {
                if self.marks[second] != self.mark {
                    visits += 2 * self.vertices[second].degree;
                    self.join(first, second, changed);
                }
            }
        }
        self.gone[vertex] = true;
        let Vertex { weight, around, .. } = std::mem::take(&mut self.vertices[vertex]);
        for &member in &clique {
            let own = &mut self.vertices[member];
            own.fill -= weight * (own.around - weight - (around - own.weight));
            own.around -= weight;
            own.degree -= 1;
        }
        changed.extend(clique);
        meter.spend(10 + visits / VISITS_PER_STEP);
    }

    /// The neighbours of `first` must be marked.
    fn join(&mut self, first: usize, second: usize, changed: &mut Vec<usize>) {
        let edge = self.vertices[first].weight * self.vertices[second].weight;
        let mut neighbours = std::mem::take(&mut self.vertices[second].neighbours);
        let mut common = 0;
        neighbours.retain(|&other| {
            let other = other as usize;
            if self.marks[other] == self.mark {
                common += self.vertices[other].weight;
                self.vertices[other].fill -= edge;
                changed.push(other);
            }
            !self.gone[other]
        });
        self.vertices[second].neighbours = neighbours;
        self.marks[second] = self.mark;
        for (end, other) in [(first, second), (second, first)] {
            let weight = self.vertices[other].weight;
            let own = &mut self.vertices[end];
            own.fill += weight * (own.around - common);
            own.around += weight;
            own.degree += 1;
            own.neighbours.push(other as u32);
        }
    }
}
