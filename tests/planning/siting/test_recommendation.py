import math
from dataclasses import replace

import numpy as np
import pytest

from depotplan.model.columns import Status
from depotplan.model.messages import InputError
from depotplan.model.scenario import Edit
from depotplan.planning.siting.locate import cost_by_count, locate, one_more_depot
from depotplan.planning.siting.new_depots import Existing, NewDepot, like_existing
from depotplan.planning.siting.rank_sites import rank_sites
from depotplan.planning.siting.results import CountCurve
from depotplan.results.plan import PlanStatus
from tests.planning.siting.examples import along_a_road, three_sites


def test_says_what_to_open_and_close_what_that_saves_and_how_sure_it_is():
    choice = locate(along_a_road(fixed_cost=40), new_depot=NewDepot(50))
    assert choice.recommendation.text == (
        "Open a new depot at Elm. Close South. Total cost 130: 160 (55.2%) less than now. "
        "Optimal: no other choice costs less."
    )
    assert choice.recommendation.saving == 160
    assert choice.plan.scenario.edits == (
        Edit("close", "South"),
        Edit("add depot", "Elm (new)", "Elm", math.inf),
        Edit("set fixed cost", "Elm (new)", value=50),
    )
    assert list(choice.table().column("Decision").labels) == ["Open at Elm", "Close", "Keep"]


def test_the_saving_against_today_is_told_apart_from_that_of_the_sites():
    network = along_a_road()
    network = replace(network, towns=replace(network.towns, current_depot=("North",) * 5))
    recommendation = rank_sites(network, "South").recommendation
    assert (recommendation.saving, recommendation.todays_cost, recommendation.saving_against_today) == (170, 300, 260)
    assert recommendation.what == "Move South to Elm."
    assert "170 (81%) less than the cheapest plan from the present sites" in recommendation.worth
    assert "260 (86.7%) less than today's allocation, which costs 300." in recommendation.worth


def test_a_saving_against_today_says_if_today_breaks_a_limit():
    network = along_a_road(supply=10)
    network = replace(network, towns=replace(network.towns, current_depot=("North",) * 5))
    assert rank_sites(network, "South").recommendation.worth.endswith("which costs 300 and breaks a limit.")


def test_one_more_depot_is_named_even_if_it_does_not_pay():
    choice = one_more_depot(along_a_road(), new_depot=NewDepot(500))
    assert choice.open == ("North", "South", "Elm (new)")
    assert choice.recommendation.saving == 210 - (20 + 500)
    assert "more than now" in choice.summary


def test_a_clean_sheet_sets_aside_all_but_the_required():
    network = along_a_road(status=[Status.OPEN, Status.REQUIRED])
    assert locate(network, new_depot=NewDepot(30), existing=Existing.CLOSE).open == (
        "South",
        "Alder (new)",
        "Elm (new)",
    )
    with pytest.raises(InputError, match="also to keep the 2 in use"):
        locate(network, depots=1, existing=Existing.KEEP)


def test_proposes_the_middle_figures_of_the_depots_in_use():
    status = [Status.OPEN, Status.REQUIRED, Status.CANDIDATE]
    network = three_sites(supply=(10, 30, 99), fixed_cost=[40, 60, 999], handling_cost=[1, 2, 9], status=status)
    assert like_existing(network) == NewDepot(fixed_cost=50, supply=20, handling_cost=1.5)


def test_the_curve_has_service_beside_cost():
    curve = cost_by_count(along_a_road(), counts=range(1, 4), new_depot=NewDepot(15), existing=Existing.CLOSE, within=5)
    table = curve.table()
    assert table.column("Total cost").values.tolist() == [240 + 15, 40 + 30, 20 + 45]
    assert table.column("Average haul").values == pytest.approx(np.array([240, 40, 20]) / 14)
    assert table.column("Within 5").values[1:] == pytest.approx(np.array([11, 12]) / 14)


def test_the_best_of_a_curve_is_no_surer_than_its_least_sure_number():
    curve = cost_by_count(three_sites(), counts=range(1, 3))
    best, other = curve.choices
    assert curve.overall is best
    unsure = CountCurve(curve.counts, (best, replace(other, status=PlanStatus.STOPPED, lower_bound=150)))
    assert (unsure.status, unsure.overall.lower_bound) == (PlanStatus.STOPPED, 150)
    assert not any("Optimal" in message.text for message in unsure.plan.messages)
    assert replace(curve, unreached=(3,)).overall.lower_bound is None


def test_a_curve_that_is_not_proven_says_that_another_number_may_be_cheaper():
    curve = cost_by_count(along_a_road(), counts=(1, 2), new_depot=NewDepot(1))
    assert curve.caution == "The cost is still falling at the last number, so try more depots too."
    unproven = replace(curve.choices[0], status=PlanStatus.STOPPED, lower_bound=None)
    assert "may favour another number" in replace(curve, choices=(unproven, curve.choices[1])).summary
