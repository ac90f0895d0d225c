//! The DIMACS CNF parser.
