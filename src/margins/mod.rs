//! Tables and graphs away from the chains: exact counts, importance sampling and trades.
