"""Starts a run of the method and pricing rule that the caller named."""

from depotplan.engine.classic.primal import PrimalRun
from depotplan.engine.classic.rules import RULES, Rule
from depotplan.engine.classic.run import Poll, Run
from depotplan.engine.classic.self_dual import SelfDualRun
from depotplan.engine.problem import Problem

METHODS = ("auto", "phase-one", "self-dual")


def start_run(problem: Problem, pricing: str | Rule, method: str, poll: Poll) -> Run:
    if not isinstance(pricing, Rule) and pricing not in ("auto", *RULES):
        raise ValueError(f"pricing must be a rule or one of auto, {', '.join(RULES)}, not {pricing!r}")
    if method not in METHODS:
        raise ValueError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    if method == "self-dual":
        return SelfDualRun(problem, poll)
    rule = pricing if isinstance(pricing, Rule) else RULES.get(pricing)
    return PrimalRun(problem, rule, in_two_phases=method == "phase-one")
