"""A plan found, or a given one checked."""

import warnings
from collections.abc import Callable
from concurrent.futures import Executor
from typing import Any

from lotsizing._errors import NotProvedWarning, OddOrderWarning
from lotsizing.ledger import checked_plan, odd_orders, read_changes, read_releases
from lotsizing.model import Model, arrays_of, check_model
from lotsizing.planning._live import live_progress
from lotsizing.planning._optimum import find_optimum
from lotsizing.planning._parts import Cores
from lotsizing.planning._plan import Plan
from lotsizing.solver import Budget, Progress


def solve(
    chain: Model,
    *,
    method: str = "auto",
    time_limit: float | None = 60,
    gap: float = 1e-6,
    callback: Callable[[Progress], object] | None = None,
    progress: bool | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    start: Any = None,
    keep: float = 0.0,
) -> Plan:
    """Find the cheapest plan for a chain or a network, and prove it.

    Parameters
    ----------
    method
        "engine" is the library's own solver, "columns" the paper's Algorithm 1, and "milp" a mixed-integer program
        on HiGHS. "auto" takes "wagner-whitin" for one stage without limits, and else the engine, which the MILP
        joins if a small model proves slow. The plan says which ended the search.
    time_limit
        Seconds, not counting the compiling of the engine on first use. None is no limit. At the limit the best plan
        is returned with a true bound, the status "feasible" and a `NotProvedWarning`.
    gap
        A plan is optimal once no plan can be cheaper by more than this share of its cost.
    callback
        Is given the `Progress` of a long solve from time to time, and stops it by returning True.
    progress
        Whether to show cost, bound and gap on standard error. By default, if that is a terminal.
    workers
        The cores that a network may use, by default all. They do not change a plan that is proved.
    executor
        Where to solve the parts of a network that share nothing, as for `solve_many`. A part that it loses is solved
        here.
    start
        A plan or a table of releases, of this model or an earlier one, lined up by name and period. It is mended
        where it no longer fits, and the result is never dearer than a start that does.
    keep
        The share of the cost that may be given up to leave the orders of `start` in their periods. The status is
        "feasible" if any is, and `gap` counts it.

    Raises
    ------
    InfeasibleError
        If no plan exists, which never happens with `allow_shortages`. It says where the model first fails, and which
        limits bind.
    NoPlanError
        If the search stops before it finds a plan.
    KeyboardInterrupt
        On Ctrl-C. Its `plan` is the best so far, or None.
    """
    plan = None
    try:
        with live_progress(progress, callback) as report:
            budget = Budget.checked(time_limit, gap, report)
            plan = Plan._of(find_optimum(chain, method, budget, Cores(workers, executor), start, keep))
        if budget.clock.interrupted:
            raise KeyboardInterrupt
    except KeyboardInterrupt as interrupt:
        interrupt.plan = plan  # type: ignore[attr-defined]
        raise
    if plan.status != "optimal" and plan.gap <= budget.gap:
        warnings.warn("the search stopped early: another plan may be less short", NotProvedWarning, stacklevel=2)
    elif not keep or plan.total_cost > plan.lower_bound * (1 + keep) * (1 + 2 * budget.gap):
        budget.warn_if_unproved(plan.status, plan.gap)
    for message in odd_orders(plan):
        warnings.warn(message, OddOrderWarning, stacklevel=2)
    return plan


def evaluate(chain: Model, releases: Any, lost_sales: Any = None, changeovers: Any = None) -> Plan:
    """Check a given schedule against every rule of `chain`, and price it. The plan's status is "feasible".

    Where the model allows shortages, a schedule that is short is accepted, and `Plan.shortages` lists them.

    Parameters
    ----------
    releases
        What is produced at, or shipped towards, each echelon in each period: a DataFrame like `Plan.releases`, lined
        up by its labels and names; a mapping from echelon names to series; or an array of periods × echelons.
        An alternative that is left out releases nothing.
    lost_sales
        Like `Plan.lost_sales`, or in the other forms. Without it, just what stock cannot serve is lost.
    changeovers
        Like `Plan.changeovers`, of which the resource, the period and the family after are read, in their order.
        Without it a good order is found, which is the best where a period has only a few families.

    Raises
    ------
    InfeasibleError
        For the earliest rule that the schedule breaks.
    InputError
        If `releases` is not one number, 0 or more, for each period and echelon.
    """
    check_model(chain)
    arrays = arrays_of(chain)
    changes = None if changeovers is None else read_changes(chain, arrays, changeovers)
    return Plan._of(checked_plan(chain, arrays, *read_releases(chain, releases, lost_sales), changes))
