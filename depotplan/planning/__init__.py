"""From a network to its cheapest plan, and the reasons for it.

`problem` states the network once, as arcs with costs and limits. `scaling` turns its figures into whole numbers, and
`solution` has the engine solve it. `optimum` calls on `shared_limits` where the problem is more than a network. `ties`
picks one of several equally cheap flows by the `preferences`, and `solve` makes the plan.

The `residual` network of a solution gives the `marginals`, the `sensitivity` figures that `explain` puts into words,
and the `diagnosis` of a shortfall, or with products and periods the `product_diagnosis`. `cautions` lists what to know
before trusting a total.
`saving_curve` follows one limit from re-solve to re-solve, until easing it saves no more.

`siting` searches for where depots should stand, and `method` shows the network simplex at work.
"""
