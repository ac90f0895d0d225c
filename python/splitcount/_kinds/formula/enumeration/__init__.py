"""Stochastic enumeration: splitting on the decision tree."""
