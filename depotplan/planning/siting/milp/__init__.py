"""Proves a choice the best as a mixed-integer linear programme.

`formulation` states it. `highs_process` starts and stops the process in which `highs_worker` runs HiGHS.
"""
