"""Null models: what was observed, its draws in the caller's own type, their statistics, and a test's result."""
