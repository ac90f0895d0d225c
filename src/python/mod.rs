//! The `splitcount._core` module: the only code that names PyO3.

use pyo3::prelude::*;

mod captures;
mod chains;
mod control;
mod counts;
mod dimacs;
mod elimination;
mod enumeration;
mod formula;
mod kernels;
mod linear;
mod linear_files;
mod linear_model;
mod margins;
mod nulls;
mod presolve;
mod statistics;
mod tables;
mod tails;
mod terms;

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("SOURCE_HASH", env!("SOURCE_HASH"))?;
    captures::register(module)?;
    chains::register(module)?;
    control::register(module)?;
    counts::register(module)?;
    dimacs::register(module)?;
    elimination::register(module)?;
    enumeration::register(module)?;
    formula::register(module)?;
    kernels::register(module)?;
    linear::register(module)?;
    linear_files::register(module)?;
    margins::register(module)?;
    nulls::register(module)?;
    presolve::register(module)?;
    tables::register(module)?;
    terms::register(module)?;
    tails::register(module)?;
    statistics::register(module)
}
