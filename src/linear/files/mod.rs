//! Exact parsers of OPB, LP and MPS. They take UTF-8 in which every line ends in a line feed.

mod cursor;
mod decimal;
mod draft;
pub mod lp;
mod lp_words;
pub mod mps;
mod mps_lines;
pub mod opb;
mod programme;
mod refusal;
mod rounding;
mod slacks;

pub use draft::{Limits, Parsed};
pub use refusal::Refusal;
