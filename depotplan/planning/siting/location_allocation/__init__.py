"""Good sites by coordinates alone, where the towns are too many to measure from each, or a site may be any point.

This is the multi-source Weber problem. A `sketch` of the network has only depots and customers, the latter in
groups. On it `alternation` is Cooper's method: allocate, move each depot towards its customers, and repeat.
`jumps` is an iterated local search around that. `medians` gives each depot the town, or the point on land, that suits
its customers best. `heuristic` runs them all, and costs what they find as an ordinary scenario. They prove nothing.
"""
