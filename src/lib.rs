//! The core of splitcount. Only `python` knows of Python.

#![deny(unsafe_code)]

pub mod dimacs;
pub mod formula;
pub mod linear;
pub mod margins;
#[cfg(feature = "python")]
mod python;
pub mod stop;
pub mod streams;
