"""Runs HiGHS on one programme, as a script in a process of its own.

HiGHS can work for many seconds without looking at its time limit or at a request to stop, and a process can always
be ended. The task arrives on standard input, and news leaves on standard output. Nothing of depotplan is imported.
"""

import math
import os
import pickle
import sys
import threading
from collections.abc import Callable
from typing import Any

import numpy as np

Send = Callable[[dict[str, Any]], None]


def run_highs(task: dict[str, Any], send: Send) -> None:
    """News has a `bound`, or the `switches` of a better solution, or both. The last also has `finished`."""
    import highspy

    cost, lower, upper, whole = task["columns"]
    row_lower, row_upper = task["rows"]
    first, column, value = task["matrix"]
    switches = np.flatnonzero(whole).astype(np.int32)
    highs = highspy.Highs()
    # By default HiGHS calls a gap of 0.01% optimal, and lets a switch that is nearly off carry real flow.
    settings = {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 1e-5, "mip_feasibility_tolerance": 1e-8}
    for name, setting in settings.items():
        highs.setOptionValue(name, setting)
    highs.addCols(len(cost), cost, lower, upper, 0, [], [], [])
    highs.changeColsIntegrality(len(switches), switches, np.ones(len(switches), np.uint8))
    if highs.addRows(len(first), row_lower, row_upper, len(value), first, column, value) == highspy.HighsStatus.kError:
        return
    if len(task["start"]):
        highs.setSolution(len(switches), switches, task["start"])
    bound = -math.inf

    def tell_bound(event: Any) -> None:
        nonlocal bound
        if bound < event.data_out.mip_dual_bound < math.inf:
            bound = event.data_out.mip_dual_bound
            send({"bound": bound})

    def tell_solution(solution: Any) -> None:
        send({"switches": np.asarray(solution)[switches] > 0.5})

    highs.cbMipInterrupt.subscribe(tell_bound)
    highs.cbMipImprovingSolution.subscribe(lambda event: tell_solution(event.data_out.mip_solution))
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        tell_solution(highs.getSolution().col_value)
        send({"bound": highs.getInfo().mip_dual_bound, "finished": True})
    elif highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        send({"bound": math.inf, "finished": True})


def _send(news: dict[str, Any]) -> None:
    pickle.dump(news, sys.stdout.buffer)
    sys.stdout.buffer.flush()


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


if __name__ == "__main__":
    given = pickle.load(sys.stdin.buffer)
    # On Windows, loading a library can hang while another thread waits on a pipe.
    __import__("highspy")
    threading.Thread(target=_end_with_parent, daemon=True).start()
    run_highs(given, _send)
