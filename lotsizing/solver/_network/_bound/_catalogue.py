"""Every source of a relaxation by number, and their prices.

First come the relaxation's own. Then, for each echelon and period, the stock that is *given* there, and the *far*
source that stands for all that arrives earlier: it pays the least that any of that could, and no setup. Last, for each
echelon, comes leaving its demand unserved.
"""

import threading

import numpy as np

from lotsizing._arrays import Floats
from lotsizing.solver._network._bound._market import NEVER, NO_ROUTE, Duals, Market, Sources, Terms, Trees
from lotsizing.solver._network._bound._relaxation import Relaxation
from lotsizing.solver._network._costs import owners
from lotsizing.solver._network._problem import levels, shifted

_ROW_STEP = 2.0


class Catalogue:
    """Makes markets of trees, and reads them. If the echelons are `apart`, no need is followed by those for its inputs.

    Attributes
    ----------
    given, far, unserved
        The first number of each kind.
    supplies, owes
        The echelons whose stock other echelons' commodities may take, and those that may run a backlog.
    lumps
        The given stock that is not netted from demand, as positions among echelons × periods: a supplier's, and what
        may come late for a backlog. Each is a row, after the relaxation's.
    lock
        Is held while a market is rounded, which takes as much memory as its climb.
    """

    def __init__(self, relaxation: Relaxation, *, apart: bool) -> None:
        self.relaxation, self.needs, self.apart = relaxation, relaxation.needs, apart
        stores, _, inputs, *_ = relaxation.problem
        self.given = relaxation.price.size
        self.far, self.unserved = self.given + stores.demand.size, self.given + 2 * stores.demand.size
        self.supplies, self.owes = np.zeros(len(stores.level), dtype=bool), stores.least.min(axis=1) < 0
        self.supplies[inputs.echelon] = not apart
        pooled = self.supplies[:, None] | (self.owes[:, None] & (np.arange(relaxation.problem.periods) > 0))
        self.lumps = np.flatnonzero(stores.supply * pooled)
        self.lock = threading.Lock()
        self._sources, self._terms = self._listed()

    def market(self, trees: Trees, by_unit: Floats, by_setup: Floats) -> Market:
        """`by_unit` and `by_setup` say how fast a quantity and an openness at each echelon answer a change in cost."""
        sources, terms, problem = self._sources, self._terms, self.relaxation.problem
        owner, crowd, target = owners(sources.first_term), np.diff(sources.first_term), problem.routes.target
        unit, setup = np.zeros((2, len(sources.price)))
        unit[: problem.size], setup[: problem.size] = (
            np.repeat(each[target], problem.periods) for each in (by_unit, by_setup)
        )
        unit[self.given + self.lumps] = 4 * by_unit[self.lumps // problem.periods]
        np.divide(1, sources.softness, out=setup, where=sources.softness > 0)
        setup[sources.is_open] = 0.0
        answers = (terms.per_unit**2 * unit[owner] + terms.per_setup**2 * setup[owner]) * crowd[owner]
        curvature = np.bincount(terms.row, answers, len(terms.limit))
        terms = terms._replace(step=_ROW_STEP / np.where(curvature > 0, curvature, np.inf))
        # Given stock starts out worth what it would cost to make.
        rate = np.zeros(len(terms.limit))
        worth = self._far_prices(rate)[self.lumps + (self.lumps % problem.periods < problem.periods - 1)]
        rate[len(self.relaxation.rows.limit) :] = np.where(worth < NEVER, worth.clip(0), 0.0)
        duals = Duals(np.zeros(len(trees.source)), rate, sources.is_open.astype(float))
        return self.repriced(Market(self.relaxation.constant, trees, sources, terms, duals))

    def repriced(self, market: Market) -> Market:
        """`market` with its far sources priced under the rates that it now has."""
        origin, price = market.sources.origin, market.sources.price.copy()
        far = (origin >= self.far) & (origin < self.unserved) & (price < NEVER)
        price[far] = self._far_prices(market.duals.rate)[origin[far] - self.far].clip(max=NEVER / 2)
        return market._replace(sources=market.sources._replace(price=price))

    def by_route(self, market: Market, values: Floats) -> Floats:
        """Routes × periods, from a value for each source of `market`. It is 0 for those that are gone."""
        table = np.zeros(len(self._sources.price))
        table[market.sources.origin] = values
        return table[: self.relaxation.problem.size].reshape(-1, self.relaxation.problem.periods)

    def far_share(self, market: Market, supplied: Floats) -> float:
        """About the share of all needs that far sources supply."""
        origin, problem = market.sources.origin, self.relaxation.problem
        far = (origin >= self.far) & (origin < self.unserved)
        usual = self.needs.typical[(origin[far] - self.far) // problem.periods]
        return float((supplied[far] / usual).sum() / problem.stores.demand.size)

    def resource_prices(self, market: Market) -> Floats:
        """Resources × periods: what a unit of load pays in the bound."""
        about, costs = self.relaxation.rows.resource, self.relaxation.problem.resources.costs
        rates = np.bincount(about[about >= 0], market.duals.rate[: len(about)][about >= 0], costs.drop.size)
        return costs.least_slope + rates.reshape(costs.drop.shape)

    def _listed(self) -> tuple[Sources, Terms]:
        relaxation, rows, problem = self.relaxation, self.relaxation.rows, self.relaxation.problem
        (stores, routes, _, _, resources), periods, size = problem, problem.periods, problem.size
        count = self.unserved + len(stores.level)
        route, release, arrival = np.full((3, count), NO_ROUTE)
        price, setup, lateness, softness = np.zeros((4, count))
        route[:size], release[:size] = np.divmod(np.arange(size), periods)
        arrival[:size] = np.minimum(release[:size] + routes.lead[route[:size]], periods)
        arrival[self.given : self.far], arrival[self.unserved :] = np.arange(stores.demand.size) % periods, periods
        price[: self.given], setup[: self.given] = relaxation.price.ravel(), relaxation.setup.ravel()
        lateness[:size] = relaxation.lateness[routes.target[route[:size]], arrival[:size]]
        lateness[self.given : self.far] = relaxation.lateness[:, :-1].ravel()
        lateness[self.unserved :] = relaxation.lateness[:, -1]
        softness[: self.given] = relaxation.softness.ravel()

        def with_lumps(values: Floats, more: Floats | float) -> Floats:
            return np.append(values, np.broadcast_to(more, len(self.lumps)))

        source = np.append(rows.source, self.given + self.lumps)
        row, order = (
            np.append(rows.row, len(rows.limit) + np.arange(len(self.lumps))),
            np.argsort(source, kind="stable"),
        )
        per_unit, per_setup = with_lumps(rows.per_unit, 1.0), with_lumps(rows.per_setup, 0.0)
        limit, most = with_lumps(rows.limit, stores.supply.ravel()[self.lumps]), with_lumps(rows.most, np.inf)
        within = np.pad(rows.within, (0, len(self.lumps)), constant_values=-1)
        is_open = (setup == 0) & (np.bincount(source, per_setup > 0, count) == 0)
        is_open[size : size + resources.base.size] |= resources.base.ravel() > 0
        first_term = np.searchsorted(source[order], np.arange(count + 1))
        return (
            Sources(np.arange(count), route, release, arrival, price, setup, lateness, is_open, softness, first_term),
            Terms(row[order], per_unit[order], per_setup[order], limit, most, within, np.zeros(len(limit))),
        )

    def _far_prices(self, rate: Floats) -> Floats:
        """For each echelon and period, in one list: the least that a unit released to arrive before then pays."""
        problem, sources, terms = self.relaxation.problem, self._sources, self._terms
        (stores, routes, inputs, *_), user = problem, owners(problem.inputs.first)
        price = sources.price + np.bincount(
            owners(sources.first_term), rate[terms.row] * terms.per_unit, len(sources.price)
        )
        own = np.where(routes.upper > 0, price[: problem.size].reshape(routes.upper.shape), NEVER)
        made, had = np.full((2, *stores.demand.shape), NEVER)
        had.ravel()[self.lumps] = price[self.given + self.lumps]
        for echelons, ways, taken in levels(problem):
            if not self.apart:
                each = had[inputs.echelon[taken]]
                np.add.at(own, user[taken], np.where(each < NEVER, inputs.ratio[taken, None] * each, NEVER))
            np.minimum.at(made, routes.target[ways], shifted(own[ways], routes.lead[ways], NEVER))
            made[echelons] = np.minimum.accumulate(made[echelons], axis=1)
            had[echelons] = np.minimum.accumulate(np.minimum(had[echelons], made[echelons]), axis=1)
        return np.pad(made[:, :-1], ((0, 0), (1, 0)), constant_values=NEVER).ravel()
