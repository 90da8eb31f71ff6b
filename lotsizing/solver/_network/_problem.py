"""A network as arrays, and what a plan for it leads to.

A *plan* is routes × periods of releases. Lost sales are a route like any other, whose limit is the demand.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from lotsizing._arrays import Bools, Floats, Ints
from lotsizing.solver._network._costs import Costs, owners
from lotsizing.solver._network._machines import Machine

_Number = TypeVar("_Number", np.float64, np.int64)
_NOISE, _LEAST_SLACK = 1e-12, 1e-7

CUT, OVER, LATE, UNSERVED, BELOW = KINDS = range(5)
"""The kinds of shortage, in the order in which they are made least. `UNSERVED` is late or lost at a price."""


class Routes(NamedTuple):
    """The ways into the echelons, in the order of their `target`.

    Attributes
    ----------
    lower, upper
        Routes × periods. They are equal where a release is firm, and 0 where it would arrive too late.
    min_lot, multiple
        A release is 0 or at least its `min_lot`, and a whole number of its route's `multiple` if that is positive.
        A firm one need not keep the multiple.
    promised
        The firm releases that may be cut. Their `lower` is 0.
    """

    target: Ints
    lead: Ints
    lower: Floats
    upper: Floats
    min_lot: Floats
    multiple: Floats
    costs: Costs
    promised: Floats

    @property
    def multiples(self) -> Floats:
        """Routes × periods: the multiple that each release must keep."""
        return np.where((self.lower < self.upper) & (self.promised == 0), self.multiple[:, None], 0.0)

    @property
    def common_multiple(self) -> Floats:
        """For each route, the multiple that all its releases keep, the firm ones too; or 0."""
        lots = self.lower / np.where(self.multiple > 0, self.multiple, 1.0)[:, None]
        return np.asarray(self.multiple * ((np.abs(lots - np.rint(lots)) < 1e-9) & (self.promised == 0)).all(axis=1))


class Inputs(NamedTuple):
    """Entries ``first[route]`` up to the next: one unit of the route takes `ratio` of the stock of `echelon`."""

    first: Ints
    echelon: Ints
    ratio: Floats


class Uses(NamedTuple):
    """Entries ``first[route]`` up to the next: a release loads `resource` with `setup`, and `unit` for each unit."""

    first: Ints
    resource: Ints
    setup: Floats
    unit: Floats


class Leeway(NamedTuple):
    """The limits that a plan may miss, as long as each of the `KINDS` of shortage adds up to no more than its `most`.

    Attributes
    ----------
    roof
        Echelons × periods: the stock beyond which it is `OVER`.
    is_late, is_below
        Likewise: where what is owed, and what is below the target, has no price.
    is_lost
        The routes that are lost sales.
    price
        What a unit of each kind pays.
    """

    roof: Floats
    is_late: Bools
    is_below: Bools
    is_lost: Bools
    most: Floats
    price: Floats


class Stores(NamedTuple):
    """The echelons, in the order of their `level`, so that suppliers come before their customers.

    Attributes
    ----------
    first
        The routes into an echelon are ``first[echelon]`` up to the next entry.
    supply, demand
        Echelons × periods: what comes and goes whatever the plan, the opening stock included.
    least, most
        Limits on the closing stock: net of what is owed, and on the shelf. `least` is negative where it may owe.
    target, below_price
        Each unit of net stock below a positive target pays that price.
    due
        The demand so far that may wait, at an echelon that others draw on too. It is 0 at the rest.
    """

    first: Ints
    level: Ints
    supply: Floats
    demand: Floats
    least: Floats
    most: Floats
    costs: Costs
    backlog_costs: Costs
    target: Floats
    below_price: Floats
    due: Floats
    leeway: Leeway | None = None

    @property
    def kept(self) -> Floats:
        """The stock that a plan must keep, or is meant to."""
        return np.maximum(self.least, self.target)

    @property
    def is_soft(self) -> bool:
        """Whether a stock may fall below its target, or owe while it supplies others."""
        return bool(self.leeway or self.target.any() or self.due.any())


class Resources(NamedTuple):
    """Resources × periods of `capacity`, and of the `base` load that is there whatever the plan.

    Those with changeovers are `machines` too.
    """

    capacity: Floats
    base: Floats
    costs: Costs
    machines: tuple[Machine, ...] = ()


class Problem(NamedTuple):
    """Find the cheapest plan that keeps every limit."""

    stores: Stores
    routes: Routes
    inputs: Inputs
    uses: Uses
    resources: Resources

    @property
    def periods(self) -> int:
        return int(self.stores.demand.shape[1])

    @property
    def machines(self) -> tuple[Machine, ...]:
        return self.resources.machines

    @property
    def families(self) -> int:
        """So many of the last routes and echelons only hold the order of changes."""
        return sum(len(machine.rows) for machine in self.machines)

    @property
    def has_plain_costs(self) -> bool:
        """Whether the echelons have only setups and unit costs, and no storage limit or soft one."""
        stores, routes, *_ = self
        one_piece = len(routes.costs.fixed) == len(routes.target) and not routes.costs.size.any()
        return bool(stores.costs.is_linear.all() and one_piece and (stores.most == np.inf).all()) and not stores.is_soft

    @property
    def has_plain_echelons(self) -> bool:
        """The same, and there is no lot rule."""
        return self.has_plain_costs and not (self.routes.min_lot.any() or self.routes.multiple.any())

    @property
    def is_plain(self) -> bool:
        """The same, and there is no resource."""
        return self.has_plain_echelons and not self.resources.base.size

    @property
    def size(self) -> int:
        """The releases to decide."""
        return self.routes.upper.size


class Level(NamedTuple):
    """The echelons of one level, their routes, and those routes' inputs."""

    echelons: slice
    routes: slice
    inputs: slice


def levels(problem: Problem) -> Iterator[Level]:
    """The levels, suppliers first. Nothing within one supplies anything else in it."""
    edges = [*np.unique(problem.stores.level, return_index=True)[1].tolist(), len(problem.stores.level)]
    for start, stop in pairwise(edges):
        routes = problem.stores.first[[start, stop]]
        yield Level(slice(start, stop), slice(*routes), slice(*problem.inputs.first[routes]))


def shifted(rows: NDArray[_Number], by: Ints, fill: float = 0) -> NDArray[_Number]:
    """Each row moved so many periods later, or earlier if that is negative."""
    if not by.any():
        return rows
    source = np.arange(rows.shape[1]) - by[:, None]
    inside = (source >= 0) & (source < rows.shape[1])
    return np.where(inside, np.take_along_axis(rows, np.where(inside, source, 0), axis=1), fill)


def summed(rows: Floats, groups: Ints, count: int) -> Floats:
    """For each of `count` groups, the sum of its `rows`."""
    periods = rows.shape[1]
    places = (groups[:, None] * periods + np.arange(periods)).ravel()
    return np.bincount(places, rows.ravel(), count * periods).reshape(count, periods).astype(float, copy=False)


def arrivals(problem: Problem, plan: Floats) -> Floats:
    """Echelons × periods: what `plan` brings."""
    return summed(shifted(plan, problem.routes.lead), problem.routes.target, len(problem.stores.level))


def draws(problem: Problem, plan: Floats) -> Floats:
    """Echelons × periods: what `plan` takes as inputs."""
    first, echelon, ratio = problem.inputs
    return summed(ratio[:, None] * plan[owners(first)], echelon, len(problem.stores.level))


def stock_of(problem: Problem, plan: Floats) -> Floats:
    stores = problem.stores
    return (stores.supply - stores.demand + arrivals(problem, plan) - draws(problem, plan)).cumsum(axis=1)


def owed_of(stores: Stores, stock: Floats) -> Floats:
    """The demand that waits at a net `stock`. It is served at once, but for what other echelons are yet to take."""
    owed = np.maximum(-stock, 0.0)
    rows = np.flatnonzero(stores.due[:, -1])
    there = np.minimum.accumulate((stock[rows] + stores.due[rows])[:, ::-1], axis=1)[:, ::-1]
    owed[rows] = np.maximum(stores.due[rows] - there, owed[rows])
    return owed


def shortages_of(problem: Problem, plan: Floats) -> Floats:
    """Kinds × echelons × periods."""
    (stores, routes, *_), stock, leeway = problem, stock_of(problem, plan), problem.stores.leeway
    found = np.zeros((len(KINDS), *stock.shape))
    if leeway:
        owed = owed_of(stores, stock)
        found[CUT] = summed((routes.promised - plan).clip(0), routes.target, len(stock))
        found[OVER], found[LATE] = stock + owed - leeway.roof, owed * leeway.is_late
        found[UNSERVED] = owed * ~leeway.is_late + summed(plan * leeway.is_lost[:, None], routes.target, len(stock))
        found[BELOW] = (stores.target - stock) * leeway.is_below
    return np.where(found > slack_of(problem, plan), found, 0.0)


def loads_of(problem: Problem, plan: Floats) -> Floats:
    loads = release_loads(problem, plan)
    for machine in problem.machines:
        loads[machine.resource] += machine.times(plan)
    return loads


def release_loads(problem: Problem, plan: Floats) -> Floats:
    """The loads without any changeover."""
    (first, resource, setup, unit), base = problem.uses, problem.resources.base
    released = plan[owners(first)]
    return base + summed(setup * (released > 0) + unit * released, resource, len(base))


def without_firm(problem: Problem) -> Problem:
    """The problem in which firm releases have become supply, demand and base load. Their own cost is left out."""
    stores, routes, _, _, resources = problem
    firm = routes.lower
    return problem._replace(
        stores=stores._replace(
            supply=stores.supply + arrivals(problem, firm), demand=stores.demand + draws(problem, firm)
        ),
        routes=routes._replace(lower=np.zeros(firm.shape), upper=np.where(firm > 0, 0.0, routes.upper)),
        resources=resources._replace(base=release_loads(problem, firm), machines=running(problem, firm)),
    )


def running(problem: Problem, plan: Floats) -> tuple[Machine, ...]:
    """The machines, on which the families that `plan` releases now run whatever else happens."""
    return tuple(machine._replace(runs=machine.running(plan)) for machine in problem.machines)


def has_setup(problem: Problem) -> Bools:
    """The routes for which it matters whether anything is released."""
    _, routes, _, uses, resources = problem
    found = (routes.costs.most_slope == np.inf).any(axis=1) | routes.min_lot.any(axis=1)
    jumps = (resources.costs.most_slope == np.inf).any(axis=1)
    found[owners(uses.first)[uses.setup.any(axis=1) | jumps[uses.resource]]] = True
    return np.asarray(found)


def slack_of(problem: Problem, plan: Floats) -> Floats:
    """For each echelon, as a column: the float noise in its sums under `plan`."""
    moved = problem.stores.supply + problem.stores.demand + draws(problem, plan)
    return np.asarray(_LEAST_SLACK + _NOISE * moved.sum(axis=1, keepdims=True))


def cost_of(problem: Problem, plan: Floats) -> float:
    """What `plan` costs, or infinity if it breaks a limit by more than noise."""
    return float(costs_by_echelon(problem, plan).sum())


def costs_by_echelon(problem: Problem, plan: Floats) -> Floats:
    """The same for each echelon. A resource falls to one of its users."""
    stores, routes, _, uses, resources = problem
    stock, loads, slack = stock_of(problem, plan), loads_of(problem, plan), slack_of(problem, plan)
    near, lot = slack[routes.target], np.where(routes.multiple > 0, routes.multiple, 1.0)[:, None]
    is_wrong = (
        (plan < routes.lower - near) | (plan > routes.upper + near) | ((plan > 0) & (plan < routes.min_lot - near))
    )
    if routes.multiple.any():
        is_wrong |= (np.abs(plan - np.rint(plan / lot) * lot) > near) & (routes.multiples > 0)
    owed = owed_of(stores, stock)
    is_outside = (stock < stores.least - slack) | (stock + owed > stores.most + slack)
    is_over = loads > resources.capacity + _load_slack(loads)

    def total(costs: Costs, quantities: Floats, slack: Floats, is_broken: Bools) -> Floats:
        return np.where(is_broken.any(axis=1), math.inf, costs.price(quantities, slack).sum(axis=1))

    costs, payer = total(stores.costs, stock + owed, slack, is_outside), np.zeros(len(loads), dtype=int)
    if (stock < -slack).any():
        costs += stores.backlog_costs.price(owed, slack).sum(axis=1)
    if stores.target.any():
        costs += (stores.below_price * (stores.target - stock).clip(0)).sum(axis=1)
    if leeway := stores.leeway:
        short = shortages_of(problem, plan).sum(axis=2)
        costs += leeway.price @ short
        costs[short[short.sum(axis=1) > leeway.most * (1 + 1e-8) + 1e-6].any(axis=0)] = math.inf
    payer[uses.resource] = routes.target[owners(uses.first)]
    np.add.at(costs, routes.target, total(routes.costs, plan, np.minimum(near, plan / 2), is_wrong))
    np.add.at(costs, payer, total(resources.costs, loads, np.minimum(_load_slack(loads), loads / 2), is_over))
    for machine in problem.machines:
        costs[routes.target[machine.rows[0]]] += machine.price(plan)
    return costs


def _load_slack(loads: Floats) -> Floats:
    return 1e-8 * np.maximum(loads, 1.0)
