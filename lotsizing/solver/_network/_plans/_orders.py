"""A draft's runs from the order that a plan holds, and back."""

import numpy as np

from lotsizing._arrays import Floats
from lotsizing.solver._kernels import kernel
from lotsizing.solver._network._machines import Machine
from lotsizing.solver._network._plans._draft import Draft, run
from lotsizing.solver._network._plans._runs import family_beside, period_of_first


def lay_out(draft: Draft, machines: tuple[Machine, ...], plan: Floats, *, makes_ready: bool) -> None:
    """Put the families of the draft's releases in order, and wish them all the places of a sound `plan`."""
    runs = draft.runs
    draft.load[:] -= runs.spent
    for table in (runs.length, runs.spent, runs.paid):
        table[:] = 0
    for machine in machines:
        own = slice(runs.first[machine.resource], runs.first[machine.resource + 1])
        places, running, is_sound = plan[machine.rows], machine.running(plan), machine.price(plan) < np.inf
        is_carried = machine.order(plan).begins[:-1] == np.arange(len(places))[:, None]
        runs.wish[own] = np.where(is_carried, 0.5, places) * is_sound
        runs.makes_ready[machine.resource] = ((places > 0) & ~running).any(axis=0) & is_sound & makes_ready
        runs.members[own] = machine.runs
        np.add.at(runs.members[own], machine.family, draft.released[machine.route] > 0)
    _lay_out(draft)


@kernel
def _lay_out(draft: Draft) -> None:
    for period in range(len(draft.runs.turn)):
        for family in range(len(draft.runs.members)):
            if draft.runs.members[family, period]:
                run(draft, family, period)


@kernel
def note_places(draft: Draft, places: Floats) -> None:
    """Fill in a plan's rows for all families, which are 0 so far."""
    runs = draft.runs
    for resource in range(len(runs.length)):
        for period in range(len(runs.turn)):
            for place in range(runs.length[resource, period]):
                family = runs.turn[period, runs.first[resource] + place]
                when = period if place else period_of_first(runs, resource, period)
                if place or family != family_beside(runs, resource, period, -1):
                    places[family, when] = 1 + (place if when == period else runs.length[resource, when])
