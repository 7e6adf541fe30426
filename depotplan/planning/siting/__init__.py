"""Searches for the best sites: the capacitated facility location problem. docs/sites.md describes the method.

Notation
    An *option* is one depot or hub at one site. A *choice* says which options are open. Its total is their fixed costs
    plus the cheapest flow through them. The *incumbent* is the best choice found so far.

The questions
    locate       Which depots and hubs to use, how many, and where to add `new_depots`
    relocate     The best towns, or points, for all depots at once
    rank_sites   The best town for one depot
    near_misses  The towns that would do nearly as well as those proposed

After `loading`, each begins with a `starting_plan` and keeps to a `deadline`. It returns one of the `results` with its
`recommendation`, which `json_form` gives as plain data and a `study` takes to the reports. `locate` puts its `question`
to `among_options` where every option can be listed, and otherwise to `among_towns`. `no_choice` says why nothing works.

The algorithms
    choices              What there is to choose among
    evaluation           The exact total of one choice, and the incumbent
    lagrangian           Lower bounds, by Lagrangian relaxation
    local_search         Better choices, by adding, dropping and swapping
    branch_and_bound     The proof, from those bounds and choices
    milp                 The proof by HiGHS, where branching is slow or there are several products or periods
    enumeration          One depot at each town in turn
    location_allocation  Good sites by coordinates, where the options are too many to list

`search` runs the bounds, the local search and the two proofs together on a list of options. `by_coordinates` does
the same with no list, on `straight_lines`, for which `landmarks` stand in for missing coordinates. Both start on a
`grouping` of the towns where those are many.
"""
