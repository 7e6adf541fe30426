"""Adds, drops and swaps options with no prices to guide it: every move is solved. It suits any network."""

from collections.abc import Iterator

import numpy as np

from depotplan.model.arrays import Flags
from depotplan.planning.siting.choices.options import Options
from depotplan.planning.siting.evaluation.incumbent import Incumbent


def first_choice(options: Options, start: Flags) -> Flags:
    """The start, with as few changes as the limits on the number of options need."""
    choice = start | options.required
    for group in options.groups:
        members = group.members
        preferred = members[np.lexsort((-options.supply[members], ~choice[members], ~options.required[members]))]
        count = min(max(int(choice[members].sum()), group.fewest), group.most)
        choice[preferred[:count]] = True
        choice[preferred[count:]] = False
    return choice


def improve_by_solving(incumbent: Incumbent, choice: Flags) -> Iterator[None]:
    """Yields after each move that it tries, and ends when none helps."""
    random = np.random.default_rng(0)
    improved = True
    while improved:
        improved = False
        for moved in _moves(incumbent.options, choice, random):
            if incumbent.score(moved).beats(incumbent.score(choice)):
                choice = moved
                improved = True
                break
            yield


def _moves(options: Options, choice: Flags, random: "np.random.Generator") -> Iterator[Flags]:
    """Adding and dropping come before swapping, as there are far fewer ways to do them."""
    changes = [[option] for option in random.permutation(np.flatnonzero(~options.required)).tolist()]
    for group in options.groups:
        leaving = group.members[(choice & ~options.required)[group.members]].tolist()
        entering = group.members[~choice[group.members]].tolist()
        swaps = [[old, new] for old in leaving for new in entering]
        changes += [swaps[at] for at in random.permutation(len(swaps))]
    for change in changes:
        moved = choice.copy()
        moved[change] ^= True
        if options.allows(moved):
            yield moved
