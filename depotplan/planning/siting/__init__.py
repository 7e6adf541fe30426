"""Searches for the best sites: the capacitated facility location problem. docs/sites.md describes the method.

Notation
    An *option* is one depot or hub at one site. A *choice* says which options are open. Its total is their fixed costs
    plus the cheapest flow through them. The *incumbent* is the best choice found so far.

The questions
    locate         Which depots and hubs to use
    depot_counts   The same, for each number of depots
    relocate       The best towns for all depots at once
    rank_sites     The best town for one depot

Each begins with a `starting_plan`, keeps to a `deadline`, and returns one of the `results`, which `json_form` gives as
plain data.

The algorithms
    choices            What there is to choose among
    evaluation         The exact total of one choice, and the incumbent
    lagrangian         Lower bounds, by Lagrangian relaxation
    local_search       Better choices, by adding, dropping and swapping
    branch_and_bound   The proof, from those bounds and choices
    milp               The proof by HiGHS, where branching is slow
    enumeration        One depot at each town in turn, for `rank_sites`

`search` runs the bounds, the local search and the two proofs together.
"""
