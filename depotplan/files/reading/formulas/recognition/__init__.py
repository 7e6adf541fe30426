"""Recognises a linear program as a network, in steps that each take one kind of row out of it.

1. `sites`: a limit times a binary cell is a site that may open.
2. `units`: shares of a demand become quantities, and the limits of whole numbers become whole.
3. `graph`: rows of one variable are lane limits. In the rest each variable leaves one node and enters one, and a
   further row on a node's inflow or outflow is its capacity. Other rows are left over.
4. `direction` and `places`: which way the goods flow, and which nodes are depots, hubs and towns.
5. `checks`: that the places cost what the program does, and that the rows left over add nothing.

`recognise` runs the steps. Limits that several products share are among the rows left over.
"""
