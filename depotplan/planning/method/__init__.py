"""The method on show: test networks, a network as whole numbers, the rules compared, and each pivot in words.

A network comes from the planner, from `examples` or from `generating`. `whole_network` states it in whole numbers,
which are then put to one of three uses:

    race           Times the rules and methods that `choices` names.
    lesson         Steps through the pivots. Each step is a `scene`, with its sentence from `narration`.
    dimacs_notes   Says how the optimum of an exported file gives the planner's total.
"""
