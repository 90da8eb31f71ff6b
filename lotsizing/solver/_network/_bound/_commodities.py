"""A relaxation's commodities, each with the slots that lie within a window before it is due.

One far slot stands for all earlier ones. That keeps the bound true, and is seldom picked if the window is wide enough.
"""

from typing import Any, NamedTuple

import numpy as np

from lotsizing._arrays import Floats, Ints
from lotsizing.solver._network._bound._catalogue import Catalogue
from lotsizing.solver._network._bound._market import NEVER, Market, Trees
from lotsizing.solver._network._costs import owners, spans
from lotsizing.solver._network._problem import levels

MOST_SLOTS = 24_000_000
"""A slot takes about 50 bytes while the bound climbs."""
_MOST_SLOTS_A_RELEASE = 400


class _Needs(NamedTuple):
    """Needs as they are found. Their slots arrive from `earliest` to `latest`, and likely `lag` before that."""

    commodity: Ints
    parent: Ints
    via: Ints
    echelon: Ints
    quantity: Floats
    earliest: Ints
    latest: Ints
    lag: Floats


def market_of(catalogue: Catalogue, cycles: Floats, width: float) -> Market | None:
    """The market with windows of a `width` that is 1 for the usual. None if it would be too large."""
    relaxation, typical = catalogue.relaxation, catalogue.needs.typical
    (stores, routes, *_), periods = relaxation.problem, relaxation.problem.periods
    echelon, due = np.nonzero(wanted := _wanted(catalogue))
    found = _grown(catalogue, cycles, width, _roots(catalogue, cycles, width, wanted))
    if found is None:
        return None
    covers = _first_setups(catalogue, len(echelon))
    size = np.append(wanted[echelon, due], typical[covers.echelon])
    echelon, due = np.append(echelon, covers.echelon), np.append(due, covers.latest)
    fields: list[Any] = [np.concatenate(field) for field in zip(*found, covers, strict=True)]
    order = np.argsort(fields[0], kind="stable")
    needs = _Needs(*(field[order] for field in fields))

    setups = np.bincount(routes.target, relaxation.setup[: len(routes.target)].mean(axis=1), len(stores.level))
    rate = np.maximum(relaxation.holding.mean(axis=1), setups / typical / periods**2)
    heat = size * np.where(rate > 0, rate, rate.mean() or 1.0)[echelon]
    trees = Trees(
        np.searchsorted(needs.commodity, np.arange(len(echelon) + 1)),
        heat,
        np.where(catalogue.owes[echelon], relaxation.lateness[echelon, due], NEVER),
        np.where(needs.parent < 0, 0, np.arange(len(order)) - np.argsort(order)[needs.parent]),
        np.repeat([*range(len(found)), 0], [len(each.echelon) for each in (*found, covers)])[order],
        needs.via,
        needs.quantity,
        *_slots(catalogue, needs),
    )
    each = heat[needs.commodity]
    by_unit, heats = (
        np.bincount(needs.echelon, part, len(rate)) / periods for part in (needs.quantity**2 / each, each)
    )
    return catalogue.market(trees, by_unit, 1 / np.where(heats > 0, 3 * heats, np.inf))


def _wanted(catalogue: Catalogue) -> Floats:
    """Echelons × periods: the commodities. They are net of all given stock but the catalogue's lumps."""
    stores = catalogue.relaxation.problem.stores
    kept = np.minimum.accumulate(stores.least.clip(0)[:, ::-1], axis=1)[:, ::-1]
    owed = (stores.demand.cumsum(axis=1) + kept - stores.supply[:, :1]).clip(0)
    so_far = np.where(catalogue.owes[:, None], owed, catalogue.needs.arrived)
    so_far = np.where(catalogue.supplies[:, None], stores.demand.cumsum(axis=1) + kept, so_far)
    wanted = np.diff(so_far, axis=1, prepend=0.0)
    return np.where(wanted > 1e-11 * catalogue.needs.typical[:, None], wanted, 0.0)


def _roots(catalogue: Catalogue, cycles: Floats, width: float, wanted: Floats) -> _Needs:
    """A demand may wait up to the next period in which no backlog is allowed."""
    problem, (echelon, due) = catalogue.relaxation.problem, np.nonzero(wanted)
    is_strict = problem.stores.least >= 0
    # One that keeps goods back for others may owe, however high its net stock, until that never falls again.
    is_strict &= np.logical_and.accumulate(is_strict[:, ::-1], axis=1)[:, ::-1] | (problem.stores.due == 0)
    strict = np.where(is_strict, np.arange(problem.periods), problem.periods)
    latest = np.minimum.accumulate(strict[:, ::-1], axis=1)[:, ::-1][echelon, due]
    earliest = (due - _windows(catalogue, cycles, width)[echelon]).clip(0).astype(int)
    none = np.full(len(due), -1)
    return _Needs(np.arange(len(due)), none, none, echelon, wanted[echelon, due], earliest, latest, 1.0 * latest - due)


def _first_setups(catalogue: Catalogue, number: int) -> _Needs:
    """By the time that a supplier's given stock runs out, it has paid a whole setup.

    A commodity without a quantity says so. Otherwise each demand could take a sliver of that stock and of a setup.
    """
    needed = catalogue.needs.arrived > 0
    echelon = np.flatnonzero(
        catalogue.supplies & catalogue.relaxation.problem.stores.supply.any(axis=1) & needed[:, -1]
    )
    none, nothing = np.full(len(echelon), -1), np.zeros(len(echelon))
    latest = needed[echelon].argmax(axis=1)
    return _Needs(number + np.arange(len(echelon)), none, none, echelon, nothing, 0 * latest, latest, nothing)


def _grown(catalogue: Catalogue, cycles: Floats, width: float, newest: _Needs) -> list[_Needs] | None:
    """The roots, the needs for their inputs, and so on. None if these would have too many slots."""
    problem, window = catalogue.relaxation.problem, _windows(catalogue, cycles, width)
    stores, routes, inputs, *_ = problem
    first_input = inputs.first[stores.first] * (not catalogue.apart)
    room, found, before = min(MOST_SLOTS, _MOST_SLOTS_A_RELEASE * problem.size + 100_000), [newest], 0
    while len(newest.echelon):
        room -= ((newest.latest - newest.earliest + 2).clip(1) * np.diff(stores.first)[newest.echelon]).sum()
        if 2 * np.diff(first_input)[newest.echelon].sum() > room:
            return None
        first, entry = spans(first_input, newest.echelon)
        parent, via, part = owners(first), owners(inputs.first)[entry], inputs.echelon[entry]
        latest = np.minimum(newest.latest[parent], problem.periods - 1) - routes.lead[via]
        lag = newest.lag[parent] + cycles[newest.echelon[parent]] / 2
        earliest = np.minimum(newest.earliest[parent] - routes.lead[via], latest - lag - window[part]).clip(0)
        quantity, commodity = newest.quantity[parent] * inputs.ratio[entry], newest.commodity[parent]
        found.append(_Needs(commodity, before + parent, via, part, quantity, earliest.astype(int), latest, lag))
        before, newest = before + len(newest.echelon), found[-1]
    return found


def _windows(catalogue: Catalogue, cycles: Floats, width: float) -> Floats:
    """For each echelon, the periods after which holding a unit costs more than its share of the setups behind it."""
    relaxation, typical = catalogue.relaxation, catalogue.needs.typical
    _, routes, inputs, *_ = problem = relaxation.problem
    by_route = 2 * relaxation.setup[: len(routes.target)].mean(axis=1) / (typical * cycles)[routes.target]
    shares, user, holding = np.zeros(len(typical)), owners(inputs.first), relaxation.holding.mean(axis=1)
    for _, ways, taken in levels(problem):
        np.add.at(by_route, user[taken], inputs.ratio[taken] * shares[inputs.echelon[taken]] * (not catalogue.apart))
        np.maximum.at(shares, routes.target[ways], by_route[ways])
    periods = np.divide(shares, holding, out=np.full(len(shares), np.inf), where=holding > 0)
    return np.asarray(np.minimum(np.maximum(1.2 * periods, 1.5 * cycles) + 2, problem.periods) * width + 1)


def _slots(catalogue: Catalogue, needs: _Needs) -> tuple[Ints, Any]:
    """Each need's far slot, the stock given before its window, and the sources that arrive within it."""
    problem, lumps = catalogue.relaxation.problem, catalogue.lumps
    (stores, routes, *_), periods = problem, problem.periods
    # Sources are sorted by echelon and arrival. Being unserved arrives one period past the end.
    (route, release), waits = np.nonzero(routes.upper), np.flatnonzero(stores.least[:, -1] < 0)
    lump_keys, route_keys = (
        lumps + lumps // periods,
        routes.target[route] * (periods + 1) + release + routes.lead[route],
    )
    keys = np.concatenate([lump_keys, route_keys, waits * (periods + 1) + periods])
    order, base = np.argsort(keys, kind="stable"), needs.echelon * (periods + 1)
    in_order = np.concatenate([catalogue.given + lumps, route * periods + release, catalogue.unserved + waits])[order]
    start, stop = (np.searchsorted(keys[order], base + edge) for edge in (needs.earliest, (needs.latest + 1).clip(0)))
    early, until = (np.searchsorted(lump_keys, base + edge) for edge in (0, needs.earliest))

    # Three runs for each need, out of one list of all far sources, all given stock, and all sources in order.
    listed = np.concatenate([catalogue.far + np.arange(stores.demand.size), catalogue.given + lumps, in_order])
    starts = (
        needs.echelon * periods + needs.earliest,
        stores.demand.size + early,
        stores.demand.size + len(lumps) + start,
    )
    lengths = np.column_stack([needs.earliest > 0, until - early, (stop - start).clip(0)]).ravel()
    ends = lengths.cumsum()
    source = listed.astype(np.uint32)[
        np.arange(lengths.sum()) + np.repeat(np.column_stack(starts).ravel() - ends + lengths, lengths)
    ]
    first = np.append(0, ends[2::3])
    if needs.quantity.all():
        return first, source
    kept = np.repeat(needs.quantity > 0, np.diff(first)) | (source < catalogue.given)
    return np.append(0, kept.cumsum())[first], source[kept]
