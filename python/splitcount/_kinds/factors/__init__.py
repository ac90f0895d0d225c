"""Factor graphs: Bayesian and Markov networks."""
