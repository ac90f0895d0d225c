//! The rows under simplification, and which of them each variable is in.

use rustc_hash::FxHashMap;

use crate::linear::model::{Constraint, Interval, Term};
use crate::linear::whole::Whole;

const LONGEST_SCANNED: usize = 32;
const ROWS_AHEAD: usize = 64;

/// Callers may change a row's limits, and its factors to others that are not zero. All else goes through here.
pub struct Matrix {
    /// A row that was removed has no terms and no limits.
    pub rows: Vec<Constraint>,
    /// May also list rows that the variable has left, and a row twice.
    listed: Vec<Vec<u32>>,
    uses: Vec<u32>,
    /// Where each variable stands in the long rows that have been searched.
    places: FxHashMap<usize, FxHashMap<usize, usize>>,
}

impl Matrix {
    pub fn new(rows: Vec<Constraint>, variables: usize) -> Self {
        let mut uses = vec![0; variables];
        rows.iter().flat_map(|row| &row.terms).for_each(|term| uses[term.variable] += 1);
        let mut listed: Vec<_> = uses.iter().map(|&uses| Vec::with_capacity(uses as usize)).collect();
        for (index, row) in rows.iter().enumerate() {
            row.terms.iter().for_each(|term| listed[term.variable].push(index as u32));
        }
        Self { rows, listed, uses, places: FxHashMap::default() }
    }

    /// Now and then, loads what the next rows will need of their variables. Short rows would otherwise wait for
    /// memory one after another.
    #[inline]
    pub fn read_ahead(&self, row: usize, load: impl Fn(usize) -> bool) {
        if row.is_multiple_of(ROWS_AHEAD) {
            let terms = self.rows[row..].iter().take(ROWS_AHEAD).flat_map(|row| &row.terms).take(8 * ROWS_AHEAD);
            std::hint::black_box(terms.fold(false, |loaded, term| loaded ^ load(term.variable)));
        }
    }

    /// How many rows the variable is in.
    pub fn uses(&self, variable: usize) -> usize {
        self.uses[variable] as usize
    }

    /// The variable's rows, and perhaps some more.
    pub fn rows_near(&self, variable: usize) -> impl Iterator<Item = usize> {
        self.listed[variable].iter().map(|&row| row as usize)
    }

    pub fn rows_of(&mut self, variable: usize) -> Vec<usize> {
        let mut rows = std::mem::take(&mut self.listed[variable]);
        rows.sort_unstable();
        rows.dedup();
        rows.retain(|&row| self.place(row as usize, variable).is_some());
        self.listed[variable] = rows;
        self.rows_near(variable).collect()
    }

    pub fn factor(&mut self, row: usize, variable: usize) -> Whole {
        self.place(row, variable).map_or(Whole::ZERO, |place| self.rows[row].terms[place].factor.clone())
    }

    /// Adds amount × variable to the row.
    pub fn add(&mut self, row: usize, variable: usize, amount: Whole) {
        let found = self.place(row, variable);
        let (terms, places) = (&mut self.rows[row].terms, self.places.get_mut(&row));
        let Some(place) = found else {
            places.map(|places| places.insert(variable, terms.len()));
            terms.push(Term { variable, factor: amount });
            self.listed[variable].push(row as u32);
            self.uses[variable] += 1;
            return;
        };
        terms[place].factor += &amount;
        if terms[place].factor.is_zero() {
            terms.swap_remove(place);
            self.uses[variable] -= 1;
            if let Some(places) = places {
                places.remove(&variable);
                places.extend(terms.get(place).map(|moved| (moved.variable, place)));
            }
        }
    }

    /// Moves the variables that have one value left into the row's limits. Says whether there were any.
    pub fn drop_fixed(&mut self, row: usize, bounds: &[Interval]) -> bool {
        let Constraint { terms, limits } = &mut self.rows[row];
        let length = terms.len();
        terms.retain(|term| {
            let Some(value) = bounds[term.variable].only_value() else { return true };
            *limits = limits.shifted(&-&(value * &term.factor));
            self.uses[term.variable] -= 1;
            false
        });
        if terms.len() < length {
            self.places.remove(&row);
        }
        terms.len() < length
    }

    pub fn remove(&mut self, row: usize) -> Constraint {
        self.places.remove(&row);
        self.rows[row].terms.iter().for_each(|term| self.uses[term.variable] -= 1);
        std::mem::take(&mut self.rows[row])
    }

    fn place(&mut self, row: usize, variable: usize) -> Option<usize> {
        let mut variables = self.rows[row].terms.iter().map(|term| term.variable);
        if variables.len() <= LONGEST_SCANNED {
            return variables.position(|other| other == variable);
        }
        self.places.entry(row).or_insert_with(|| variables.zip(0..).collect()).get(&variable).copied()
    }
}
