//! Bindings for `crate::linear::files`.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyTuple, PyType};

use super::control::Control;
use super::linear_model::{LinearError, bounds_for, row_for};
use crate::linear::files::{Limits, Parsed, Refusal, lp, mps, opb};
use crate::stop::{Stop, Stopped};

#[pyclass(frozen, get_all, module = "splitcount._core")]
struct LinearFile {
    rows: Py<PyTuple>,
    bounds: Py<PyTuple>,
    names: Py<PyTuple>,
    notes: Vec<String>,
    directives: Vec<(usize, String)>,
}

/// `limits` are those on variables, rows, coefficients and digits. `row_type` is a kind of tuple.
#[pyfunction]
fn parse_linear(
    format: &str,
    text: &[u8],
    limits: [usize; 4],
    row_type: &Bound<'_, PyType>,
    control: &Control,
) -> PyResult<LinearFile> {
    let (py, [variables, rows, coefficients, digits]) = (row_type.py(), limits);
    let limits = Limits { variables, rows, coefficients, digits };
    let parse: for<'a> fn(&'a [u8], Limits, &Stop) -> Result<Parsed<'a>, Refusal> = match format {
        "opb" => opb::parse,
        "lp" => lp::parse,
        "mps" => mps::parse,
        _ => return Err(PyValueError::new_err("no such format")),
    };
    let parsed = control.run(py, |stop| match parse(text, limits, stop) {
        Ok(parsed) => Ok(Ok(parsed)),
        Err(Refusal::Invalid { message, line }) => Ok(Err((message, line))),
        Err(Refusal::Stopped) => Err(Stopped),
    })?;
    let Parsed { model, names, notes, directives } = parsed.map_err(LinearError::new_err)?;
    let new_tuple = py.get_type::<PyTuple>().getattr("__new__")?;
    let rows = model.rows.into_iter().map(|row| {
        py.check_signals()?;
        new_tuple.call1((row_type, row_for(py, &row)?))
    });
    let names = match names.len() {
        0 => PyTuple::new(py, (0..model.bounds.len()).map(|variable| format!("x{}", variable + 1)))?,
        _ => PyTuple::new(py, names.into_iter().map(String::from_utf8_lossy))?,
    };
    Ok(LinearFile {
        rows: PyTuple::new(py, rows.collect::<PyResult<Vec<_>>>()?)?.unbind(),
        bounds: bounds_for(py, &model.bounds)?.unbind(),
        names: names.unbind(),
        notes,
        directives: directives.into_iter().map(|(line, text)| (line, String::from_utf8_lossy(text).into())).collect(),
    })
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("LinearError", module.py().get_type::<LinearError>())?;
    module.add_class::<LinearFile>()?;
    module.add_function(wrap_pyfunction!(parse_linear, module)?)
}
