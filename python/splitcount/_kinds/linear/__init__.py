"""The integer points of a linear system."""
