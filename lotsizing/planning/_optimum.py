"""A model in, its cheapest plan out, checked and priced apart from the solver."""

import dataclasses
import math
from collections.abc import Callable
from typing import Any

from lotsizing.ledger import Ledger
from lotsizing.model import Model, ModelArrays, arrays_of, check_model
from lotsizing.planning._explain import explain_infeasible
from lotsizing.planning._on_grid import Found, solve_on_grid
from lotsizing.planning._parts import Cores, solve_in_parts, takes_turns
from lotsizing.planning._start import Start, calmest, in_place_of, start_of
from lotsizing.solver import Budget, Progress, check_method
from lotsizing.translate import check_curves, fits_grid

_BEFORE_CALMING = 0.4
"""The share of the time in which the cheapest plan is looked for, where orders are to be kept."""


def find_optimum(
    chain: Model, method: str, budget: Budget, cores: Cores, start: Any = None, keep: float = 0.0
) -> Ledger:
    """The best plan that `method` finds, also where Ctrl-C has ended the search, which `budget` then says."""
    check_model(chain)
    arrays = arrays_of(chain)
    check_method(method)
    check_curves(chain, arrays)
    earlier = start_of(chain, arrays, start, keep)
    search = (
        budget.part(budget.remaining * _BEFORE_CALMING, callback=budget.callback and budget.relay()) if keep else budget
    )
    plan, bound, used, is_least_short = _search(chain, arrays, method, search, cores, earlier)
    if earlier and earlier.plan and earlier.beats(plan, keep):
        plan = in_place_of(plan, earlier.plan)
    elif earlier and plan and keep:
        budget.callback = budget.callback and _holding(budget.callback, plan.total_cost, bound)
        with budget.interruptible():
            plan = calmest(plan, earlier, keep, budget, cores.threads)
    if plan is None and budget.clock.interrupted:
        raise KeyboardInterrupt
    if plan is None:
        raise explain_infeasible(chain, budget) if bound == math.inf else budget.no_plan()
    status, bound = budget.verdict(plan.total_cost, max(bound, 0.0))
    status = status if is_least_short else "feasible"
    return dataclasses.replace(plan, status=status, lower_bound=bound, method=used, seconds=budget.elapsed)


def _holding(callback: Callable[[Progress], object], cost: float, bound: float) -> Callable[[Progress], object]:
    return lambda progress: callback(Progress(cost, bound, progress.seconds))


def _search(chain: Model, arrays: ModelArrays, method: str, budget: Budget, cores: Cores, start: Start | None) -> Found:
    found = None
    if fits_grid(chain) and not takes_turns(chain, method):
        found = (_unless_short if arrays.allow_shortages else solve_on_grid)(chain, arrays, method, budget)
    return found or solve_in_parts(chain, arrays, method, budget, cores, start)


def _unless_short(chain: Model, arrays: ModelArrays, method: str, budget: Budget) -> Found | None:
    """The plan that keeps every limit, if that is the answer: if no safety stock can have held demand back."""

    def give_up(progress: Progress) -> bool:
        budget.report(progress.cost, progress.lower_bound if progress.cost < math.inf else 0.0)
        return budget.remaining <= (0.0 if progress.cost < math.inf else budget.elapsed)

    found = solve_on_grid(chain, arrays._replace(allow_shortages=False), method, budget.part(callback=give_up))
    if found.plan is None:
        return None
    balance = found.plan._balance
    return None if arrays.least_stock.any() and (balance.owed.any() or balance.lost.any()) else found


def solve_quietly(
    chain: Model,
    *,
    method: str = "auto",
    time_limit: float | None = 60,
    gap: float = 1e-6,
    start: Any = None,
    keep: float = 0.0,
) -> Ledger:
    """`find_optimum` as one step of a larger question, which Ctrl-C ends as it would any call."""
    budget = Budget.checked(time_limit, gap, None)
    ledger = find_optimum(chain, method, budget, Cores(), start, keep)
    if budget.clock.interrupted:
        raise KeyboardInterrupt
    return ledger
