"""Why a plan is short: the limit that keeps one more lot from being there, followed up the bill to its root.

A release is *blocked* by the first of its limits that leaves no room for the smallest step up. An echelon is blocked
by a period if every release that would arrive by then is, and its cause is that of the latest on its own route. An
input blocks a release if it has nothing to spare until it is no longer blocked itself.

Lots on several levels may each fit a machine, and not all together. So where a search has left demand late without a
price, and nothing blocks it, one more lot is exploded through the bill until a limit breaks.
"""

from typing import Any, NamedTuple

import numpy as np

from lotsizing._arrays import Bools, Floats, Ints
from lotsizing.ledger._sequence import time_to_fit_in
from lotsizing.ledger._shortfall import BELOW, CUT, LATE, LOST, OVER, cut_from_firm, may_owe
from lotsizing.ledger._stock import FULL, STOCK_TOLERANCE, Balance
from lotsizing.model import Model, ModelArrays

CHEAPER = "cheaper"
_FREE, _LEAD_TIME, _FIRM, _CAPACITY, _STORAGE, _RESOURCE, _MINIMUM, _INPUT = range(8)
_FIELDS = {_LEAD_TIME: "lead_time", _FIRM: "firm", _CAPACITY: "capacity"}
_CRUMB = 1e-3
"""The smallest step of a release without lot rules."""
_SLACK = STOCK_TOLERANCE
"""Far less than a crumb. A balance's own slack is half a unit where the data is whole, and would hide every lack."""


class _Blocks(NamedTuple):
    """Rows × periods: what blocks; whose limit that is, or which input; and in which period."""

    what: Ints
    who: Ints
    when: Ints


class Trace(NamedTuple):
    """For some shortages: each one's cause, and each step of the way there as (shortage, echelon, period)."""

    causes: list[str]
    steps: Ints


def traced(
    model: Model, arrays: ModelArrays, balance: Balance, kinds: Any, rows: Ints, periods: Ints, is_solved: bool
) -> Trace:
    """The causes of the shortages of such `kinds`, echelons and periods, in a plan that `is_solved` or given.

    For one that has no price, and that nothing else explains, a resource that is all but full counts as full.
    """
    arrays = _with_changeovers(arrays, balance) if len(rows) else arrays
    causes, steps = _traced(model, arrays, balance, kinds, rows, periods, is_solved)
    is_unpriced = (kinds == LATE) & ~may_owe(arrays)[rows, periods]
    is_unpriced |= (kinds == BELOW) & (arrays.least_stock[rows, periods] > 0)
    if (left := np.flatnonzero(is_unpriced & (causes == CHEAPER))).size:
        capacity = arrays.resource_capacity
        full = arrays._replace(resource_capacity=np.where(balance.loads >= FULL * capacity, 0.0, capacity))
        causes[left], _ = _traced(model, full, balance, kinds[left], rows[left], periods[left], is_solved)
    return Trace(causes.tolist(), steps)


def _traced(
    model: Model, arrays: ModelArrays, balance: Balance, kinds: Any, rows: Ints, periods: Ints, is_solved: bool
) -> tuple[Any, Ints]:
    causes, steps = np.full(len(rows), CHEAPER, dtype=object), [np.zeros((3, 0), dtype=int)]
    for at in np.flatnonzero(kinds == OVER).tolist():
        causes[at] = _ceiling(model, arrays, rows[at], periods[at])
    physical = np.zeros(arrays.demand.shape)
    # Late demand may take a supplier's safety stock. A safety stock that did so would only move the shortage.
    for group, floor in (((LATE, LOST, CUT), physical), ((BELOW,), arrays.least_stock)):
        if not (chosen := np.flatnonzero(np.isin(kinds, group))).size:
            continue
        routes, echelons = _blocks(arrays, balance, floor)
        what, who, when = (table[rows[chosen], periods[chosen]] for table in echelons)
        is_cut, is_short = kinds[chosen] == CUT, cut_from_firm(arrays, balance) > 0
        for at in np.flatnonzero(is_cut).tolist():
            period = periods[chosen[at]]
            route = np.argmax(is_short[:, period] & (arrays.target == rows[chosen[at]]))
            found = routes.what[route, period], routes.who[route, period], routes.when[route, period]
            what[at], who[at], when[at] = found if found[0] else (_FIRM, route, period)
        steps.append(np.array([chosen, rows[chosen], periods[chosen]])[:, ~is_cut])
        while (up := what == _INPUT).any():
            steps.append(np.array([chosen[up], who[up], when[up]]))
            what[up], who[up], when[up] = [table[who[up], when[up]] for table in echelons]
        is_unpriced = (kinds[chosen] == LATE) & ~may_owe(arrays)[rows[chosen], periods[chosen]]
        if is_solved and (unexplained := np.flatnonzero(is_unpriced & (what == _FREE))).size:
            step = _steps(arrays, balance)
            for at in unexplained.tolist():
                what[at], who[at], when[at] = _joint(arrays, balance, step, rows[chosen[at]], periods[chosen[at]])
        causes[chosen] = _paths(model, arrays, what, who, when)
    return causes, np.hstack(steps)


def _with_changeovers(arrays: ModelArrays, balance: Balance) -> ModelArrays:
    """`arrays` in which a setup also takes the time to fit its family into the plan's order."""
    setup = arrays.uses.setup.copy()
    for number, machine in enumerate(arrays.machines):
        spare = arrays.resource_capacity[machine.resource] - balance.loads[machine.resource]
        times = time_to_fit_in(machine, number, balance.changes, machine.running(balance.releases), spare)
        setup[arrays.uses.resource == machine.resource] += times[machine.family]
    return arrays._replace(uses=arrays.uses._replace(setup=setup))


def _paths(model: Model, arrays: ModelArrays, what: Ints, who: Ints, when: Ints) -> list[str]:
    routes, names, resources = model._routes, model._names, model._resources

    def path(limit: int, row: int, period: int) -> str:
        if limit in _FIELDS:
            return f"{names[routes[row].echelon]}.{routes[row].field}.{_FIELDS[limit]}"
        if limit == _STORAGE:
            return _ceiling(model, arrays, row, period)
        return f"{resources[row].name}.{'capacity' if limit == _RESOURCE else 'minimum'}" if limit else CHEAPER

    return list(map(path, what.tolist(), who.tolist(), when.tolist()))


def _ceiling(model: Model, arrays: ModelArrays, row: int, period: int) -> str:
    echelon = model.echelons[row]
    return f"{echelon.name}.storage.{echelon.storage._ceiling(period, arrays.storage_capacity[row, period])}"


def _blocks(arrays: ModelArrays, balance: Balance, floor: Floats) -> tuple[_Blocks, _Blocks]:
    """By route and period of release, and by echelon and period of need. Suppliers come first."""
    step, periods = _steps(arrays, balance), np.arange(arrays.demand.shape[1])
    routes, lead_time = _own_blocks(arrays, balance, step), np.array(arrays.lead_time)[:, None]
    echelons = _Blocks(*np.zeros((3, *arrays.demand.shape), dtype=int))
    spare = np.where(floor > 0, balance.stock - floor, balance.held) + _SLACK
    is_full = balance.held + _CRUMB > arrays.storage_capacity
    full_before = np.pad(_latest(is_full), ((0, 0), (1, 0)), constant_values=-1)[:, :-1]
    for level in range(arrays.level.max() + 1):
        for link in np.flatnonzero(arrays.level[arrays.target[arrays.inputs.route]] == level).tolist():
            route, source, ratio = (field[link] for field in arrays.inputs)
            lacks = _first_lack(spare[source], ratio * step[route])
            blocked = (lacks < len(periods)) & (echelons.what[source, lacks.clip(max=len(periods) - 1)] != _FREE)
            # Without its parts, no hours would help.
            blocked &= np.isin(routes.what[route], (_FREE, _RESOURCE, _MINIMUM, _STORAGE))
            routes.what[route, blocked], routes.who[route, blocked] = _INPUT, source
            routes.when[route, blocked] = lacks[blocked]
        ways = np.flatnonzero(arrays.level[arrays.target] == level)
        release = periods - lead_time[ways]
        what, who, when = (np.take_along_axis(table[ways], release.clip(0), axis=1) for table in routes)
        what, who = np.where(release < 0, _LEAD_TIME, what), np.where(release < 0, ways[:, None], who)
        stays = _latest(what == _FREE) > full_before[arrays.target[ways]]
        is_own, is_free = ways < len(arrays.level), np.zeros(arrays.demand.shape, dtype=bool)
        np.logical_or.at(is_free, arrays.target[ways], stays)
        own = ways[is_own]
        echelons.what[own], echelons.who[own], echelons.when[own] = (
            what[is_own] * ~is_free[own],
            who[is_own],
            when[is_own],
        )
    return routes, echelons


def _steps(arrays: ModelArrays, balance: Balance) -> Floats:
    """Routes × periods: the least by which each release could grow."""
    multiple = arrays.multiple[:, None] * np.isnan(arrays.firm)
    first = np.where(
        multiple > 0, np.ceil(arrays.min_lot / np.where(multiple > 0, multiple, 1.0)) * multiple, arrays.min_lot
    )
    return np.where((balance.releases == 0) & np.isnan(arrays.firm), np.maximum(first, multiple), multiple).clip(_CRUMB)


def _own_blocks(arrays: ModelArrays, balance: Balance, step: Floats) -> _Blocks:
    """All but those by inputs. A later limit in this order overrules an earlier one."""
    more, who, when = balance.releases + step, *map(np.array, np.indices(step.shape))
    arrival, what = when + np.array(arrays.lead_time)[:, None], np.zeros(step.shape, dtype=int)
    at = arrays.target[:, None], arrival.clip(max=step.shape[1] - 1)
    is_over = balance.stock[at] + step > arrays.storage_capacity[at] + _SLACK
    what[is_over], who[is_over], when[is_over] = _STORAGE, arrays.target[who[is_over]], at[1][is_over]
    for route, resource, setup, unit in zip(*arrays.uses, strict=True):
        added = setup * (balance.releases[route] == 0) + unit * step[route]
        load = balance.loads[resource] + added
        for limit, is_missed in (
            (_MINIMUM, load < arrays.resource_minimum[resource]),
            (_RESOURCE, np.maximum(load, arrays.resource_minimum[resource]) > arrays.resource_capacity[resource]),
        ):
            what[route, is_missed & (added > 0)], who[route, is_missed & (added > 0)] = limit, resource
    is_late = arrival >= step.shape[1]
    for limit, is_missed in (
        (_CAPACITY, more > arrays.release_capacity),
        (_FIRM, more > arrays.firm),
        (_LEAD_TIME, is_late),
    ):
        what[is_missed], who[is_missed] = limit, np.nonzero(is_missed)[0]
    return _Blocks(what, who, when)


def _joint(arrays: ModelArrays, balance: Balance, step: Floats, echelon: int, period: int) -> tuple[int, int, int]:
    """What blocks one more lot together with the lots of parts that it lacks, each as late as can be. See `_Blocks`."""
    loads, left, wanted = balance.loads.copy(), dict[int, Floats](), [(echelon, period, 0.0)]
    while wanted:
        route, due, quantity = wanted.pop()
        if (release := due - arrays.lead_time[route]) < 0:
            return _LEAD_TIME, route, due
        multiple, released = arrays.multiple[route] or _CRUMB, balance.releases[route, release]
        lot = max(step[route, release], np.ceil(quantity / multiple - 1e-9) * multiple)
        for limit, most in ((_FIRM, arrays.firm), (_CAPACITY, arrays.release_capacity)):
            if released + lot > most[route, release]:
                return limit, route, release
        for _, resource, setup, unit in zip(*(field[arrays.uses.route == route] for field in arrays.uses), strict=True):
            added = setup[release] * (released == 0) + unit[release] * lot
            loads[resource, release] += added
            if added and loads[resource, release] > arrays.resource_capacity[resource, release]:
                return _RESOURCE, resource, release
        for _, source, ratio in zip(*(field[arrays.inputs.route == route] for field in arrays.inputs), strict=True):
            stock = left.setdefault(source, balance.stock[source] + balance.owed[source])
            stock[release:] -= ratio * lot
            if (lack := -stock.min()) > _SLACK:
                first = int(np.argmax(stock < -_SLACK))
                stock[first:] += lack
                wanted.append((source, first, lack))
    more = balance.stock[echelon, period:] + step[echelon, period - arrays.lead_time[echelon]]
    over = np.flatnonzero(more > arrays.storage_capacity[echelon, period:] + _SLACK)
    return (_STORAGE, echelon, period + int(over[0])) if over.size else (_FREE, echelon, period)


def _latest(where: Bools) -> Ints:
    """For each period, the last one up to it `where` that holds, or -1."""
    return np.maximum.accumulate(np.where(where, np.arange(where.shape[-1]), -1), axis=-1)


def _first_lack(spare: Floats, taken: Floats) -> Ints:
    """For each period: the first from then on with less `spare` than is `taken` then. It may be past the end."""
    lacks = np.zeros(len(spare), dtype=int)
    for quantity in np.unique(taken):
        lacks[taken == quantity] = (len(spare) - 1 - _latest(spare[::-1] < quantity)[::-1])[taken == quantity]
    return lacks
