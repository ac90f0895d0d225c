//! Populations of chains, for any kernel: advancing and resampling them, and the methods built on that.

mod block;
pub mod captures;
pub mod classic;
mod keeper;
pub mod monte_carlo;
pub mod pilot;
mod reservoir;
mod splitting;

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

pub use self::block::{Block, Chains, Rows};
pub use self::reservoir::Step;
pub use self::splitting::{Population, Shares, SmcRun};
use crate::stop::Stopped;

/// Runs the replicates in parallel, with one in hand for each thread, which bounds the memory. Threads that run out
/// of replicates take over blocks of the others'.
pub fn each_replicate<T: Send>(
    indices: Range<u64>,
    replicate: impl Fn(u64) -> Result<T, Stopped> + Sync,
) -> Result<Vec<T>, Stopped> {
    let next = AtomicU64::new(indices.start);
    // A broadcast would wait for a thread that is busy with other work.
    let by_thread = (0..rayon::current_num_threads()).into_par_iter().with_max_len(1).map(|_| {
        std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
            .take_while(|&index| index < indices.end)
            .map(|index| Ok((index, replicate(index)?)))
            .collect::<Result<Vec<_>, Stopped>>()
    });
    let mut done: Vec<_> = by_thread.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect();
    done.sort_unstable_by_key(|&(index, _)| index);
    Ok(done.into_iter().map(|(_, result)| result).collect())
}

#[cfg(test)]
mod tests;
