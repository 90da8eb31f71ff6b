"""A chain solved on its grid."""

import math
from typing import NamedTuple

import numpy as np

from lotsizing.grid import OracleError
from lotsizing.ledger import Ledger, checked_plan
from lotsizing.model import Model, ModelArrays, inbound_field, label_text
from lotsizing.solver import Budget, Progress, run
from lotsizing.translate import Compiled, compile_chain, curve_error, is_one_stage, one_stage_releases


class Found(NamedTuple):
    """The best plan, checked and priced; a lower bound, infinite if there is no plan; and the method used."""

    plan: Ledger | None
    bound: float
    method: str
    is_least_short: bool = True


def solve_on_grid(chain: Model, arrays: ModelArrays, method: str, budget: Budget) -> Found:
    """Solve a chain that `fits_grid`."""
    if method == "auto" and is_one_stage(chain):
        return _solve_one_stage(chain, arrays)
    compiled = compile_chain(chain, arrays)
    return (_solve_compiled if compiled.complete else _solve_twice)(chain, arrays, compiled, method, budget)


def _solve_one_stage(chain: Model, arrays: ModelArrays) -> Found:
    """The recursion is exact, so its plan's price is the bound."""
    releases = one_stage_releases(chain, arrays)
    plan = None if releases is None else checked_plan(chain, arrays, releases)
    return Found(plan, plan.total_cost if plan else math.inf, "wagner-whitin")


def _solve_compiled(chain: Model, arrays: ModelArrays, compiled: Compiled, method: str, budget: Budget) -> Found:
    grid, layout, complete, exact, apart = compiled
    odd = np.flatnonzero(apart.any(axis=1))
    paid = sum(float(chain._routes[row].inbound.cost._price(apart[row]).sum()) for row in odd)
    paid += float((arrays.transit * apart).sum())

    def report(step: Progress) -> bool:
        budget.report(step.cost + paid, step.lower_bound + paid)
        return budget.remaining <= 0

    try:
        (flows, bound), method = run(grid, method, budget.part(callback=report) if paid else budget)
    except OracleError as error:
        position, period = layout.locate(error.kind, error.row, error.column)
        fields = {"downward": inbound_field(position), "forward": "storage", "backward": "backlog"}
        path = f"{chain.echelons[position].name}.{fields.get(error.kind, chain._routes[-1].field)}"
        raise curve_error(path, label_text(chain._labels[period]), error) from None
    plan, bound = None, bound + paid
    if flows:
        rows = layout.releases({kind: grid._ticks.quantity(flow) for kind, flow in flows.items()})
        lost = np.outer(arrays.may_lose, rows[-1]) if arrays.may_lose[-1] else None
        plan = checked_plan(chain, arrays, rows[: len(arrays.target)] + apart, lost)
    if plan and not exact:
        # Such data is met to within 1e-6, so a crumb of stock that pays a fixed charge on the grid may pay none here.
        bound = min(bound, plan.total_cost)
    return Found(plan, bound if complete else 0.0, method)


def _solve_twice(chain: Model, arrays: ModelArrays, narrow: Compiled, method: str, budget: Budget) -> Found:
    """Solve a grid that is likely to hold the optimum. Its plan's cost then limits the grid that is sure to."""
    trial = budget.part(budget.remaining / 3, gap=max(budget.gap, 0.01))
    first, _, used, _ = _solve_compiled(chain, arrays, narrow, method, trial)
    second, bound = None, 0.0
    with budget.interruptible():
        wide = compile_chain(chain, arrays, first.total_cost if first else math.inf)
        second, bound, used, _ = _solve_compiled(chain, arrays, wide, method, budget)
    return Found(min(filter(None, (second, first)), key=lambda plan: plan.total_cost, default=None), bound, used)
