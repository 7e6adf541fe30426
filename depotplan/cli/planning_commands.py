"""`depotplan solve` and `depotplan compare`."""

import argparse
from functools import partial

from depotplan import api
from depotplan.cli.answer import DONE, NO_COMPLETE_PLAN, Answer, Commands, add_planning_command, read_input
from depotplan.cli.text import comparison_text, plan_text
from depotplan.planning.method.choices import AUTO, METHOD_NOTES, RULE_NOTES
from depotplan.results.json_form import comparison_json, plan_json
from depotplan.results.plan import Plan
from depotplan.results.today import against_today


def add_commands(commands: Commands) -> None:
    solve = add_planning_command(commands, "solve", _solve, "find the cheapest plan")
    solve.add_argument("--scenario", metavar="NAME", help="solve this scenario instead of the baseline")
    study = solve.add_argument_group("for study: the same total by other pivots (self-dual takes no pricing rule)")
    for flag, name, choices in (("--pricing", "RULE", [AUTO, *RULE_NOTES]), ("--method", "METHOD", [*METHOD_NOTES])):
        study.add_argument(flag, metavar=name, choices=choices, default=AUTO, help=", ".join(choices))
    add_planning_command(commands, "compare", _compare, "solve the baseline and every scenario")


def plan_answer(plan: Plan) -> Answer:
    today = against_today(plan)
    messages = (*plan.messages, *(today.messages if today else ()))
    return Answer(
        partial(plan_text, plan), partial(plan_json, plan), messages, DONE if plan.complete else NO_COMPLETE_PLAN
    )


def _solve(arguments: argparse.Namespace) -> Answer:
    plan = api.solve(read_input(arguments), arguments.scenario, pricing=arguments.pricing, method=arguments.method)
    if arguments.out:
        api.export(plan, arguments.out)
    return plan_answer(plan)


def _compare(arguments: argparse.Namespace) -> Answer:
    comparison = api.compare(read_input(arguments))
    if arguments.out:
        api.export(comparison, arguments.out)
    return Answer(partial(comparison_text, comparison), partial(comparison_json, comparison), comparison.messages)
