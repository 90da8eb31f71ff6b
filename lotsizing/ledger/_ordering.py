"""A good order of changeovers for given releases: a shortest path through the periods, and within each.

A *label* is one way to have come so far. Within a period each is extended by one change at a time, and of those that
have run the same families and end alike, only the ones stay that no other beats in both time and money. That is Held
and Karp's recursion. Beyond a number of labels the most promising are kept, so it is exact only for a few families.
"""

from typing import NamedTuple

import numpy as np

from lotsizing._arrays import Bools, Floats, Ints
from lotsizing.ledger._sequence import Changes, changes_of
from lotsizing.ledger._stock import LOAD_TOLERANCE
from lotsizing.model import FixedCharge, Machine, Model, ModelArrays, Resource

_WIDTHS = (300, 5000)
"""The labels kept: at first, and again if the order that is found does not fit."""


class _Labels(NamedTuple):
    """The family that each is in, and whether that is a short cut which has not run.

    Attributes
    ----------
    missed, cost
        The load beyond the limits in earlier periods, and all that was paid.
    time, changed, origin
        In this period: the time taken; for each family its place among the changes, or 0; and the label it began as.
    """

    family: Ints
    is_unused: Bools
    missed: Floats
    cost: Floats
    time: Floats
    changed: Ints
    origin: Ints

    def take(self, rows: Ints | Bools) -> "_Labels":
        return _Labels(*(field[rows] for field in self))  # type: ignore[arg-type]


def good_order(model: Model, arrays: ModelArrays, releases: Floats, loads: Floats) -> Changes:
    """For `releases` that put such `loads` on the resources by themselves. If no order fits, one that nearly does."""
    steps = []
    for number, machine in enumerate(arrays.machines):
        running, row = machine.running(releases).T, machine.resource
        order = [(period, family) for period, family in np.argwhere(running).tolist()]
        limits = arrays.resource_minimum[row], arrays.resource_capacity[row]
        for width in _WIDTHS if machine.carry_over else ():
            order, missed = _best_path(machine, model._resources[row], running, loads[row], limits, width)
            if not missed or _cannot_fit(machine, running, limits[1] - loads[row]):
                break
        steps += [(number, period, family) for period, family in order]
    return changes_of(arrays, steps)


def _cannot_fit(machine: Machine, running: Bools, spare: Floats) -> bool:
    """Whether some period lacks the time even for the quickest changes to all of its families but one."""
    least = running * np.nanmin(machine.into(machine.time), axis=0)
    return bool((least.sum(axis=1) - least.max(axis=1) > spare + LOAD_TOLERANCE * np.maximum(-spare, 1.0)).any())


def _best_path(
    machine: Machine, resource: Resource, running: Bools, loads: Floats, limits: tuple[Floats, Floats], width: int
) -> tuple[list[tuple[int, int]], float]:
    zero, one = np.zeros(1), np.zeros(1, dtype=int)
    labels = _Labels(one + machine.initial, zero > 0, zero, zero, zero, np.zeros((1, running.shape[1]), np.int16), one)
    ends = []
    for period, needed in enumerate(running):
        labels = _through_period(machine, labels, needed, limits[1][period] - loads[period], width)
        load = loads[period] + labels.time
        missed = np.maximum(load - limits[1][period], (limits[0][period] - load) * (load > 0))
        missed = np.where(missed > LOAD_TOLERANCE * np.maximum(load, 1.0), missed, 0.0)
        cost = labels.cost + _load_cost(resource, load, period, len(running))
        labels = labels._replace(missed=labels.missed + missed, cost=cost)
        # Of equally good ones, that which changes latest.
        order = np.lexsort((labels.changed.max(axis=1), labels.cost.round(9), labels.missed.round(9)))
        firsts = np.unique((2 * labels.family + labels.is_unused)[order], return_index=True)[1]
        ends.append(labels := labels.take(order[np.sort(firsts)][:width]))
    steps, at = [], 0
    for period, end in reversed(list(enumerate(ends))):
        families = np.flatnonzero(end.changed[at])
        steps += [(period, family) for family in families[np.argsort(-end.changed[at, families])].tolist()]
        at = end.origin[at]
    return steps[::-1], float(labels.missed[0])


def _through_period(machine: Machine, labels: _Labels, needed: Bools, spare: float, width: int) -> _Labels:
    """All ways to run the `needed` families, each also with a last change that makes ready for later."""
    first, families, done = labels.family, np.arange(len(needed)), []
    labels = labels._replace(
        is_unused=labels.is_unused & ~needed[first],
        time=0 * labels.time,
        changed=0 * labels.changed,
        origin=np.arange(len(first)),
    )
    left, is_by_pairs = needed & (families != first[:, None]), machine.is_by_pairs
    least_time, least_cost = (np.nanmin(machine.into(table), axis=0) for table in (machine.time, machine.cost))
    # A sum of random numbers stands for a set of families.
    marks = np.random.default_rng(0).integers(2**50, size=(3, len(needed) + 1))
    began = marks[0, first] * needed[first]
    while len(labels.family):
        wanted = left[labels.origin] & (labels.changed == 0)
        done.append(labels.take(~wanted.any(axis=1)))
        # Where only the family changed to counts, all that matters is which comes last.
        labels = _changed(machine, labels, wanted if is_by_pairs else wanted & (wanted.cumsum(axis=1) <= 2), needed)
        wanted = left[labels.origin] & (labels.changed == 0)
        time, cost = labels.time + wanted @ least_time, labels.cost + wanted @ least_cost
        kind = began[labels.origin] + wanted @ marks[1, :-1] + marks[2, labels.family]
        over = np.where(time - spare > LOAD_TOLERANCE * np.maximum(time, 1.0), time - spare, 0.0)
        labels = labels.take(_promising(kind, labels.missed + over, time, cost, width))
    labels = _joined(done)
    is_other = (families != labels.family[:, None]) & (labels.changed == 0)
    return _joined([labels, _changed(machine, labels, is_other, needed)])


def _changed(machine: Machine, labels: _Labels, allowed: Bools, needed: Bools) -> _Labels:
    """Each label after each change that it is `allowed`."""
    rows, after = np.nonzero(allowed & ~labels.is_unused[:, None])
    before, _, missed, cost, time, changed, origin = labels.take(rows)
    changed[np.arange(len(rows)), after] = changed.max(axis=1) + 1
    cost, time = cost + machine.cost[before, after], time + machine.time[before, after]
    return _Labels(after, machine.is_short_cut[after] & ~needed[after], missed, cost, time, changed, origin)


def _promising(kind: Ints, missed: Floats, time: Floats, cost: Floats, width: int) -> Ints:
    """Those that no other of their `kind` beats; and of too many, the cheapest and the quickest."""
    rank = np.empty(len(kind), dtype=int)
    rank[np.lexsort((time, cost, missed))] = np.arange(len(kind))
    order = np.lexsort((rank, time, kind))
    # Each kind's values lie below all earlier kinds', so that one running minimum serves them all.
    value = rank[order] - len(kind) * np.cumsum(np.diff(kind[order], prepend=-1) > 0)
    kept = order[value == np.minimum.accumulate(value)]
    quickest = np.lexsort((rank[kept], time[kept], missed[kept]))[: width // 2]
    return np.union1d(kept[np.argsort(rank[kept])[:width]], kept[quickest])


def _joined(parts: list[_Labels]) -> _Labels:
    return _Labels(*map(np.concatenate, zip(*parts, strict=True)))


def _load_cost(resource: Resource, load: Floats, period: int, periods: int) -> Floats:
    if resource.cost == FixedCharge():
        return np.zeros(len(load))
    distinct, places = np.unique(load, return_inverse=True)
    return np.asarray(resource.cost._price(distinct[:, None] * (np.arange(periods) == period))[places, period])
