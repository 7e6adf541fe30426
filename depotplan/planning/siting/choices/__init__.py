"""What a search chooses among.

`options` has the options and the limits on how many may open. `relocation_options` makes one for each depot at each
town, and `town_options` one for a new depot in each town. `aggregation` has the same options for groups of towns.
`arcs` reads a problem's arcs for the other packages.
"""
