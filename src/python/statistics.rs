//! Quantiles, here because importing SciPy would take longer than most counts.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

/// Beyond this, t and the normal differ by under 1e-4 and statrs loses digits.
const NORMAL_FREEDOM: f64 = 1e5;

#[pyfunction]
fn student_quantile(probability: f64, freedom: f64) -> PyResult<f64> {
    if freedom > NORMAL_FREEDOM {
        return Ok(Normal::standard().inverse_cdf(probability));
    }
    let law = StudentsT::new(0.0, 1.0, freedom).map_err(|error| PyValueError::new_err(error.to_string()))?;
    Ok(law.inverse_cdf(probability))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(student_quantile, module)?)
}
