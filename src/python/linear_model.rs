//! The numbers, limits and rows of a `LinearSystem`, to and from Python.

use numpy::IntoPyArray;
use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::linear::model::{Constraint, Interval, Term};
use crate::linear::whole::Whole;

pyo3::create_exception!(splitcount._core, LinearError, PyException, "Its arguments are a message, and a line or None.");

impl<'py> IntoPyObject<'py> for &Whole {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        Ok(match self {
            Whole::Small(small) => small.into_pyobject(py)?.into_any(),
            Whole::Big(big) => (&**big).into_pyobject(py)?.into_any(),
        })
    }
}

fn whole_of(number: &Bound<'_, PyAny>) -> PyResult<Whole> {
    number.extract::<i64>().map(Whole::from).or_else(|_| number.extract::<num_bigint::BigInt>().map(Whole::from))
}

/// The limits that stand at `first` and after it in a tuple.
pub fn interval_of(items: &Bound<'_, PyAny>, first: usize) -> PyResult<Interval> {
    let end = |place| {
        let end = items.cast::<PyTuple>()?.get_borrowed_item(place)?;
        (!end.is_none()).then(|| whole_of(&end)).transpose()
    };
    Ok(Interval { low: end(first)?, high: end(first + 1)? })
}

/// Reads a `Row`.
pub fn constraint_of(row: &Bound<'_, PyAny>) -> PyResult<Constraint> {
    let field = |place| PyResult::Ok(row.cast::<PyTuple>()?.get_item(place)?.cast_into::<PyTuple>()?);
    let (columns, factors) = (field(0)?, field(1)?);
    let mut terms = Vec::with_capacity(columns.len());
    for (column, factor) in columns.iter_borrowed().zip(factors.iter_borrowed()) {
        terms.push(Term { variable: column.extract()?, factor: whole_of(&factor)? });
    }
    Ok(Constraint { terms, limits: interval_of(row, 2)? })
}

/// The columns and the coefficients.
pub fn terms_for<'py>(py: Python<'py>, terms: &[Term]) -> PyResult<[Bound<'py, PyTuple>; 2]> {
    let columns = PyTuple::new(py, terms.iter().map(|term| term.variable))?;
    Ok([columns, PyTuple::new(py, terms.iter().map(|term| &term.factor))?])
}

/// The fields of a `Row`.
pub fn row_for<'py>(py: Python<'py>, row: &Constraint) -> PyResult<Bound<'py, PyTuple>> {
    let [columns, factors] = terms_for(py, &row.terms)?;
    (columns, factors, row.limits.low.as_ref(), row.limits.high.as_ref()).into_pyobject(py)
}

/// A pair for each variable. Equal neighbours share one.
pub fn bounds_for<'py>(py: Python<'py>, bounds: &[Interval]) -> PyResult<Bound<'py, PyTuple>> {
    let mut pairs = Vec::with_capacity(bounds.len());
    for run in bounds.chunk_by(|a, b| a == b) {
        pairs.resize(pairs.len() + run.len(), (run[0].low.as_ref(), run[0].high.as_ref()).into_pyobject(py)?);
    }
    PyTuple::new(py, pairs)
}

/// Of int64, or of Python's integers where 64 bits are too few.
pub fn array_for<'py>(py: Python<'py>, numbers: &[Whole]) -> PyResult<Bound<'py, PyAny>> {
    let small = |number: &Whole| if let Whole::Small(small) = number { Some(*small) } else { None };
    if let Some(numbers) = numbers.iter().map(small).collect::<Option<Vec<i64>>>() {
        return Ok(numbers.into_pyarray(py).into_any());
    }
    let objects = numbers.iter().map(|number| Ok(number.into_pyobject(py)?.unbind()));
    Ok(objects.collect::<PyResult<Vec<Py<PyAny>>>>()?.into_pyarray(py).into_any())
}
