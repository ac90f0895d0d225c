//! Formulas away from the chains: simplification, the solver and exact counts.
