//! A row's factor in the estimate of the tables that remain, as a function of what the row still needs.

use statrs::function::gamma::ln_gamma;

/// With more effective columns than this, the factor is that of infinitely many.
const MOST_COLUMNS: f64 = 1e9;

#[derive(Clone, Copy)]
pub enum LookAhead<'a> {
    /// The ways to spread the need over this many columns.
    Effective(f64),
    Tabled(&'a Factors),
}

pub struct Factors {
    logs: Vec<f64>,
    falls: Vec<f64>,
}

impl Factors {
    pub fn new(logs: &[f64]) -> Self {
        let falls = std::iter::once(1.0).chain(logs.windows(2).map(|pair| (pair[0] - pair[1]).exp())).collect();
        Self { logs: logs.to_vec(), falls }
    }
}

impl LookAhead<'_> {
    /// Up to a term that does not depend on `need`.
    pub fn log(self, need: u64) -> f64 {
        match self {
            Self::Effective(columns) => ln_gamma(need as f64 + columns) - ln_gamma(need as f64 + 1.0),
            Self::Tabled(factors) => factors.logs[need as usize],
        }
    }

    /// The factor at `need` − 1 over that at `need`, which is at least 1.
    #[inline]
    pub fn fall(self, need: u64) -> f64 {
        match self {
            Self::Effective(columns) => need as i64 as f64 / (need as i64 as f64 + columns - 1.0),
            Self::Tabled(factors) => factors.falls[need as usize],
        }
    }
}

/// The α of Jerdee, Kirkley and Newman (2024), for columns with this total and this sum of squares.
pub fn effective_columns(total: f64, squares: f64, rows: f64) -> f64 {
    let pairs = total * total;
    if squares <= total {
        return MOST_COLUMNS;
    }
    ((pairs - total + (pairs - squares) / rows) / (squares - total)).min(MOST_COLUMNS)
}
