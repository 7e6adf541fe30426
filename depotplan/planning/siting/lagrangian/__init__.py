"""Lower bounds by Lagrangian relaxation of the flow balances.

With prices in place of the balances, the problem falls apart by option (`decomposition`). Each option's flow is then
one of the `knapsacks`, and `site_selection` picks the cheapest options. `relaxation` seeks the prices that give the
highest bound.

`every_town` is the same bound where the options are too many to list. Its knapsacks are the `savings`.
"""
