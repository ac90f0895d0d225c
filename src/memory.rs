//! Caps on the exact counters' memory. A failed allocation aborts the process, so they must give up before one.

use std::hint::black_box;

/// What a counter may map at its usual caps, once its vectors and tables have doubled past them.
const AMPLE_BYTES: f64 = 3e9;
const LEAST_SHARE: f64 = 1e-3;

/// The `usual` cap, shrunk in proportion where the process may not map much more, as under `ulimit -v`.
pub fn cap(usual: usize) -> usize {
    let mut share = 1.0;
    while share > LEAST_SHARE && !can_map((share * AMPLE_BYTES) as usize) {
        share *= 0.75;
    }
    (share * usual as f64) as usize
}

/// No page is touched, so asking takes microseconds.
fn can_map(bytes: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    let granted = probe.try_reserve_exact(bytes).is_ok();
    black_box(&probe);
    granted
}
