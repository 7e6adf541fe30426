"""Tries one depot at each town. `best_first` solves for the towns in the order of their `lower_bounds`."""
