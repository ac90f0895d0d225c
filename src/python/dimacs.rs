//! Bindings for `crate::dimacs`.

use num_bigint::BigUint;
use numpy::{IntoPyArray, PyArray1};
use pyo3::exceptions::PyException;
use pyo3::prelude::*;

use super::control::Control;
use crate::dimacs::{self, Error, Limits, Multiplier};
use crate::stop::Stopped;

pyo3::create_exception!(splitcount._core, DimacsError, PyException, "Its arguments are a message and a line.");

#[pyclass(frozen, get_all, module = "splitcount._core")]
struct Dimacs {
    variables: i32,
    literals: Py<PyArray1<i32>>,
    show: Option<Vec<i32>>,
    xors: Py<PyArray1<i32>>,
    multiplier: BigUint,
    /// The text and the line of a multiplier that is not a whole number.
    scale: Option<(String, usize)>,
    /// Each with its literal and its line.
    weights: Option<Vec<(i64, String, usize)>>,
    notation: Option<String>,
    notes: Vec<String>,
    warnings: Vec<String>,
}

#[pyfunction]
fn parse_dimacs(
    py: Python<'_>,
    text: &[u8],
    most_variables: i32,
    most_literals: usize,
    most_multiplier_bits: u64,
    control: &Control,
) -> PyResult<Dimacs> {
    let limits = Limits { variables: most_variables, literals: most_literals, multiplier_bits: most_multiplier_bits };
    let parsed = control.run(py, |stop| match dimacs::parse(text, limits, stop) {
        Ok(parsed) => Ok(Ok(parsed)),
        Err(Error::Invalid { line, message }) => Ok(Err((message, line))),
        Err(Error::Stopped) => Err(Stopped),
    })?;
    let dimacs::Dimacs { variables, literals, xors, show, multiplier, weights, notes, warnings } =
        parsed.map_err(DimacsError::new_err)?;
    let (multiplier, scale) = match multiplier {
        Multiplier::Whole(whole) => (whole, None),
        Multiplier::Weight(text, line) => (1u8.into(), Some((text, line))),
    };
    let notation = weights.as_ref().and_then(|weights| weights.notation).map(|name| format!("{name:?}").to_lowercase());
    let weights = weights.map(|all| all.given.into_iter().map(|one| (one.literal, one.text, one.line)).collect());
    let [literals, xors] = [literals, xors].map(|numbers| numbers.into_pyarray(py).unbind());
    Ok(Dimacs { variables, literals, xors, show, multiplier, scale, weights, notation, notes, warnings })
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("DimacsError", module.py().get_type::<DimacsError>())?;
    module.add_class::<Dimacs>()?;
    module.add_function(wrap_pyfunction!(parse_dimacs, module)?)
}
