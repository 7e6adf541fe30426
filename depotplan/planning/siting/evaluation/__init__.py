"""The exact total of a choice.

`flow_subproblem` solves for the flow once the sites are fixed, `single_sourcing` gives each town one supplier where
that is asked for, and `incumbent` keeps the best choice so far. `best_sites` does that for searches that list no
options.
"""
