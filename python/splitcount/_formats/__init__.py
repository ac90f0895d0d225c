"""Reading problems from files: one file for each format."""
