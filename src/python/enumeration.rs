//! Bindings for `crate::enumeration`.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

use super::chains::chosen_isa;
use super::control::{Control, PyKey};
use super::formula::read_formula;
use crate::enumeration::{self, Effort, Proposal, Tree, orders};
use crate::formula::warm_up;
use crate::meter::Meter;
use crate::population::each_replicate;

type Array<T> = Py<PyArray1<T>>;
/// The fields of [`warm_up::WarmUp`], and the steps taken.
type WarmUp = (Array<i32>, Array<f64>, Array<bool>, u64);

/// See [`enumeration::SmcRun`].
#[pyclass(frozen, get_all, module = "splitcount._core")]
struct TreeRun {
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

impl TreeRun {
    fn new(py: Python<'_>, run: enumeration::SmcRun) -> Self {
        let enumeration::SmcRun { log_estimate, log_relaxed, variance, depth, steps, completion, surveys, draws } = run;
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

/// See [`Proposal`].
#[derive(FromPyObject)]
struct PyProposal<'py>(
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

    fn run_smc(
        &self,
        proposal: PyProposal<'_>,
        effort: (usize, (usize, u64), usize, bool),
        key: &PyKey,
        indices: (u64, u64),
        control: &Control,
    ) -> PyResult<Vec<TreeRun>> {
        let (PyProposal(gains, usual, cubes, checkpoints, deferred), (blocks, solver, draws, surveys)) =
            (proposal, effort);
        let (py, isa, cubes) = (gains.py(), chosen_isa()?, read_formula(self.0.variables(), &cubes)?);
        let (gains, usual) = (gains.as_slice()?.as_chunks().0, usual.as_slice()?);
        let proposal =
            Proposal { gains, usual, cubes: &cubes, checkpoints: &checkpoints, deferred: deferred.as_slice()? };
        let effort = Effort { blocks, solver, draws, surveys };
        let runs = control.run(py, |stop| {
            each_replicate(indices.0..indices.1, |index| {
                self.0.run_smc(&proposal, effort, isa, key.0.child(index), stop)
            })
        })?;
        Ok(runs.into_iter().map(|run| TreeRun::new(py, run)).collect())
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
fn warm_up_solver(
    variables: usize,
    literals: PyReadonlyArray1<'_, i32>,
    key: &PyKey,
    budget: u64,
    control: &Control,
) -> PyResult<WarmUp> {
    let (py, formula) = (literals.py(), read_formula(variables, &literals)?);
    let (learnt, steps) = control.run(py, |stop| {
        let mut meter = Meter::new(budget, stop);
        Ok((warm_up::warm_up(&formula, key.0, &mut meter)?, meter.spent))
    })?;
    let (activity, model) = (learnt.activity.into_pyarray(py).unbind(), learnt.model.into_pyarray(py).unbind());
    Ok((learnt.clauses.to_dimacs().into_pyarray(py).unbind(), activity, model, steps))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<PyTree>()?;
    module.add_class::<TreeRun>()?;
    module.add_function(wrap_pyfunction!(connected_order, module)?)?;
    module.add_function(wrap_pyfunction!(warm_up_solver, module)?)
}
