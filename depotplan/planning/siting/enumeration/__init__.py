"""Tries one depot at each town.

`best_first` solves for the towns in the order of their `lower_bounds`. `in_turn` does that for one depot after another.
"""
