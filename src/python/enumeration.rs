//! Bindings for `crate::enumeration`.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

use super::chains::chosen_isa;
use super::control::{Control, PyKey};
use super::formula::read_formula;
use crate::enumeration::{self, Effort, Guide, Tree, orders};
use crate::formula::lessons;
use crate::formula::meter::Meter;
use crate::population::each_replicate;

type Array<T> = Py<PyArray1<T>>;
/// The fields of [`lessons::Lessons`], and the steps taken.
type Lessons = (Array<i32>, Array<f64>, Array<bool>, u64);

/// See [`enumeration::Descent`].
#[pyclass(frozen, get_all, module = "splitcount._core")]
struct TreeDescent {
    log_estimate: f64,
    log_relaxed: f64,
    variance: f64,
    depth: usize,
    steps: u64,
    kept: f64,
    stuck: f64,
    unsure: f64,
    rescued: f64,
    calls: usize,
    solver_steps: u64,
    cores: Array<i32>,
    /// For each variable: the blocks, the true share and the entropy.
    surveys: Array<f64>,
    draws: Array<u8>,
}

impl TreeDescent {
    fn new(py: Python<'_>, descent: enumeration::Descent) -> Self {
        let enumeration::Descent { log_estimate, log_relaxed, variance, depth, steps, completion, surveys, draws } =
            descent;
        let surveys = surveys.into_iter().flat_map(|survey| [survey.blocks, survey.true_share, survey.entropy]);
        Self {
            log_estimate,
            log_relaxed,
            variance,
            depth,
            steps,
            kept: completion.kept,
            stuck: completion.stuck,
            unsure: completion.unsure,
            rescued: completion.rescued,
            calls: completion.calls,
            solver_steps: completion.solver_steps,
            cores: completion.cores.to_dimacs().into_pyarray(py).unbind(),
            surveys: PyArray1::from_iter(py, surveys).unbind(),
            draws: draws.into_pyarray(py).unbind(),
        }
    }
}

/// See [`Guide`].
#[derive(FromPyObject)]
struct PyGuide<'py>(
    PyReadonlyArray2<'py, f64>,
    PyReadonlyArray1<'py, bool>,
    PyReadonlyArray1<'py, i32>,
    Vec<u32>,
    PyReadonlyArray1<'py, f64>,
);

#[pyclass(frozen, name = "Tree", module = "splitcount._core")]
struct PyTree(Tree);

#[pymethods]
impl PyTree {
    #[new]
    fn new(
        literals: PyReadonlyArray1<'_, i32>,
        order: PyReadonlyArray1<'_, u32>,
        shown: usize,
        control: &Control,
    ) -> PyResult<Self> {
        let order = order.as_slice()?;
        let formula = read_formula(order.len(), &literals)?;
        control.run(literals.py(), |stop| Tree::new(&formula, order, shown, stop).map(Self))
    }

    fn descend(
        &self,
        guide: PyGuide<'_>,
        effort: (usize, (usize, u64), usize, bool),
        key: &PyKey,
        indices: (u64, u64),
        control: &Control,
    ) -> PyResult<Vec<TreeDescent>> {
        let (PyGuide(gains, usual, cubes, checkpoints, deferred), (blocks, solver, draws, surveys)) = (guide, effort);
        let (py, isa, cubes) = (gains.py(), chosen_isa()?, read_formula(self.0.variables(), &cubes)?);
        let (gains, usual) = (gains.as_slice()?.as_chunks().0, usual.as_slice()?);
        let guide = Guide { gains, usual, cubes: &cubes, checkpoints: &checkpoints, deferred: deferred.as_slice()? };
        let effort = Effort { blocks, solver, draws, surveys };
        let descents = control.run(py, |stop| {
            each_replicate(indices.0..indices.1, |index| self.0.descend(&guide, effort, isa, key.0.child(index), stop))
        })?;
        Ok(descents.into_iter().map(|descent| TreeDescent::new(py, descent)).collect())
    }
}

#[pyfunction]
fn connected_order(
    literals: PyReadonlyArray1<'_, i32>,
    priorities: PyReadonlyArray1<'_, f64>,
    control: &Control,
) -> PyResult<Array<u32>> {
    let (py, priorities) = (literals.py(), priorities.as_slice()?);
    let formula = read_formula(priorities.len(), &literals)?;
    Ok(control.run(py, |stop| orders::connected(&formula, priorities, stop))?.into_pyarray(py).unbind())
}

#[pyfunction]
fn study_formula(
    variables: usize,
    literals: PyReadonlyArray1<'_, i32>,
    key: &PyKey,
    budget: u64,
    control: &Control,
) -> PyResult<Lessons> {
    let (py, formula) = (literals.py(), read_formula(variables, &literals)?);
    let (lessons, steps) = control.run(py, |stop| {
        let mut meter = Meter::new(budget, stop);
        Ok((lessons::study(&formula, key.0, &mut meter)?, meter.spent))
    })?;
    let (activity, model) = (lessons.activity.into_pyarray(py).unbind(), lessons.model.into_pyarray(py).unbind());
    Ok((lessons.clauses.to_dimacs().into_pyarray(py).unbind(), activity, model, steps))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<PyTree>()?;
    module.add_class::<TreeDescent>()?;
    module.add_function(wrap_pyfunction!(connected_order, module)?)?;
    module.add_function(wrap_pyfunction!(study_formula, module)?)
}
