"""The limits that together leave no plan, where no sum shows it. They are found by solving with limits dropped."""

import math
from collections.abc import Iterator

import numpy as np

from lotsizing._errors import InfeasibleError
from lotsizing._wording import amount
from lotsizing.model import ModelArrays
from lotsizing.planning._explain._horizon import first_failing, through
from lotsizing.planning._explain._words import Cause, Words, listed
from lotsizing.solver import Budget
from lotsizing.translate import has_schedule

_SECONDS = 5.0
_RULES = {"multiple": 0.0, "min_lot": 0.0}
_CAPACITIES = dict.fromkeys(("storage_capacity", "release_capacity", "resource_capacity"), math.inf)
_CHANGEOVERS = "resource_changeovers"
_DROPPED = {_CHANGEOVERS: 0.0, "firm": math.nan, "least_stock": 0.0} | _CAPACITIES | _RULES
_DROPPED |= {"resource_minimum": 0.0, "may_lose": True, "initial": 0.0}
"""The limits that may be to blame, and the value that drops each. Demand is dropped by letting it be lost."""


class _Oracle:
    """Says whether no plan gets through period `last`, or None if the time runs out first."""

    def __init__(self, arrays: ModelArrays, budget: Budget) -> None:
        # A model that took long to refute takes long to explain.
        seconds = max(_SECONDS, _SECONDS * budget.elapsed)
        self.budget, self._seconds_each = budget.part(seconds, gap=0.0), seconds / 5
        self.last = first_failing(lambda last: self.fails(arrays, last), arrays.demand.shape[1] - 1, self.budget)

    def fails(self, arrays: ModelArrays, last: int | None = None) -> bool | None:
        if self.budget.remaining <= 0:
            return None
        found = has_schedule(through(arrays, self.last if last is None else last), self.budget.part(self._seconds_each))
        return None if found is None else not found


def explain_by_search(words: Words, budget: Budget) -> InfeasibleError:
    """Find the first period that fails, then drop each limit that it still fails without. Those left are to blame."""
    oracle = _Oracle(words.arrays, budget)
    arrays, blamed, sure = _narrowed(words.arrays, oracle)
    served = {cause.row: oracle.last for cause in blamed if cause.field == "may_lose"}
    causes = [cause for cause in blamed if cause.field != "may_lose"] + list(_slow_routes(arrays, oracle))
    causes.sort(key=lambda cause: (cause.field not in _RULES, cause.field != "resource_capacity", cause.row))
    ruled = sorted({int(arrays.target[cause.row]) for cause in causes if cause.field in _RULES})
    resources = [cause.row for cause in causes if cause.field.startswith("resource_")]
    resources = list(dict.fromkeys(resources))

    aims = [f"keep the lot rules of {listed([words.names[row] for row in ruled])}"] if ruled else []
    aims += [f"serve {words.demand(served)}"] if served else []
    limits, names = (
        "limits" if arrays.resource_minimum.any() else "capacity",
        [words.model._resources[row].name for row in resources],
    )
    within = f" within the {limits} of {listed(names)}" if resources else ""
    headline = f"By {words.period(oracle.last)}, no plan can {' and '.join(aims) or 'keep all its limits'}{within}"
    remedy, shortfall = words.remedies(served) if served and not ruled else "", None
    eased = next((cause for cause in causes if cause.field in _CAPACITIES), None)
    if not sure:
        remedy += "; there was no time to narrow down which limits matter"
    elif eased and not ruled and (shortfall := _least_ease(arrays, eased, oracle)):
        remedy += f". It takes about {amount(shortfall)} more of {words.path(eased)} in each of those periods"
    if resources and not ruled:
        return words.error(headline, causes, remedy, oracle.last, resource=resources[0], shortfall=shortfall)
    echelon = next(iter([*ruled, *served, *map(words.echelon_of, causes[:1])]), None)
    return words.error(headline, causes, remedy, oracle.last, echelon=echelon, shortfall=shortfall)


def _narrowed(arrays: ModelArrays, oracle: _Oracle) -> tuple[ModelArrays, list[Cause], bool]:
    """`arrays` with only the limits to blame; those; and whether each is known to be. Many are dropped at a time."""
    blamed, sure = [], True
    waiting = [group for field in reversed(_DROPPED) if (group := list(_suspects(arrays, field, oracle.last)))]
    while waiting:
        group = waiting.pop()
        field = group[0].field
        without = _without(arrays, field, [cause.row for cause in group])
        if fails := oracle.fails(without):
            arrays = without
        elif fails is not None and len(group) > 1:
            waiting += [group[len(group) // 2 :], group[: len(group) // 2]]
        elif fails is not None or field in (*_RULES, "resource_capacity", _CHANGEOVERS):
            blamed += group
        sure &= fails is not None
    return arrays, blamed, sure


def _without(arrays: ModelArrays, field: str, rows: list[int]) -> ModelArrays:
    if field == _CHANGEOVERS:
        return arrays._replace(machines=tuple(each for each in arrays.machines if each.resource not in rows))
    values = getattr(arrays, field).copy()
    values[rows] = _DROPPED[field]
    return arrays._replace(**{field: values})


def _suspects(arrays: ModelArrays, field: str, last: int) -> Iterator[Cause]:
    if field == _CHANGEOVERS:
        return (Cause(field, each.resource, np.arange(last + 1)) for each in arrays.machines)
    values = np.minimum(arrays.initial, 0.0)[:, None] if field == "initial" else getattr(arrays, field)
    binds = (values != _DROPPED[field]) & ~np.isnan(values)
    binds = np.broadcast_to(binds[:, None], (len(binds), last + 1)) if binds.ndim == 1 else binds[:, : last + 1]
    binds = binds & (arrays.demand[:, : last + 1] > 0) if field == "may_lose" else binds
    return (Cause(field, row, np.flatnonzero(binds[row])) for row in np.flatnonzero(binds.any(axis=1)).tolist())


def _slow_routes(arrays: ModelArrays, oracle: _Oracle) -> Iterator[Cause]:
    """The lead times without which there would be a plan."""
    lead_times = np.array(arrays.lead_time)
    waiting = [np.flatnonzero(lead_times)] if lead_times.any() else []
    while waiting:
        group, instant = waiting.pop(), lead_times.copy()
        instant[group] = 0
        if oracle.fails(arrays._replace(lead_time=tuple(instant.tolist()))) is not False:
            continue
        if len(group) > 1:
            waiting += np.array_split(group, 2)
        else:
            yield Cause("lead_time", int(group[0]), np.arange(min(lead_times[group[0]], oracle.last + 1)))


def _least_ease(arrays: ModelArrays, cause: Cause, oracle: _Oracle) -> float | None:
    """What a capacity must grow by in every period, rounded up to three digits. None if the time runs out."""

    def is_enough(number: int) -> bool:
        values = getattr(arrays, cause.field).copy()
        values[cause.row] += _three_digits(number)
        return oracle.fails(arrays._replace(**{cause.field: values})) is False

    count = 900 * 18
    number = first_failing(is_enough, count, oracle.budget)
    return _three_digits(number) if number < count and oracle.budget.remaining > 0 else None


def _three_digits(number: int) -> float:
    """Counts through the numbers of three digits, from 0.0001."""
    return float(f"{100 + number % 900}e{number // 900 - 6}")
