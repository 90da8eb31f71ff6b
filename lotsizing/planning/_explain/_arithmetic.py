"""Which part or resource falls short of the netted requirements, and for which demand."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lotsizing._arrays import Floats
from lotsizing._errors import InfeasibleError
from lotsizing._wording import amount, counted
from lotsizing.counting import EXACT_DECIMALS
from lotsizing.model import ModelArrays
from lotsizing.planning._explain._alone import first_alone
from lotsizing.planning._explain._horizon import first_failing, through
from lotsizing.planning._explain._loads import least_loads, most_released
from lotsizing.planning._explain._quantities import explain_failure, falls_short, supply_limits, units
from lotsizing.planning._explain._trace import Trace
from lotsizing.planning._explain._words import Cause, Words, listed
from lotsizing.planning._netting import Netting, net
from lotsizing.solver import Budget

_WORST = 5


class _Shortage(NamedTuple):
    """The echelon or resource in `row` has `shortfall` less than it `needs` in the `span` up to `period`."""

    is_resource: bool
    row: int
    period: int
    needs: float
    shortfall: float
    arrays: ModelArrays
    netting: Netting
    span: int = 0


def explain_by_arithmetic(words: Words, budget: Budget) -> InfeasibleError | None:
    """None if no sum shows why there is no plan. Lot rules are brought in only where it takes them."""
    arrays = words.arrays
    plain = arrays._replace(min_lot=np.zeros_like(arrays.min_lot), multiple=np.zeros_like(arrays.multiple))
    noise = max(2e-7, 1e-14 * arrays.volume)
    alone = first_alone(plain, noise)
    last = alone.period - 1 if alone else arrays.demand.shape[1] - 1
    if last < 0 or not _shortage(arrays, last, noise):
        return explain_failure(words, alone) if alone else None
    last = first_failing(lambda period: _shortage(arrays, period, noise), last, budget)
    found = _shortage(plain, last, noise) or _shortage(arrays, last, noise)
    assert found is not None
    return (_of_resource if found.is_resource else _of_echelon)(words, found)


def in_all(words: Words) -> list[str]:
    """How many echelons cannot get what is needed of them, and how many resources cannot do it, with the worst."""
    netting = net(words.arrays)
    _, loads, capacity = next(least_loads(words.arrays, netting.released))
    resources = [resource.name for resource in words.model._resources]
    found = [
        _falling_short("echelon", words.names, netting.needed * (1 - 1e-13) - netting.possible),
        _falling_short("resource", resources, loads * (1 - 1e-13) - capacity),
    ]
    return [f"In all, {'; and '.join(filter(None, found))}."] * any(found)


def _falling_short(noun: str, names: Sequence[str], by_period: Floats) -> str:
    short = by_period.max(axis=1).round(EXACT_DECIMALS)
    if not (rows := np.argsort(-short, kind="stable")[: np.count_nonzero(short > 0)].tolist()):
        return ""
    worst = listed([f"{names[row]} by {amount(short[row])}" for row in rows[:_WORST]])
    falls = "fall short, most of all" if rows[_WORST:] else "fall short:" if rows[1:] else "falls short:"
    return f"{counted(len(rows), noun)} {falls} {worst}"


def _shortage(whole: ModelArrays, last: int, noise: float) -> _Shortage | None:
    """What the requirements up to period `last` leave short: the echelon nearest to them, or else a resource."""
    arrays = through(whole, last)
    netting = net(arrays)
    short = netting.needed * (1 - 1e-13) - netting.possible
    if (rows := np.flatnonzero(short.max(axis=1) > noise)).size:
        row = int(rows[arrays.level[rows].argmax()])
        return _largest(False, row, netting.needed[row], netting.possible[row], arrays, netting)
    for span, loads, capacity in least_loads(arrays, netting.released):
        for row in np.flatnonzero((loads * (1 - 1e-9) - capacity > noise).any(axis=1))[:1].tolist():
            return _largest(True, row, loads[row], capacity[row], arrays, netting)._replace(span=span)
    return None


def _largest(
    is_resource: bool, row: int, needs: Floats, most: Floats, arrays: ModelArrays, netting: Netting
) -> _Shortage:
    period = int((needs - most).round(EXACT_DECIMALS + 1).argmax())
    shortfall = round(float(needs[period] - most[period]), EXACT_DECIMALS + 1)
    return _Shortage(is_resource, row, period, float(needs[period]), shortfall, arrays, netting)


def _of_echelon(words: Words, found: _Shortage) -> InfeasibleError:
    _, row, period, needed, shortfall, arrays, netting, _ = found
    trace, region = Trace(words, arrays, netting), np.zeros(arrays.demand.shape, dtype=bool)
    region[row, : period + 1] = True
    trace.follow({row: period})
    on_hand = float(arrays.receipts[region].sum() + max(arrays.initial[row], 0.0))
    own = [cause for cause in supply_limits(arrays, region) if cause.field != "least_stock"]
    causes = [*own, *trace.lot_rules(np.flatnonzero(arrays.target == row).tolist(), period), *trace.causes]
    purpose = "" if trace.served == {row: period} else _purpose(words, trace)
    headline = (
        f"{words.span(0, period)}, {words.names[row]} needs {units(needed + on_hand)}{purpose}, "
        f"{falls_short(needed + on_hand, shortfall, on_hand)}"
    )
    return words.error(
        headline, causes, words.remedies(trace.served, {row: period}), period, echelon=row, shortfall=shortfall
    )


def _of_resource(words: Words, found: _Shortage) -> InfeasibleError:
    _, row, period, load, shortfall, arrays, netting, span = found
    trace, users = Trace(words, arrays, netting), arrays.uses.route[arrays.uses.resource == row]
    first = max(period + 1 - span, 0)
    before = most_released(arrays)[users, first - 1] if first else 0.0
    is_pressed = netting.released[users, period] > before
    stored, users = users[is_pressed], users[is_pressed | (arrays.firm[users, first : period + 1] > 0).any(axis=1)]
    trace.follow({}, dict.fromkeys(users.tolist(), period))
    plain = least_loads(arrays._replace(machines=()), netting.released)
    changing = round(load - next(loads for each, loads, _ in plain if each == span)[row, period], EXACT_DECIMALS)
    of_which = f", of which changeovers take {amount(changing)}" if changing else ""
    headline = (
        f"{words.span(first, period)}, {listed([words.routes[user].name for user in users])} must load "
        f"{words.model._resources[row].name} with at least {amount(load)}{_purpose(words, trace)}{of_which}, "
        f"but it has {amount(load - shortfall)}, which is {amount(shortfall)} short"
    )
    causes = [Cause("resource_capacity", row, np.arange(first, period + 1))]
    causes += [causes[0]._replace(field="resource_changeovers")] * bool(changing)
    for user in stored.tolist() if first else ():
        full = min(first - 1 + arrays.lead_time[user], arrays.demand.shape[1] - 1)
        causes.append(Cause("storage_capacity", int(arrays.target[user]), np.array([full])))
    remedy = words.remedies(trace.served)
    return words.error(headline, causes + trace.causes, remedy, period, resource=row, shortfall=shortfall)


def _purpose(words: Words, trace: Trace) -> str:
    return f" for {words.demand(trace.served)} up to {words.period(max(trace.served.values()))}" if trace.served else ""
