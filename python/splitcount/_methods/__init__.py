"""The ways to count, one file each."""
