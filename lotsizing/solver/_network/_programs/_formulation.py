"""A network as a mixed-integer program: the textbooks' releases, stocks, setups and big-M, and cuts to tighten it."""

from typing import Any, NamedTuple

import numpy as np

from lotsizing._arrays import Bools, Floats, Ints
from lotsizing.solver._network._costs import Costs, owners
from lotsizing.solver._network._families import without_families
from lotsizing.solver._network._needs import Needs
from lotsizing.solver._network._problem import Problem, release_loads, shifted
from lotsizing.solver._network._programs._covers import Covers, Goods, Switches
from lotsizing.solver._network._programs._reach import Reach
from lotsizing.solver._network._programs._sequences import Sequence
from lotsizing.solver._network._programs._shortages import add_shortages
from lotsizing.solver._program import ABSENT, Program
from lotsizing.solver._tariff import Tariff, charge, only_one

_TYPICAL = 100


class Places(NamedTuple):
    """What the variables of each echelon, route and resource are named for in each period, and each route's kind."""

    echelons: Any
    routes: Any
    resources: Any
    kinds: Any


class Variables(NamedTuple):
    """Rows × periods of quantities; of the one binary that is 1 where each is positive; and of their batches."""

    quantity: Ints
    on: Ints
    batches: Ints


class Formulation:
    """The program whose optimum is the problem's, if some optimal plan lies within `reach`.

    Parameters
    ----------
    needs
        With these, a typical quantity is about 100 units, and the program gets its cuts.
    covers
        Whether it gets those on setups too, which are most of its rows; or which of them.
    overload
        What each unit over a resource's capacity costs. By default that is not allowed.
    """

    def __init__(
        self,
        problem: Problem,
        reach: Reach,
        needs: Needs | None = None,
        *,
        places: Places | None = None,
        covers: list[Bools] | bool = True,
        overload: Floats | None = None,
    ) -> None:
        self.program, self._tight, places = Program(), needs is not None, places or _numbered(problem)
        self._sequences = [Sequence(self.program, each, problem.routes, places.routes) for each in problem.machines]
        stores, routes, *_ = self._problem = problem = without_families(problem)
        echelons, ways = slice(len(stores.level)), slice(len(routes.target))
        reach, kinds = Reach(reach.released[ways], reach.stored[echelons]), np.atleast_1d(places.kinds)[ways]
        needs = needs and Needs(needs.arrived[echelons], needs.drawn[echelons], needs.possible, needs.typical[echelons])
        self._places = Places(places.echelons[echelons], places.routes[ways], places.resources, kinds)
        self._unit = _units(needs.typical) if needs else np.ones((len(stores.level), 1))
        self._route_unit = self._unit[routes.target]
        self.releases = self._charge(
            self._places.kinds,
            self._places.routes,
            routes.costs,
            (routes.lower, reach.released),
            self._route_unit,
            rules=(routes.min_lot, routes.multiples),
            counted=self._counted(),
        )
        goods = Goods(self.releases.quantity, self.releases.on, *self._balance(reach), self._unit)
        goods = add_shortages(self.program, problem, goods, self._places.echelons)
        self._load(reach, needs, overload)
        for sequence in self._sequences:
            sequence.link(self._places.routes, *self.releases[:2], reach.released / self._route_unit)
        self.covers: list[Ints] = []
        if needs and covers:
            only = None if covers is True else covers
            self.covers = Covers(self.program, problem, needs, goods, self._switches(), only).rows

    @property
    def setups(self) -> Ints:
        """For each row of a plan, the binary that lets it be positive."""
        return np.vstack([self.releases.on, *(sequence.changed for sequence in self._sequences)])

    def limit_sums(self, route: Ints, within: Bools, most: Floats) -> None:
        """Let each `route` release at `most` so much `within` its periods."""
        rows = self.program.constraints("sum", route, upper=most / self._route_unit[route, 0])
        self.program.add_terms(rows[:, None], within, self.releases.quantity[route])

    def quantities(self, values: Floats) -> Floats:
        """The releases that `values` stand for, whether or not they keep the lot rules."""
        quantities = values[self.releases.quantity]
        return self._with_order(np.where(quantities < 1e-7, 0.0, quantities) * self._route_unit, values)

    def openness(self, values: Floats) -> Floats:
        """How far each setup is paid."""
        return np.where(self.setups == ABSENT, self.quantities(values) > 0, values[self.setups])

    def prices(self, duals: Floats) -> Floats:
        """Resources × periods: what a unit of load is worth."""
        return np.asarray(duals[self._load_rows] / self._load_unit)

    def plan(self, values: Floats) -> Floats:
        """The plan that `values` stand for, with nothing released where its setup is not paid."""
        routes, (quantity, on, _) = self._problem.routes, self.releases
        plan = values[quantity] * self._route_unit
        plan[(values[quantity] < 1e-9) | ((on != ABSENT) & (values[on] < 0.5) & (values[quantity] < 1e-5))] = 0.0
        lot = np.where(routes.multiple > 0, routes.multiple, 1.0)[:, None]
        plan = np.where(routes.multiples > 0, np.rint(plan / lot) * lot, plan)
        for sequence in self._sequences:
            plan[sequence.machine.route] *= sequence.is_ready(values) | (
                values[quantity[sequence.machine.route]] >= 1e-5
            )
        plan = np.where(routes.lower == routes.upper, routes.lower, np.minimum(plan, routes.upper))
        return self._with_order(plan, values)

    def start(self, plan: Floats) -> tuple[Ints, Floats]:
        """Variables and their values, from which a solver can complete `plan`."""
        (quantity, on, _), real = self.releases, plan[: len(self._route_unit)]
        parts = (quantity, real / self._route_unit), (on, real > 0), *(each.start(plan) for each in self._sequences)
        variables, values = (np.concatenate(each, axis=None) for each in zip(*parts, strict=True))
        return variables[variables != ABSENT], values[variables != ABSENT]

    def _with_order(self, releases: Floats, values: Floats) -> Floats:
        return np.vstack([releases, *(sequence.places(values) for sequence in self._sequences)])

    def _switches(self) -> Switches:
        """Those of each route's last machine. A route's own setups say more, unless its family can run on."""
        on = self.releases.on
        found = Switches(np.zeros(len(on), dtype=bool), *np.full((2, *on.shape), ABSENT))
        for sequence in self._sequences:
            route, family = sequence.machine.route, sequence.machine.family
            found.counted[route] = sequence.machine.carry_over | (on[route] == ABSENT).all(axis=1)
            found.changed[route], found.begins[route] = sequence.changed[family], sequence.state[family, :-1]
        return found

    def _counted(self) -> Bools:
        """Where a binary must say whether anything is released, even if that costs nothing by itself."""
        _, routes, _, uses, resources = self._problem
        matters = uses.setup > 0
        counted = (routes.costs.per_batch > 0) & self._tight
        if self._tight:
            matters |= (uses.unit > 0) & (resources.costs.most_slope == np.inf)[uses.resource]
        np.logical_or.at(counted, owners(uses.first), matters)
        for machine in resources.machines:
            counted[machine.route] |= machine.is_short_cut[machine.family, None]
        return counted

    def _charge(
        self,
        names: Any,
        places: Any,
        costs: Costs,
        limits: tuple[Floats, Floats],
        unit: Floats,
        *,
        rules: tuple[Floats, Floats] | None = None,
        counted: Any = False,
    ) -> Variables:
        """Add rows of quantities. Those with the same name and as many pieces make one block."""
        shape, pieces = costs.drop.shape, np.diff(costs.first)
        min_lot, multiple = rules or (np.zeros(shape), np.zeros(shape))
        found = Variables(*(np.full(shape, ABSENT) for _ in Variables._fields))
        names, counted = np.broadcast_to(names, len(pieces)), np.broadcast_to(counted, shape)
        for name, count in dict.fromkeys(zip(names.tolist(), pieces.tolist(), strict=True)):
            rows = np.flatnonzero((names == name) & (pieces == count))
            at = costs.first[rows] + np.arange(count)[:, None]
            start, size = np.maximum(costs.start[at], min_lot[rows]), costs.size[rows, None]
            tariff = Tariff(
                costs.fixed[at],
                costs.slope[at],
                start,
                costs.end[at],
                size,
                costs.per_batch[rows],
                multiple[rows],
            )
            lower, upper = (limit[rows] for limit in limits)
            charged = charge(self.program, name, places[rows], tariff, lower, upper, unit[rows], counted=counted[rows])
            found.quantity[rows], found.batches[rows] = charged.quantity, charged.batches
            found.on[rows] = self._any_of(name, places[rows], charged.pieces, counted[rows])
        if self._tight:
            both = (found.on != ABSENT) & (found.batches != ABSENT)
            self.program.constraints("one_batch", places, (1, found.batches), (-1, found.on), lower=0, where=both)
        return found

    def _any_of(self, name: str, places: Any, switches: Ints, counted: Bools) -> Ints:
        several = ((switches != ABSENT).sum(axis=0) > 1) & (counted | self._tight)
        total = self.program.variables(f"{name}_on", places, upper=1, where=several)
        self.program.constraints(f"{name}_any", places, (-1, total), (1, switches), lower=0, upper=0, where=several)
        return np.where((switches != ABSENT).sum(axis=0) > 1, total, switches.max(axis=0))

    def _balance(self, reach: Reach) -> tuple[Ints, Ints]:
        """Gives the variables of stock and of backlog."""
        program, (stores, routes, inputs, *_), places, unit = (
            self.program,
            self._problem,
            self._places.echelons,
            self._unit,
        )
        stock = self._charge(
            "stock", places, stores.costs, (np.maximum(stores.least, 0.0), reach.stored), unit
        ).quantity
        net = (stores.demand - stores.supply) / unit
        balance = program.constraints("balance", places, (-1, stock), lower=net, upper=net)
        program.add_terms(balance[:, 1:], 1, stock[:, :-1])
        program.add_terms(balance[routes.target], 1, shifted(self.releases.quantity, routes.lead, ABSENT))
        user = owners(inputs.first)
        taken = inputs.ratio[:, None] * self._route_unit[user] / unit[inputs.echelon]
        program.add_terms(balance[inputs.echelon], -taken, self.releases.quantity[user])

        rows = np.flatnonzero(((stores.least < 0) | (stores.due > 0)).any(axis=1))
        costs, most = stores.backlog_costs.take(rows), np.clip(-stores.least, 0.0, stores.demand.cumsum(axis=1))
        most = np.where(stores.due > 0, stores.due, most)[rows]
        short = self._charge("backlog", places[rows], costs, (np.zeros(most.shape), most), unit[rows]).quantity
        program.add_terms(balance[rows], 1, short)
        program.add_terms(balance[rows, 1:], -1, short[:, :-1])
        # Stock and backlog at once would pay only as a way to reach a price break.
        tempted = (costs.drop + stores.costs.drop[rows]).any(axis=1, keepdims=True) & (reach.stored[rows] < np.inf)
        tempted &= stores.due[rows] == 0
        limits = np.array([reach.stored[rows], most]) / unit[rows]
        only_one(
            program, "in_stock", places[rows][tempted], np.array([stock[rows], short])[:, tempted], limits[:, tempted]
        )
        owed = np.full(stock.shape, ABSENT)
        owed[rows] = short
        return stock, owed

    def _load(self, reach: Reach, needs: Needs | None, overload: Floats | None) -> None:
        program, problem, places = self.program, self._problem, self._places.resources
        (first, resource, setup, each), (capacity, base, costs, _) = problem.uses, problem.resources
        user, (quantity, on, _) = owners(first), self.releases
        usual = np.broadcast_to(needs.typical[problem.routes.target, None] if needs else 0.0, quantity.shape)
        self._load_unit = unit = _units((release_loads(problem, usual) - base).mean(axis=1))
        most = release_loads(problem, np.minimum(reach.released, 1e100)) * (1 + 1e-12)
        for sequence in self._sequences:
            most[sequence.machine.resource] += sequence.most_time
        most = np.minimum(np.where(most < 1e50, most, np.inf), capacity if overload is None else np.inf)
        load = self._charge("load", places, costs, (np.zeros(base.shape), most), unit)
        rows = program.constraints("loaded", places, (1, load.quantity), lower=base / unit, upper=base / unit)
        program.add_terms(rows[resource], -each * self._route_unit[user] / unit[resource], quantity[user])
        program.add_terms(rows[resource], -setup / unit[resource], on[user])
        self._load_rows = rows
        for sequence in self._sequences:
            machine = sequence.machine
            for period, time, variables in sequence.times:
                program.add_terms(rows[machine.resource, period], -time / unit[machine.resource], variables)
            if self._tight and overload is None:
                own, size = resource == machine.resource, unit[machine.resource]
                terms = (
                    (each[own] * self._route_unit[machine.route], quantity[machine.route]),
                    (setup[own], on[machine.route]),
                )
                sequence.limit_families(terms, (capacity - base)[machine.resource], float(size[0]))
        if overload is not None:
            over = program.variables("overload", places, cost=overload * unit, where=capacity < np.inf)
            program.constraints(
                "capacity", places, (1, load.quantity), (-1, over), upper=capacity / unit, where=capacity < np.inf
            )
        for started in (load.on, load.batches) if self._tight else ():
            both = (on[user] != ABSENT) & (started[resource] != ABSENT) & (setup + each > 0)
            program.constraints("joint", user[:, None], (1, started[resource]), (-1, on[user]), lower=0, where=both)


def _units(typical: Floats) -> Floats:
    """Powers of two, which scale a float without changing its digits."""
    return np.asarray(2.0 ** np.rint(np.log2(np.where(typical > 0, typical, _TYPICAL) / _TYPICAL)))[:, None]


def _numbered(problem: Problem) -> Places:
    tables = problem.stores.demand, problem.routes.upper, problem.resources.base
    echelons, routes, resources = (np.arange(table.size).reshape(table.shape) for table in tables)
    return Places(echelons, routes, resources, "release")
