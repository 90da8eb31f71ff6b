"""The moves that change the order of a machine's families. They are drawn only where there are changeovers."""

from lotsizing.solver._kernels import subroutine
from lotsizing.solver._network._machines import NO_FAMILY
from lotsizing.solver._network._plans._company import Party, family_of, switch_family
from lotsizing.solver._network._plans._dice import chance, one_below
from lotsizing.solver._network._plans._draft import NOWHERE, Draft, reorder, switch_ready
from lotsizing.solver._network._plans._runs import NO_PLACE, best_place, place_of


@subroutine
def change_place(draft: Draft, party: Party, route: int, period: int) -> None:
    """One or two of the period's families take the place that now suits each best, or any."""
    runs, family = draft.runs, family_of(draft, route)
    resource = runs.resource[family] if family != NO_FAMILY else NOWHERE
    count = runs.length[resource, period] if family != NO_FAMILY and runs.carries[resource] else 0
    for turn in range(1 + one_below(draft.dice, 2) if count > 1 else 0):
        family, place = (
            runs.turn[period, runs.first[resource] + one_below(draft.dice, count)],
            one_below(draft.dice, count),
        )
        if turn or chance(draft.dice, 0.5):
            place = best_place(runs, family, period, draft.fines.price[resource, period])[0]
        reorder(draft, family, period, place)


@subroutine
def run_on(draft: Draft, party: Party, route: int, period: int) -> None:
    """A family runs across the period's end or start. The one that did so before may give up one of its two periods."""
    runs, family, step = draft.runs, family_of(draft, route), 1 if chance(draft.dice, 0.5) else -1
    if family == NO_FAMILY or not runs.carries[runs.resource[family]]:
        return
    while 0 <= period < len(runs.turn) and not runs.members[family, period]:
        period -= step
    resource, other = runs.resource[family], period + step
    if not (0 <= period < len(runs.turn) and 0 <= other < len(runs.turn)):
        return
    edge = (runs.length[resource, period] - 1) * (step > 0)
    ousted = runs.turn[period, runs.first[resource] + edge]
    reorder(draft, family, period, edge)
    if place_of(runs, family, other) != NO_PLACE:
        reorder(draft, family, other, (runs.length[resource, other] - 1) * (step < 0))
    else:
        switch_family(draft, party, family, NOWHERE, other)
    if ousted != family and runs.members[ousted, other] and chance(draft.dice, 0.7):
        switch_family(
            draft, party, ousted, max(period, other) if chance(draft.dice, 0.7) else min(period, other), NOWHERE
        )


@subroutine
def make_ready(draft: Draft, party: Party, route: int, period: int) -> None:
    """A period takes on the change to the family that comes next, or gives it back."""
    family = family_of(draft, route)
    if family != NO_FAMILY and draft.runs.carries[draft.runs.resource[family]]:
        switch_ready(draft, draft.runs.resource[family], period)


ORDER_MOVES = {change_place: 30, run_on: 20, make_ready: 6}
"""How often each is tried, beside the `MOVES`."""
