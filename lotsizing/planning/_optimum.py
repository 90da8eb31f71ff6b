"""A model in, its cheapest plan out, checked and priced apart from the solver."""

import dataclasses
import math

from lotsizing.ledger import Ledger
from lotsizing.model import Model, ModelArrays, arrays_of, check_model
from lotsizing.planning._explain import explain_infeasible
from lotsizing.planning._on_grid import Found, solve_on_grid
from lotsizing.planning._parts import Cores, solve_in_parts, takes_turns
from lotsizing.solver import Budget, Progress, check_method
from lotsizing.translate import check_curves, fits_grid


def find_optimum(chain: Model, method: str, budget: Budget, cores: Cores) -> Ledger:
    """The best plan that `method` finds, also where Ctrl-C has ended the search, which `budget` then says."""
    check_model(chain)
    arrays = arrays_of(chain)
    check_method(method)
    check_curves(chain, arrays)
    found = None
    if fits_grid(chain) and not takes_turns(chain, method):
        found = (
            _unless_short(chain, arrays, method, budget)
            if arrays.allow_shortages
            else solve_on_grid(chain, arrays, method, budget)
        )
    plan, bound, used, is_least_short = found or solve_in_parts(chain, arrays, method, budget, cores)
    if plan is None and budget.clock.interrupted:
        raise KeyboardInterrupt
    if plan is None:
        raise explain_infeasible(chain, budget) if bound == math.inf else budget.no_plan()
    status, bound = budget.verdict(plan.total_cost, max(bound, 0.0))
    status = status if is_least_short else "feasible"
    return dataclasses.replace(plan, status=status, lower_bound=bound, method=used, seconds=budget.elapsed)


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


def solve_quietly(chain: Model, *, method: str = "auto", time_limit: float | None = 60, gap: float = 1e-6) -> Ledger:
    """`find_optimum` as one step of a larger question, which Ctrl-C ends as it would any call."""
    budget = Budget.checked(time_limit, gap, None)
    ledger = find_optimum(chain, method, budget, Cores())
    if budget.clock.interrupted:
        raise KeyboardInterrupt
    return ledger
