"""A model as the arrays of a network problem, and that problem's plans as the model's releases."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lotsizing._arrays import Bools, Floats, Ints
from lotsizing.model import Cost, FixedCharge, Model, ModelArrays
from lotsizing.solver import (
    KINDS,
    Budget,
    Costs,
    Curves,
    Inputs,
    Leeway,
    Machine,
    Part,
    Problem,
    Resources,
    Routes,
    Stores,
    Terms,
    Uses,
    has_plan,
    places_of,
    with_machines,
)
from lotsizing.translate._costs import curve_of, terms_of

_FREE = FixedCharge.model_construct()
_NO_STEPS = np.zeros((0, 3), dtype=int)


class Translated(NamedTuple):
    """A model's problem, in which suppliers come first.

    Attributes
    ----------
    echelons
        The model's position of each of the problem's echelons.
    routes
        Likewise. The model's routes are followed by one for each echelon with lost sales, and both by
        those that hold the order of changes.
    """

    problem: Problem
    curves: Curves
    echelons: Ints
    routes: Ints

    def releases(self, arrays: ModelArrays, plan: Floats) -> tuple[Floats, Floats]:
        """The model's releases and lost sales."""
        rows, lost = np.empty(plan.shape), np.zeros(arrays.demand.shape)
        rows[self.routes] = plan
        lost[arrays.may_lose] = rows[len(arrays.target) : len(rows) - self.problem.families]
        return rows[: len(arrays.target)], lost

    def steps(self, plan: Floats) -> Ints:
        """A row for each change, in order: its machine, its period, and the family changed to."""
        orders = enumerate(machine.order(plan) for machine in self.problem.machines)
        rows = [np.column_stack([np.full(len(each.after), at), each.period, each.after]) for at, each in orders]
        return np.vstack([_NO_STEPS, *rows])

    def plan(
        self, arrays: ModelArrays, releases: Floats, lost: Floats | float = 0.0, steps: Ints | None = None
    ) -> Floats:
        """The inverse of `releases` and `steps`."""
        rows, steps = (
            [releases, np.broadcast_to(lost, arrays.demand.shape)[arrays.may_lose]],
            _NO_STEPS if steps is None else steps,
        )
        for at, machine in enumerate(self.problem.machines):
            _, period, after = steps[steps[:, 0] == at].T
            rows.append(places_of(period, after, machine.runs.shape))
        return np.vstack(rows)[self.routes]

    def curves_of(self, part: Part) -> Curves:
        """The curves of a part of the problem, by its own rows."""
        rows = {"release": part.routes, "stock": part.echelons, "backlog": part.echelons, "load": part.resources}
        found = {
            (kind, own): (kind, row) for kind in rows if self.curves for own, row in enumerate(rows[kind].tolist())
        }
        return {own: self.curves[whole] for own, whole in found.items() if whole in self.curves}


def costs_of(model: Model) -> dict[str, list[Cost]]:
    """The costs of each "release" (with lost sales last), "stock", "backlog", "below" and "load"."""
    below = (echelon.storage.below_safety_cost for echelon in model.echelons)
    lost = [FixedCharge(unit=echelon.lost_sales) for echelon in model.echelons if echelon.lost_sales is not None]
    return {
        "release": [route.inbound.cost for route in model._routes] + lost,
        "stock": [echelon.storage.cost for echelon in model.echelons],
        "backlog": [echelon.backlog.cost if echelon.backlog else _FREE for echelon in model.echelons],
        "below": [_FREE if rate is None else FixedCharge(unit=rate) for rate in below],
        "load": [resource.cost for resource in model._resources],
    }


def problem_of(arrays: ModelArrays, costs: dict[str, list[Cost]] | None = None) -> Translated:
    """The problem of a model's `arrays`, with the `costs` of `costs_of` or without any."""
    periods, echelons = arrays.demand.shape[1], np.argsort(arrays.level, kind="stable")
    position = np.argsort(echelons)
    targets = position[np.append(arrays.target, np.flatnonzero(arrays.may_lose))]
    routes = np.argsort(targets, kind="stable")
    order = {
        "release": routes,
        "stock": echelons,
        "backlog": echelons,
        "below": echelons,
        "load": np.arange(len(arrays.resource_capacity)),
    }
    listed = {kind: [costs[kind][row] if costs else _FREE for row in rows.tolist()] for kind, rows in order.items()}
    tables = {kind: _table(each, periods) for kind, each in listed.items()}
    curves = {
        (kind, row): curve for kind in listed for row, cost in enumerate(listed[kind]) if (curve := curve_of(cost))
    }

    first_input, inputs = _by_route(arrays.inputs.route, routes)
    first_use, uses = _by_route(arrays.uses.route, routes)
    ways = _routes(arrays, targets, routes, tables["release"])
    stores = _stores(arrays, echelons, np.searchsorted(ways.target, np.arange(len(echelons) + 1)), tables)
    if costs:
        transit = np.pad(arrays.transit, ((0, len(routes) - len(arrays.target)), (0, 0)))[routes]
        ways = ways._replace(costs=ways.costs.plus(transit))
        stores = stores._replace(below_price=tables["below"].slope * (stores.target > 0))
    if arrays.allow_shortages:
        stores = _with_leeway(stores, arrays, echelons, routes >= len(arrays.target))
    loads = tables["load"].with_minimum(arrays.resource_minimum)
    problem = Problem(
        stores,
        ways,
        Inputs(first_input, position[arrays.inputs.echelon[inputs]], arrays.inputs.ratio[inputs]),
        Uses(first_use, arrays.uses.resource[uses], arrays.uses.setup[uses], arrays.uses.unit[uses]),
        Resources(arrays.resource_capacity, np.zeros(arrays.resource_capacity.shape), loads),
    )
    if arrays.machines:
        problem = _with_changeovers(problem, arrays, np.argsort(routes), is_priced=bool(costs))
        echelons, routes = (np.append(each, len(each) + np.arange(problem.families)) for each in (echelons, routes))
    return Translated(problem, curves, echelons, routes)


def has_schedule(arrays: ModelArrays, budget: Budget) -> bool | None:
    """Whether any releases keep all the limits in `arrays`. None if the time runs out first."""
    return has_plan(problem_of(arrays._replace(allow_shortages=False)).problem, budget)


def _with_changeovers(problem: Problem, arrays: ModelArrays, position: Ints, *, is_priced: bool) -> Problem:
    """A release that makes use of a short cut is at least one multiple, which its `min_lot` now says too."""
    routes, first, machines = problem.routes, len(position), []
    for each in arrays.machines:
        order, rows = np.argsort(position[each.route]), first + np.arange(len(each.names))
        route, family, first = position[each.route][order], each.family[order], first + len(rows)
        rules = each.time, each.cost * is_priced, each.carry_over, each.initial
        runs = np.zeros((len(rows), problem.periods), dtype=bool)
        machines.append(Machine(each.resource, rows, *rules, route, family, each.is_short_cut, runs))
        short = route[each.is_short_cut[family]]
        routes.min_lot[short] = np.maximum(routes.min_lot[short], routes.multiples[short])
    return with_machines(problem, machines)


def _stores(arrays: ModelArrays, order: Ints, first: Ints, costs: dict[str, Costs]) -> Stores:
    supply, demand = arrays.receipts.copy(), arrays.demand.copy()
    supply[:, 0] += np.maximum(arrays.initial, 0.0)
    demand[:, 0] -= np.minimum(arrays.initial, 0.0)
    floor, due = _may_wait(arrays, arrays.has_backlog)
    target = (arrays.target_stock * (arrays.least_stock == 0))[order]
    least = np.where(arrays.may_owe, floor, arrays.least_stock)
    limits = supply[order], demand[order], least[order], arrays.storage_capacity[order]
    return Stores(first, arrays.level[order], *limits, costs["stock"], costs["backlog"], target, 0 * target, due[order])


def _may_wait(arrays: ModelArrays, echelons: Bools) -> tuple[Floats, Floats]:
    """The lowest net stock if the demand at some `echelons` may wait, and `Stores.due`. Lost sales never wait."""
    due = (arrays.demand * ~arrays.may_lose[:, None]).cumsum(axis=1) - np.minimum(arrays.initial, 0.0)[:, None]
    supplies = (np.bincount(arrays.inputs.echelon, minlength=len(due)) > 0)[:, None]
    is_unlimited = ~supplies & (arrays.has_backlog | (~arrays.may_lose & (due[:, -1] > 0)))[:, None]
    return np.where(is_unlimited, -np.inf, 0.0 - due), due * supplies * echelons[:, None]


def _with_leeway(stores: Stores, arrays: ModelArrays, order: Ints, is_lost: Bools) -> Stores:
    floor, due = _may_wait(arrays, np.ones(len(order), dtype=bool))
    is_late = np.repeat(~arrays.has_backlog[:, None], due.shape[1], axis=1)
    is_late[:, -1] = ~arrays.may_end_owing
    limits = np.full(len(KINDS), np.inf), np.zeros(len(KINDS))
    leeway = Leeway(stores.most, is_late[order], arrays.least_stock[order] > 0, is_lost, *limits)
    most = np.full(due.shape, np.inf)
    return stores._replace(
        least=floor[order], most=most, target=arrays.target_stock[order], due=due[order], leeway=leeway
    )


def _table(costs: Sequence[Cost], periods: int) -> Costs:
    free = Terms()
    return Costs.of([free if cost is _FREE else terms_of(cost) for cost in costs], periods)


def _by_route(route: Ints, order: Ints) -> tuple[Ints, Ints]:
    """Entries of the model's routes, sorted by the problem's: where each route's start, and which they are."""
    position = np.argsort(order)[route]
    entries = np.argsort(position, kind="stable")
    return np.searchsorted(position[entries], np.arange(len(order) + 1)), entries


def _routes(arrays: ModelArrays, targets: Ints, order: Ints, costs: Costs) -> Routes:
    periods, lead, lost = arrays.demand.shape[1], np.array(arrays.lead_time), arrays.demand[arrays.may_lose]
    upper = np.fmin(arrays.release_capacity, arrays.firm)
    upper[np.arange(periods) + lead[:, None] >= periods] = 0.0
    # No release can take more than all of a resource.
    route, resource, setup, unit = arrays.uses
    room = arrays.resource_capacity[resource] - setup
    np.minimum.at(
        upper, route, np.divide(room, unit, out=np.where(room < 0, 0.0, np.inf), where=(unit > 0) & (room >= 0))
    )
    lower = np.fmax(arrays.firm, 0.0)
    upper = np.where(np.abs(upper - lower) <= 1e-12 * lower, lower, upper)
    promised = lower * arrays.allow_shortages
    lower, min_lot = lower - promised, arrays.min_lot * (promised == 0)
    upper[upper < min_lot * (1 - 1e-12)] = 0.0

    def rows(values: Floats, fill: Floats | float = 0.0) -> Floats:
        return np.concatenate([values, np.broadcast_to(fill, (len(lost), *values.shape[1:]))])[order]

    limits = rows(lower), rows(upper, lost), rows(np.minimum(min_lot, np.where(upper > 0, upper, np.inf)))
    return Routes(
        targets[order], np.pad(lead, (0, len(lost)))[order], *limits, rows(arrays.multiple), costs, rows(promised)
    )
