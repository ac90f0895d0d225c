"""Where tasks run, and the files that keep what they found."""
