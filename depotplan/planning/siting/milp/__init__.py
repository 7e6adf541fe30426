"""Proves a choice the best as a mixed-integer linear programme.

`formulation` adds a switch for each option to the flow problem, and collects the result in a `matrix`. `highs_process`
starts and stops the process in which `highs_worker` runs HiGHS.
"""
