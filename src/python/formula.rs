//! Bindings for `crate::formula`.

use std::sync::Mutex;

use num_bigint::BigInt;
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1, PyReadwriteArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::control::{Control, PyKey};
use crate::formula::clauses::{Formula, Literal};
use crate::formula::components::Piece;
use crate::formula::exact::{self, Algorithm, Counted, Counter, Turn};
use crate::formula::role::Role;
use crate::formula::simplify::{self, Definitions};
use crate::formula::witnesses::{self, Status};
use crate::meter::Meter;

type Array<'py, T> = Bound<'py, PyArray1<T>>;
/// A piece's variables, by their numbers in the whole from 0, its clauses, and the variables' roles.
type PyPiece = (Py<PyArray1<u32>>, Py<PyArray1<i32>>, Py<PyArray1<u8>>);

pub fn read_formula(variables: usize, literals: &PyReadonlyArray1<'_, i32>) -> PyResult<Formula> {
    Formula::from_dimacs(variables, literals.as_slice()?).ok_or_else(out_of_range)
}

/// With none given, all the variables are shown.
pub fn read_roles(variables: usize, numbers: Option<PyReadonlyArray1<'_, u8>>) -> PyResult<Vec<Role>> {
    let Some(numbers) = numbers else { return Ok(vec![Role::Shown; variables]) };
    let roles: Vec<_> =
        numbers.as_slice()?.iter().filter_map(|&number| Role::ALL.get(number as usize).copied()).collect();
    if roles.len() == variables { Ok(roles) } else { Err(out_of_range()) }
}

fn out_of_range() -> PyErr {
    PyValueError::new_err("a variable is out of range")
}

fn write_piece(py: Python<'_>, (piece, roles): (Piece, Vec<Role>)) -> PyPiece {
    let roles = PyArray1::from_iter(py, roles.into_iter().map(|role| role as u8)).unbind();
    (piece.names.into_pyarray(py).unbind(), piece.formula.to_dimacs().into_pyarray(py).unbind(), roles)
}

/// See [`simplify::Reduced`].
#[pyclass(frozen, module = "splitcount._core")]
struct ReducedFormula {
    #[pyo3(get)]
    free: Py<PyArray1<u32>>,
    #[pyo3(get)]
    parts: Vec<PyPiece>,
    #[pyo3(get)]
    small_components: PyPiece,
    #[pyo3(get)]
    forced: Vec<i32>,
    #[pyo3(get)]
    merged: Vec<[i32; 2]>,
    #[pyo3(get)]
    has_model: bool,
    #[pyo3(get)]
    variables: usize,
    definitions: Definitions,
}

#[pymethods]
impl ReducedFormula {
    /// Fills in the removed variables of assignments that lie end to end.
    fn complete(&self, py: Python<'_>, mut rows: PyReadwriteArray1<'_, u8>) -> PyResult<()> {
        let rows = rows.as_slice_mut()?;
        py.detach(|| rows.chunks_exact_mut(self.variables.max(1)).for_each(|row| self.definitions.complete(row)));
        Ok(())
    }
}

#[pyfunction]
fn reduce_formula(
    py: Python<'_>,
    variables: usize,
    literals: PyReadonlyArray1<'_, i32>,
    xors: PyReadonlyArray1<'_, i32>,
    roles: Option<PyReadonlyArray1<'_, u8>>,
    stage_steps: u64,
    control: &Control,
) -> PyResult<Option<ReducedFormula>> {
    let (formula, xors) = (read_formula(variables, &literals)?, read_formula(variables, &xors)?);
    let roles = read_roles(variables, roles)?;
    let reduced = control.run(py, |stop| simplify::reduce(formula, xors, roles, stage_steps, stop))?;
    Ok(reduced.map(|reduced| ReducedFormula {
        free: reduced.free.into_pyarray(py).unbind(),
        parts: reduced.parts.into_iter().map(|piece| write_piece(py, piece)).collect(),
        small_components: write_piece(py, reduced.small_components),
        forced: reduced.forced.into_iter().map(Literal::to_dimacs).collect(),
        merged: reduced.merged.into_iter().map(|pair| pair.map(Literal::to_dimacs)).collect(),
        has_model: reduced.has_model,
        variables: reduced.variables,
        definitions: reduced.definitions,
    }))
}

/// See [`witnesses::Witnesses`].
#[pyclass(module = "splitcount._core")]
struct Witnesses(Mutex<witnesses::Witnesses>);

#[pymethods]
impl Witnesses {
    #[new]
    fn new(literals: PyReadonlyArray1<'_, i32>, wanted: Vec<i32>, phases: Vec<bool>) -> PyResult<Self> {
        let known = |literal: i32| Literal::from_dimacs(literal).filter(|it| it.variable() < phases.len());
        let wanted = wanted.into_iter().map(known).collect::<Option<_>>().ok_or_else(out_of_range)?;
        Ok(Self(Mutex::new(witnesses::Witnesses::new(read_formula(phases.len(), &literals)?, wanted, phases)?)))
    }

    fn exclude(&mut self, place: usize) {
        self.0.get_mut().expect("it is never locked").exclude(place);
    }

    /// For each literal its witness, -1 if it is impossible or -2 if it is undecided. Then each witness's distance.
    fn advance(&mut self, py: Python<'_>, budget: u64, control: &Control) -> PyResult<(Vec<i64>, Vec<u32>)> {
        let search = self.0.get_mut().expect("it is never locked");
        let findings = control.run(py, |stop| search.resume(budget, stop))?;
        let number = |status| match status {
            Status::Witnessed(model) => model.into(),
            Status::Impossible => -1,
            Status::Undecided => -2,
        };
        Ok((findings.statuses.into_iter().map(number).collect(), findings.distances))
    }
}

/// An exact count, in progress or done.
#[pyclass(module = "splitcount._core")]
struct FormulaCounter {
    /// It is dropped once it is done, since it may hold a gigabyte.
    counter: Mutex<Option<Box<dyn Counter>>>,
    counted: Option<Counted>,
    #[pyo3(get)]
    steps: u64,
    variables: usize,
}

#[pymethods]
impl FormulaCounter {
    #[new]
    fn new(
        algorithm: &str,
        variables: usize,
        literals: PyReadonlyArray1<'_, i32>,
        roles: Option<PyReadonlyArray1<'_, u8>>,
        odds: Option<Vec<[BigInt; 2]>>,
        tracing: bool,
    ) -> PyResult<Self> {
        let shown = read_roles(variables, roles)?.into_iter().map(Role::is_shown).collect();
        let algorithm = match algorithm {
            "search" => Algorithm::Search,
            "frontier DP" => Algorithm::Frontier,
            "AllSAT" => Algorithm::AllSat,
            "backtracking" => Algorithm::Backtracking,
            _ => return Err(PyValueError::new_err("there is no such counter")),
        };
        let counter = exact::counter(algorithm, &read_formula(variables, &literals)?, shown, odds.as_deref(), tracing);
        Ok(Self { counter: Mutex::new(Some(counter)), counted: None, steps: 0, variables })
    }

    /// The count as a whole number and a power of two, if it takes at most `budget` steps since the start.
    fn count(&mut self, py: Python<'_>, budget: u64, control: &Control) -> PyResult<Option<(BigInt, i64)>> {
        let slot = self.counter.get_mut().expect("it is never locked");
        if let Some(mut counter) = slot.take() {
            let turn = control.run(py, |stop| {
                let mut meter = Meter::new(budget, stop);
                meter.spent = self.steps;
                counter.resume(&mut meter).inspect(|_| self.steps = meter.spent)
            });
            match turn? {
                Turn::Done(counted) => self.counted = Some(counted),
                Turn::Unfinished => *slot = Some(counter),
                Turn::Hopeless => {}
            }
        }
        Ok(self.counted.as_ref().map(|counted| (counted.digits.clone(), counted.exponent)))
    }

    /// See [`Counter::steps_left`]. It is infinite if the counter has given up.
    fn steps_left(&mut self, log_floor: f64) -> f64 {
        match self.counter.get_mut().expect("it is never locked") {
            Some(counter) => counter.steps_left(log_floor).min(f64::MAX),
            None if self.counted.is_some() => 0.0,
            None => f64::INFINITY,
        }
    }

    /// Models in proportion to their weights, end to end.
    fn draw<'py>(&self, py: Python<'py>, n: usize, key: &PyKey, control: &Control) -> PyResult<Array<'py, u8>> {
        let trace = self.counted.as_ref().and_then(|counted| counted.trace.as_ref());
        let trace = trace.ok_or_else(|| PyValueError::new_err("there is no trace to draw from"))?;
        Ok(control.run(py, |stop| trace.draw(self.variables, n, key.0, stop))?.into_pyarray(py))
    }

    /// It takes the trace away. The `odds` are those that it counted with.
    fn compiled(&mut self, odds: Option<Vec<[BigInt; 2]>>) -> PyResult<CompiledFormula> {
        let trace = self.counted.as_mut().and_then(|counted| counted.trace.take());
        let trace = trace.ok_or_else(|| PyValueError::new_err("there is no trace to compile"))?;
        Ok(CompiledFormula(exact::Compiled::new(trace, self.variables, odds.as_deref())))
    }
}

/// See [`exact::Compiled`]. Conditions are DIMACS literals.
#[pyclass(frozen, module = "splitcount._core")]
struct CompiledFormula(exact::Compiled);

#[pymethods]
impl CompiledFormula {
    fn count(&self, py: Python<'_>, given: Vec<i32>, control: &Control) -> PyResult<(BigInt, i64)> {
        let given = self.read(given)?;
        control.run(py, |stop| self.0.count(&given, stop))
    }

    fn marginals<'py>(&self, py: Python<'py>, given: Vec<i32>, control: &Control) -> PyResult<Array<'py, f64>> {
        let given = self.read(given)?;
        Ok(control.run(py, |stop| self.0.marginals(&given, stop))?.into_pyarray(py))
    }

    fn draw<'py>(
        &self,
        py: Python<'py>,
        given: Vec<i32>,
        n: usize,
        key: &PyKey,
        control: &Control,
    ) -> PyResult<Array<'py, u8>> {
        let given = self.read(given)?;
        Ok(control.run(py, |stop| self.0.draw(&given, n, key.0, stop))?.into_pyarray(py))
    }
}

impl CompiledFormula {
    fn read(&self, given: Vec<i32>) -> PyResult<Vec<Literal>> {
        let known = |literal: i32| Literal::from_dimacs(literal).filter(|it| it.variable() < self.0.variables());
        given.into_iter().map(known).collect::<Option<_>>().ok_or_else(out_of_range)
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<CompiledFormula>()?;
    module.add_class::<ReducedFormula>()?;
    module.add_class::<FormulaCounter>()?;
    module.add_class::<Witnesses>()?;
    module.add_function(wrap_pyfunction!(reduce_formula, module)?)
}
