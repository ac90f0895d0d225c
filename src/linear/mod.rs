//! Linear systems away from the chains: presolve and exact counts.
