"""The discrete lot sizing problem of Fleischmann (1990), if a network is one."""

from typing import NamedTuple

import numpy as np

from lotsizing._arrays import Floats, Ints
from lotsizing.solver._network._families import without_families
from lotsizing.solver._network._needs import needs_of
from lotsizing.solver._network._problem import Problem, shifted

_MOST_STATES = 5_000_000
"""Jobs × periods, each of which takes 16 bytes."""


class Jobs(NamedTuple):
    """Each item's lots in turn, and then one job that stands for any further lot. The last job is the machine's start.

    A plan costs `constant`, the `price` of each lot, and a `change` between any two.

    Attributes
    ----------
    first
        The jobs of an item are ``first[item]`` up to the next entry. The start is an item too.
    item, deadline
        For each job.
    lot
        For each item.
    price
        Items × periods, with holding the lot to the end. It is infinite where none can be made.
    change
        Items × items, from and to.
    """

    first: Ints
    item: Ints
    deadline: Ints
    lot: Floats
    price: Floats
    change: Floats
    constant: float


def jobs_of(problem: Problem) -> Jobs | None:
    """None unless all items are made on one machine, in lots of one size of which no two fit in a period.

    The changes' times are left out.
    """
    if len(problem.machines) != 1 or len(problem.resources.base) != 1 or problem.inputs.echelon.size:
        return None
    (machine,), (stores, routes, _, uses, resources) = problem.machines, (bare := without_families(problem))
    is_simple = bare.has_plain_costs and resources.costs.is_linear.all() and (stores.least >= 0).all()
    if not (is_simple and machine.carry_over and len(machine.route) == len(routes.target) == len(stores.level)):
        return None
    least, is_open = np.maximum(routes.min_lot, routes.multiples), routes.upper > 0
    lot, loads = (least * is_open).max(axis=1), np.where(is_open, uses.setup + uses.unit * least, np.inf)
    is_one_size = (least == lot[:, None]) & (routes.upper < least + np.maximum(routes.multiples, 1e-9 * least))
    smallest = np.sort(np.pad(loads, ((0, 1), (0, 0)), constant_values=np.inf), axis=0)[:2]
    two_fit = smallest.sum(axis=0) <= resources.capacity[0].clip(max=1e100) * (1 + 1e-8)
    if routes.lower.any() or not is_one_size[is_open].all() or two_fit.any() or not lot.all():
        return None

    by_release = np.minimum(np.arange(problem.periods) + routes.lead[:, None], problem.periods - 1)
    due = np.ceil(np.take_along_axis(needs_of(bare).arrived, by_release, axis=1) / lot[:, None] - 1e-7).astype(int)
    if due[:, -1].sum() > problem.periods or (problem.periods + len(lot)) * problem.periods > _MOST_STATES:
        return None
    to_end = stores.costs.least_slope[:, ::-1].cumsum(axis=1)[:, ::-1]
    price = routes.costs.price(least, 0.0) + least * shifted(to_end, -routes.lead)
    price += resources.costs.least_slope * np.where(is_open, loads, 0.0)
    sizes, family = np.append(due[:, -1] + 1, 1), np.append(machine.family, machine.initial)
    return Jobs(
        np.append(0, sizes.cumsum()),
        np.repeat(np.arange(len(sizes)), sizes),
        np.concatenate([*(np.searchsorted(each, np.arange(1, each[-1] + 2)) for each in due), [-1]]),
        lot,
        np.vstack([np.where(is_open, price, np.inf), np.full(problem.periods, np.inf)]),
        np.ascontiguousarray(machine.cost[family][:, machine.family]),
        float((to_end * (stores.supply - stores.demand)).sum()),
    )
