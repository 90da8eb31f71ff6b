"""Plans, by a dynamic program that goes back from the last period and keeps the most promising states.

A state is how many jobs of each item are left for earlier periods, and the job that is made last among them. The
shortest path to that job says what those cost at least. So the most promising state that is dropped gives a bound, and
if none is dropped that could beat the best plan, that is a proof.
"""

import math
from collections.abc import Generator
from typing import Any, NamedTuple

import numpy as np

from lotsizing._arrays import Floats, Ints
from lotsizing.solver._network._best import Best, Steps
from lotsizing.solver._network._campaigns._jobs import Jobs, jobs_of
from lotsizing.solver._network._campaigns._paths import Pricing
from lotsizing.solver._network._machines import places_of

_FIRST_WIDTH, _WIDER, _MOST_STATES = 100, 4, 30_000_000
"""The states kept in a period, at first and then as a multiple of the last time; and in all, at 8 bytes each."""
_STEPS, _AT_A_TIME = 1500, 100
"""Of pricing, before each beam."""
_SECONDS_A_JOB, _SECONDS_A_STATE = 8e-9, 4e-8
"""In each period: for a path, and for a state's change from each item."""


class _States(NamedTuple):
    """`promise` is the cost of the later periods and the worth of the jobs `left`, for which a `mark` stands."""

    left: Ints
    job: Ints
    promise: Floats
    mark: Ints


def follow_paths(best: Best, random: np.random.Generator) -> Steps:
    """Price the jobs, and search an ever wider beam."""
    jobs = None if best.problem.stores.leeway else jobs_of(best.problem)
    if jobs is None:
        return
    pricing, width, periods = Pricing(jobs), _FIRST_WIDTH, best.problem.periods
    while width * max(periods, 10 * len(jobs.lot)) <= _MOST_STATES:
        for _ in range(_STEPS // _AT_A_TIME):
            for _ in range(_AT_A_TIME):
                pricing.step(min(best.cost, pricing.bound + 0.1 * abs(pricing.bound) + jobs.change.max()))
            best.work += _AT_A_TIME * (3e-5 + _SECONDS_A_JOB * periods * (len(jobs.item) + jobs.change.size / 4))
            best.raise_bound(pricing.bound)
            yield 0.0
        is_complete = yield from _search(best, jobs, pricing, width, random)
        if is_complete:
            return
        width *= _WIDER


def _search(
    best: Best, jobs: Jobs, pricing: Pricing, width: int, random: np.random.Generator
) -> Generator[float, None, bool]:
    earlier, worth, dropped, trail = pricing.costs(), pricing.worth, math.inf, []
    counts, marks = np.diff(jobs.first) - 1, random.integers(2**50, size=(2, len(worth)))
    # After the last period comes a job that needs no change.
    last = np.concatenate(
        [jobs.first[1:-1] - 1, (jobs.first[1:] - 2)[counts > 0], [len(worth) - 1] * (not counts.any())]
    ).astype(int)
    states = _States(
        np.tile(counts, (len(last), 1)).astype(np.int16),
        last,
        np.full(len(last), worth.sum() + jobs.constant),
        0 * last,
    )
    for period in reversed(range(best.problem.periods)):
        left, job, promise, mark = states
        before, rise = _predecessors(jobs, states)
        made = np.where(period <= jobs.deadline[job], promise + jobs.price[jobs.item[job], period] - worth[job], np.inf)
        before, promises = np.column_stack([job, before]), np.column_stack([promise, made[:, None] + rise])
        bounds = promises + earlier[period][before]
        is_counted = job < jobs.first[jobs.item[job] + 1] - 1
        # The jobs that are left must fit in the periods that are.
        bounds[left.sum(axis=1) > period, 0] = np.inf
        bounds[left.sum(axis=1) - is_counted > period] = np.inf
        chosen = np.flatnonzero(bounds < best.cutoff)
        if len(chosen) > 3 * width:
            order = np.argpartition(bounds.ravel()[chosen], 3 * width)
            chosen, dropped = chosen[order[: 3 * width]], min(dropped, bounds.ravel()[chosen[order[3 * width]]])
        chosen = chosen[np.argsort(bounds.ravel()[chosen], kind="stable")]
        parent, way = np.divmod(chosen, bounds.shape[1])
        is_made = (way > 0) & is_counted[parent]
        mark = mark[parent] + is_made * marks[0, job[parent]]
        kept = np.sort(np.unique(mark + marks[1, before[parent, way]], return_index=True)[1])
        dropped = min(dropped, bounds.ravel()[chosen[kept[width]]]) if len(kept) > width else dropped
        kept, best.work = kept[:width], best.work + 3e-4 + _SECONDS_A_STATE * bounds.size
        parent, way, is_made = parent[kept], way[kept], is_made[kept]
        states = _States(left[parent], before[parent, way], promises[parent, way], mark[kept])
        states.left[np.arange(len(kept)), jobs.item[job[parent]]] -= is_made
        trail.append((parent.astype(np.int32), np.where(way > 0, jobs.item[job[parent]], -1).astype(np.int32)))
        yield 0.0
    found = float(states.promise.min(initial=math.inf))
    if found < math.inf:
        best.offer(_plan_of(best, jobs, trail[::-1]))
    best.raise_bound(min(dropped, found, best.cutoff))
    return dropped >= min(found, best.cutoff)


def _predecessors(jobs: Jobs, states: _States) -> tuple[Ints, Floats]:
    """States × ways: each job that may come before a state's own, and the cost of the change; or infinity.

    That is each item's last job that is left, or a further lot of an item that has all left, or the start.
    """
    item, further = jobs.item[states.job], jobs.first[1:-1] - 1
    left = states.left[:, :-1] - ((item[:, None] == np.arange(len(further))) & (states.job[:, None] < further))
    change = jobs.change.T[item.clip(max=len(further) - 1)]
    before = jobs.first[:-2] + left
    may_come = np.column_stack([left > 0, before == further, ~left.any(axis=1)])
    before = np.column_stack([before - 1, before, np.full(len(item), len(jobs.item) - 1)])
    return before, np.where(may_come, np.column_stack([change[:, :-1], change]), np.inf)


def _plan_of(best: Best, jobs: Jobs, trail: list[tuple[Any, Any]]) -> Floats:
    (machine,), plan, state = best.problem.machines, np.zeros(best.problem.routes.upper.shape), 0
    for period, (parent, item) in enumerate(trail):
        if item[state] >= 0:
            plan[item[state], period] = jobs.lot[item[state]]
        state = parent[state]
    periods, items = np.nonzero(plan.T)
    is_change = np.diff(machine.family[items], prepend=machine.initial) != 0
    plan[machine.rows] = places_of(periods[is_change], machine.family[items][is_change], machine.runs.shape)
    return plan
