"""Solves a problem whose products share hubs, lanes or stores, and which is therefore no plain network.

Each shared limit gets a price, which is added to the cost of its arcs. The problem without those limits is a network
again, and its optimum at any prices is a lower bound on the total.

1. `dantzig_wolfe` finds good prices: the engine solves the `priced_network`, and a small `master` mixes its plans.
2. `programme` has HiGHS solve the whole problem on just the arcs that those plans use, which gives a basic solution.
3. `solving` prices the network with that solution's duals. If the engine's bound meets the total, it is proven, and
   `certificate` checks so. If not, the engine's plan has arcs that were missing, and step 2 is repeated with them.

`ties` picks among equally cheap plans here, as `planning.ties` does for a network.
"""
