"""Has HiGHS work on the proof in another process, while the search carries on in this one."""

import contextlib
import math
import pickle
import queue
import subprocess
import sys
import threading
from typing import Any

from depotplan.planning.siting.evaluation.incumbent import Incumbent
from depotplan.planning.siting.lagrangian.site_selection import Scope
from depotplan.planning.siting.milp import highs_worker
from depotplan.planning.siting.milp.formulation import Formulation

_HIGHS_TOLERANCE = 1e-7
"""HiGHS's totals may differ from the engine's exact ones by this share."""


class HighsProcess:
    """`bound` is on every choice in the scope. Always `close` it."""

    def __init__(self, incumbent: Incumbent, scope: Scope) -> None:
        if incumbent.choice is not None:
            scope = Scope(scope.allowed | incumbent.choice, scope.forced & incumbent.choice)
        self._incumbent = incumbent
        self._formulation = Formulation(incumbent.options, scope, incumbent.nearest_score.cost)
        self.bound = -math.inf
        self.is_running = True
        self._is_trusted = True
        self._news = queue.SimpleQueue[dict[str, Any] | None]()
        task = self._formulation.task(incumbent.choice, incumbent.suppliers)
        self._process = subprocess.Popen(
            [sys.executable, "-P", highs_worker.__file__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self._listener = threading.Thread(target=self._converse, args=(task,), daemon=True)
        self._listener.start()

    def collect(self, wait: float = 0.0) -> None:
        """Takes in the news. Every plan from HiGHS is costed again by the engine."""
        with contextlib.suppress(queue.Empty):
            while news := self._news.get(timeout=wait):
                wait = 0.0
                self._take(news)
            self.is_running = False

    def close(self) -> None:
        self._process.kill()
        self._listener.join()
        with contextlib.suppress(OSError):
            self._process.communicate()

    def _take(self, news: dict[str, Any]) -> None:
        incumbent = self._incumbent
        if "switches" in news:
            choice, suppliers = self._formulation.read(news["switches"])
            incumbent.score(choice)
            if incumbent.options.single_source:
                incumbent.offer_suppliers(choice, suppliers)
            return
        bound = news["bound"] * self._formulation.money
        slack = _HIGHS_TOLERANCE * max(abs(incumbent.total), self._formulation.money)
        if bound > incumbent.total + slack or not self._is_trusted:
            # A bound above a plan that it was given shows that HiGHS has lost its way.
            self.bound = -math.inf
            self._is_trusted = False
        elif "finished" in news and (bound == incumbent.total or bound >= incumbent.total - slack > -math.inf):
            self.bound = math.inf
        else:
            self.bound = bound - _HIGHS_TOLERANCE * abs(bound)

    def _converse(self, task: dict[str, Any]) -> None:
        to_worker = self._process.stdin
        from_worker = self._process.stdout
        assert to_worker and from_worker
        with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError):
            pickle.dump(task, to_worker)
            to_worker.flush()
            while True:
                self._news.put(pickle.load(from_worker))
        self._news.put(None)
