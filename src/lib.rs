//! The core of splitcount. Only `python` knows of Python.

#![deny(unsafe_code)]

pub mod bits;
pub mod counts;
pub mod dimacs;
pub mod elimination;
pub mod enumeration;
pub mod formula;
pub mod importance;
pub mod kernels;
pub mod linear;
pub mod margins;
mod memory;
pub mod meter;
pub mod nulls;
pub mod population;
#[cfg(feature = "python")]
mod python;
pub mod stop;
pub mod streams;
pub mod terms;
pub mod tuning;
pub mod walks;
mod wording;

/// Property tests draw the same cases on every run.
#[cfg(test)]
fn seeded_cases(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(0);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}
