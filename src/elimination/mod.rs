//! Sums of products of tables: bucket elimination, weighted mini-buckets, and particles that follow their messages.

pub mod beliefs;
pub mod buckets;
pub mod count;
pub mod encoding;
mod fill;
mod groups;
mod logarithms;
pub mod messages;
pub mod model;
pub mod order;
pub mod particles;
mod pass;
mod product;
pub mod pruning;
mod semirings;
#[cfg(test)]
mod tests;
