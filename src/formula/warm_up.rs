//! What the solver learns of a formula while it looks for scattered models.

use super::clauses::Formula;
use super::solver::{Answer, Solver};
use crate::meter::Meter;
use crate::stop::Stopped;
use crate::streams::Key;

const MOST_MODELS: usize = 200;

pub struct WarmUp {
    /// Short clauses that the formula implies.
    pub clauses: Formula,
    /// How much each variable was in conflicts.
    pub activity: Vec<f64>,
    /// The last one that it found. Empty if there was none.
    pub model: Vec<bool>,
}

pub fn warm_up(formula: &Formula, key: Key, meter: &mut Meter) -> Result<WarmUp, Stopped> {
    let mut solver = Solver::scattering(formula, key, meter)?;
    solver.take_notes();
    let (mut model, mut models) = (Vec::new(), 0);
    while models < MOST_MODELS && solver.solve(&[], u64::MAX, meter)? == Answer::Sat {
        (model, models) = (solver.model().collect(), models + 1);
    }
    let (clauses, activity) = solver.into_notes();
    Ok(WarmUp { clauses, activity, model })
}
