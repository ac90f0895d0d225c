"""What `marginals` gives back, and how that is shown."""
