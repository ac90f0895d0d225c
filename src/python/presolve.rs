//! Bindings for `crate::linear::presolve`.

use numpy::IntoPyArray;
use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::control::Control;
use super::linear_model::{LinearError, array_for, bounds_for, constraint_of, interval_of, row_for, terms_for};
use crate::linear::model::Model;
use crate::linear::presolve::{self, Failure, Part, Reason, Substitution};
use crate::stop::Stop;

pyo3::create_exception!(splitcount._core, Infeasible, PyException, "There is no solution. The message is the reason.");

#[pyclass(module = "splitcount._core")]
struct Presolve {
    system: presolve::Presolve,
    substitutions: Vec<Substitution>,
    #[pyo3(get)]
    name_of: Py<PyAny>,
    #[pyo3(get)]
    control: Py<Control>,
}

fn error_for(failure: Failure, name_of: &Bound<'_, PyAny>, control: &Control) -> PyErr {
    let worded = |Reason { text, variable }| match variable {
        Some(variable) => Ok(text.replace("{}", &name_of.call1((variable,))?.to_string())),
        None => Ok(text),
    };
    match failure {
        Failure::Infeasible(reason) => worded(reason).map(Infeasible::new_err),
        Failure::TooLarge(reason) => worded(reason).map(|text| LinearError::new_err((text, None::<usize>))),
        Failure::Stopped => Ok(control.why_stopped()),
    }
    .unwrap_or_else(|error| error)
}

impl Presolve {
    fn run<T: Send>(
        &mut self,
        py: Python<'_>,
        work: impl FnOnce(&mut presolve::Presolve, &Stop) -> Result<T, Failure> + Send,
    ) -> PyResult<T> {
        let outcome = self.control.get().run(py, |stop| Ok(work(&mut self.system, stop)))?;
        outcome.map_err(|failure| error_for(failure, self.name_of.bind(py), self.control.get()))
    }
}

#[pymethods]
impl Presolve {
    #[new]
    fn new(
        rows: Bound<'_, PyTuple>,
        bounds: Bound<'_, PyTuple>,
        name_of: Bound<'_, PyAny>,
        control: Py<Control>,
    ) -> PyResult<Self> {
        let model = Model {
            rows: rows.iter_borrowed().map(|row| constraint_of(&row)).collect::<PyResult<_>>()?,
            bounds: bounds.iter_borrowed().map(|pair| interval_of(&pair, 0)).collect::<PyResult<_>>()?,
        };
        let system = presolve::Presolve::new(model).map_err(|failure| error_for(failure, &name_of, control.get()))?;
        Ok(Self { system, substitutions: Vec::new(), name_of: name_of.unbind(), control })
    }

    fn is_bounded(&self) -> bool {
        (0..self.system.bounds.len()).all(|variable| self.system.has_bounds(variable))
    }

    fn bounds<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        bounds_for(py, &self.system.bounds)
    }

    fn rows<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyTuple>>> {
        self.system.rows().map(|row| row_for(py, row)).collect()
    }

    fn substitutions<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyTuple>>> {
        let fields = |Substitution { variable, constant, terms }: &Substitution| {
            let [others, factors] = terms_for(py, terms)?;
            (variable, constant, others, factors).into_pyobject(py)
        };
        self.substitutions.iter().map(fields).collect()
    }

    fn propagate(&mut self, py: Python<'_>) -> PyResult<()> {
        self.run(py, |system, stop| system.propagate(stop))
    }

    fn tighten(&mut self, variable: usize, limits: &Bound<'_, PyAny>) -> PyResult<()> {
        let outcome = self.system.tighten(variable, &interval_of(limits, 0)?);
        outcome.map_err(|failure| error_for(failure, self.name_of.bind(limits.py()), self.control.get()))
    }

    fn solve_equations(&mut self, py: Python<'_>) -> PyResult<()> {
        let made = self.run(py, presolve::solve_equations)?;
        self.substitutions.extend(made);
        Ok(())
    }

    fn split<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let split = self.run(py, |system, stop| presolve::split(system, stop))?;
        let arrays = |part: Part| {
            self.control.get().check(py)?;
            let [variables, row_starts, columns] =
                [part.variables, part.row_starts, part.columns].map(|places| places.into_pyarray(py));
            let array = |numbers: Vec<_>| array_for(py, &numbers);
            let limits = (array(part.lower)?, array(part.upper)?);
            Ok((variables, (row_starts, columns, array(part.coefficients)?, limits.0, limits.1, array(part.spans)?)))
        };
        let parts = split.parts.into_iter().map(arrays).collect::<PyResult<Vec<_>>>()?;
        (parts, split.free, PyTuple::new(py, &split.free_spans)?).into_pyobject(py)
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("Infeasible", module.py().get_type::<Infeasible>())?;
    module.add_class::<Presolve>()
}
