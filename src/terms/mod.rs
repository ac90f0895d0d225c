//! A rare event of a circuit, entered from inside its terms (Karp and Luby, 1983).

pub mod circuit;
pub mod cover;
pub mod sampling;
#[cfg(test)]
mod tests;
