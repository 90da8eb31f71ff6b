"""A program's variables and rows for what falls short: of a target, of demand at a supplier, and within its leeway."""

from typing import Any

import numpy as np

from lotsizing.solver._network._problem import BELOW, CUT, LATE, OVER, UNSERVED, Leeway, Problem
from lotsizing.solver._network._programs._covers import Goods
from lotsizing.solver._program import ABSENT, Program

_NAMES = np.array(["firm_cut", "over_capacity", "late", "unserved", "below_safety"])


def add_shortages(program: Program, problem: Problem, goods: Goods, places: Any) -> Goods:
    """Gives `goods` as the cuts want them."""
    stores, unit = problem.stores, goods.unit
    if not stores.is_soft:
        return goods
    net, is_due, has_target = ((1, goods.stock), (-1, goods.owed)), stores.due > 0, stores.target > 0
    # Demand that has been served cannot be taken back for another echelon.
    newly_due = np.diff(stores.due, axis=1, prepend=0.0) / unit
    waits = program.constraints("waits", places, (1, goods.owed), upper=newly_due, where=is_due)
    program.add_terms(waits[:, 1:], -1, goods.owed[:, :-1])
    program.constraints("net", places, *net, lower=stores.least / unit, where=is_due & (stores.least > -stores.due))

    above = program.variables("above_safety", places, where=has_target)
    below = program.variables("below_safety", places, cost=stores.below_price * unit, where=has_target)
    target = stores.target / unit
    program.constraints("safety", places, *net, (-1, above), (1, below), lower=target, upper=target, where=has_target)
    if stores.leeway:
        _add_totals(program, problem, stores.leeway, goods, below, places)
    return goods._replace(stock=np.where(has_target, above, goods.stock), owed=np.where(has_target, below, goods.owed))


def _add_totals(program: Program, problem: Problem, leeway: Leeway, goods: Goods, below: Any, places: Any) -> None:
    routes, unit, counts = problem.routes, goods.unit, (leeway.most < np.inf) | (leeway.price > 0)
    has_roof = (leeway.roof < np.inf) & counts[OVER]
    over = program.variables("over_capacity", places, where=has_roof)
    program.constraints("stored", places, (1, goods.stock), (-1, over), upper=leeway.roof / unit, where=has_roof)

    size = float(np.median(unit))
    given = -routes.promised.sum() * (np.arange(len(_NAMES)) == CUT) / size
    total = program.variables("total", _NAMES, upper=leeway.most / size, cost=leeway.price * size, where=counts)
    rows = program.constraints("short", _NAMES, (-1, total), lower=given, upper=given, where=counts)
    each, by_route = unit / size, unit[routes.target] / size
    program.add_terms(rows[CUT], -by_route * (routes.promised > 0), goods.released)
    program.add_terms(rows[OVER], each, over)
    program.add_terms(np.where(leeway.is_late, rows[LATE], rows[UNSERVED]), each, goods.owed)
    program.add_terms(np.where(leeway.is_lost, rows[UNSERVED], ABSENT)[:, None], by_route, goods.released)
    program.add_terms(rows[BELOW], each * leeway.is_below, below)
