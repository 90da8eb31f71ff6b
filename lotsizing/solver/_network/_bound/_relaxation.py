"""A problem relaxed to setups, unit prices and priced limits, in which holding is paid in advance.

A unit pays, on arrival, for being held to the end, and is refunded when it is used. So a plan's cost is a constant and
a price for each unit of each release. Every limit but the balance of stock becomes a *row*, which is paid for by a
price instead of being kept. What is neither linear nor convex is replaced by a line that lies under it.
"""

from typing import NamedTuple

import numpy as np

from lotsizing._arrays import Floats
from lotsizing.solver._network._bound._changes import Changes, add_changes
from lotsizing.solver._network._bound._rows import Kink, RowList, Rows
from lotsizing.solver._network._costs import Costs, owners
from lotsizing.solver._network._machines import least_into
from lotsizing.solver._network._needs import Needs, needs_of
from lotsizing.solver._network._problem import Problem, levels, shifted, without_firm

_SOFTNESS = 4.0
"""What is at stake in a changeover, in its own cost, besides holding its family's lots for a period."""


class Relaxation(NamedTuple):
    """No plan costs less than ``constant + Σ price * quantity + setup * [quantity > 0]``, its backlog and its rows.

    Attributes
    ----------
    problem, needs
        The problem with its firm releases as supply, demand and base load, and what that one needs.
    price, setup
        Sources, as rows × periods.
    softness
        Likewise: for those without goods, about what is at stake in their setup.
    lateness
        Echelons × (periods + 1): what a unit pays for being owed, from the start up to each period.
    holding
        Echelons × periods.
    """

    problem: Problem
    needs: Needs
    constant: float
    price: Floats
    setup: Floats
    softness: Floats
    lateness: Floats
    holding: Floats
    rows: Rows
    changes: list[Changes]


def relaxation_of(problem: Problem, usual_lot: Floats, *, apart: bool) -> Relaxation:
    """If the echelons are to be bounded `apart`, or a supplier has stock of its own, no release is left a reward."""
    firm = problem.routes.lower
    constant = float(problem.routes.costs.price(firm, 0.0).sum())
    problem = without_firm(problem)
    stores, routes, inputs, uses, resources = problem
    slope, setup, route_kinks = _under(
        routes.costs, np.where(routes.upper < 4 * usual_lot[:, None], routes.upper, np.inf)
    )
    load_slope, load_setup, load_kinks = _under(resources.costs, resources.capacity)
    user = owners(uses.first)
    np.add.at(slope, user, uses.unit * load_slope[uses.resource])
    np.add.at(setup, user, uses.setup * load_slope[uses.resource])
    constant += float((load_slope * resources.base).sum())

    # Nothing is held where nothing can be stored, so any cost will do there. The highest is enough to keep goods out.
    holding = _rate(stores.costs)
    holding = np.where(stores.most > 0, holding, holding.max(initial=0.0) if (inputs.ratio == 1).all() else holding)
    to_end = holding[:, ::-1].cumsum(axis=1)[:, ::-1].copy()
    if apart or stores.supply[inputs.echelon].any():
        _lower_rewards(problem, slope, holding, to_end)
    paid = to_end - np.pad(to_end[:, 1:], ((0, 0), (0, 1)))
    constant += float(
        (to_end * (stores.supply - stores.demand)).sum() + ((holding - paid) * stores.least.clip(0)).sum()
    )
    price = slope + shifted(to_end[routes.target], -routes.lead)
    np.subtract.at(price, owners(inputs.first), inputs.ratio[:, None] * to_end[inputs.echelon])
    lateness = np.pad((paid + _rate(stores.backlog_costs)).cumsum(axis=1), ((0, 0), (1, 0)))
    rows = RowList(problem, usual_lot)
    for kink in route_kinks:
        rows.add_route_kink(*kink)
    loads = [rows.add_load_kink(*kink) for kink in load_kinks]
    setups, softness, changes = [setup, load_setup], [0 * setup, load_setup], []
    for machine in problem.machines:
        changes.append(own := add_changes(rows, machine, loads, sum(each.size for each in setups)))
        held = (holding.mean(axis=1)[routes.target] * usual_lot)[machine.route].sum() / len(machine.rows)
        setup[machine.rows], further = np.split(own.cost + own.time * load_slope[machine.resource], [len(machine.rows)])
        softness[0][machine.rows] = stake = _SOFTNESS * least_into(machine.cost).mean() + held or 1.0
        setups, softness = [*setups, further], [*softness, np.full(further.shape, stake)]
    rows.add_joint_setups((load_setup > 0) & (resources.base == 0))
    rows.add_least_lots(price)
    rows.add_whole_lots()
    needs = needs_of(problem)
    rows.add_least_setups(needs.arrived)
    return Relaxation(
        problem,
        needs,
        constant,
        np.vstack([price, 0 * np.vstack(setups[1:])]),
        np.vstack(setups),
        np.vstack(softness),
        lateness,
        holding,
        rows.rows(),
        changes,
    )


def _rate(costs: Costs) -> Floats:
    """What every unit pays at least."""
    return costs.least_slope + costs.per_batch / costs.batch


def _under(costs: Costs, capacity: Floats) -> tuple[Floats, Floats, list[Kink]]:
    """A slope, a setup, and kinks from each of which on a further rate is due. Together they lie under `costs`."""
    owner, slope, count = owners(costs.first), costs.least_slope.copy(), np.diff(costs.first)
    setup = np.full(slope.shape, np.inf)
    np.minimum.at(setup, owner, costs.fixed + (costs.slope - slope[owner]) * costs.start)
    size = costs.batch
    kinks = [(capacity, np.full(slope.shape, np.inf)), (np.broadcast_to(size, slope.shape), costs.per_batch / size)]
    later = np.flatnonzero(np.arange(len(owner)) > costs.first[owner])
    rise, convex = np.zeros(costs.slope.shape), np.ones(slope.shape, dtype=bool)
    rise[later] = costs.slope[later] - costs.slope[later - 1]
    np.logical_and.at(convex, owner[later], (rise[later] >= 0) & (costs.start[later] == costs.end[later - 1]))
    for number in range(1, count.max(initial=0)):
        at = np.minimum(costs.first[:-1] + number, len(owner) - 1)
        kinks.append((costs.start[at], rise[at] * convex * (count > number)[:, None]))
    return slope, setup.clip(0) + costs.per_batch, kinks


def _lower_rewards(problem: Problem, slope: Floats, holding: Floats, to_end: Floats) -> None:
    """Lower the cost of holding inputs `to_end` until no release earns by using them. Charging less keeps a bound."""
    _, routes, inputs, *_ = problem
    user, periods = owners(inputs.first), problem.periods
    so_far = np.pad(holding.cumsum(axis=1), ((0, 0), (1, 0)))
    for echelons, ways, taken in reversed(list(levels(problem))):
        # No period may be charged more than its holding cost.
        limited = np.pad(to_end[echelons], ((0, 0), (0, 1))) + so_far[echelons]
        to_end[echelons] = (np.minimum.accumulate(limited[:, ::-1], axis=1)[:, ::-1] - so_far[echelons])[
            :, :periods
        ].clip(0)
        pays = slope[ways] + shifted(to_end[routes.target[ways]], -routes.lead[ways])
        refund, own, source = np.zeros(pays.shape), user[taken] - ways.start, inputs.echelon[taken]
        np.add.at(refund, own, inputs.ratio[taken, None] * to_end[source])
        share = np.divide(pays, refund, out=np.ones(pays.shape), where=(refund > pays) & (routes.upper[ways] > 0))
        np.minimum.at(to_end, source, share[own] * to_end[source])
