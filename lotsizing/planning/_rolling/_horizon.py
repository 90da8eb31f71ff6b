"""A long horizon planned a window at a time, as a planner who sees only so far ahead would."""

import contextlib
import itertools
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from lotsizing._arrays import Floats, Ints
from lotsizing._errors import InputError, NoPlanError
from lotsizing._wording import money, unknown
from lotsizing.ledger import Changes, Ledger, changes_of, checked_plan
from lotsizing.model import Model, ModelArrays, arrays_of, check_model, label_text, vary
from lotsizing.planning._optimum import solve_quietly
from lotsizing.planning._plan import Plan
from lotsizing.planning._rolling._changes import count_moved
from lotsizing.planning._rolling._news import demand_by_path
from lotsizing.planning._rolling._restart import families_after, kept_back, lost_after, opening_of, steps_in
from lotsizing.planning._rolling._windows import check_window, plan_window
from lotsizing.planning._rules import RULES, run_mrp

_SAME_SHORTAGE = 1e-5
"""Totals of shortages that differ by less do so by rounding."""


@dataclass(frozen=True, eq=False, repr=False)
class RollingPlan(Plan):
    """A `Plan` that was put together from windows. Its status is always "feasible".

    Attributes
    ----------
    optimum
        The cost of the best plan for the whole horizon, with all demand known. None if that was not asked for or not
        proved, or if this plan is shorter than that one.
    moved
        How many orders were new, cancelled or in another period from one window's plan to the next.
    """

    optimum: float | None
    moved: int = 0

    def __repr__(self) -> str:
        lines = [f"Orders that were new, cancelled or moved from one window to the next: {self.moved:,}."]
        if self.optimum is not None:
            extra = money(max(round(self.total_cost - self.optimum, 9), 0.0))
            lines.append(f"Rolling costs {extra} more than the optimum of {money(self.optimum)}.")
        return "\n".join([super().__repr__(), "", *lines])


def solve_rolling(
    chain: Model,
    *,
    window: int,
    step: int = 1,
    bound: bool = True,
    method: str = "auto",
    time_limit: float | None = 60,
    gap: float = 1e-6,
    tail: int = 0,
    actual: pd.DataFrame | None = None,
    rule: str | None = None,
) -> RollingPlan:
    """Solve `window` periods, carry out the first `step`, and move on. The options of `solve` apply to each solve.

    Each starts from the plan before it.

    Parameters
    ----------
    bound
        Whether to solve the whole horizon too, for the plan's `lower_bound`, `gap` and `optimum`. If not, the bound
        is 0.
    tail
        Each window is planned for this many periods more, at the mean demand that it has seen. That gives what is left
        at its end a value, so that its last lots are not cut short. As many as the window has is a good choice.
    actual
        Periods × echelon names: the demand as it turns out, where that is not the model's forecast. It is learnt after
        the releases of its period. The plan is then one for this demand, and its model allows shortages.
    rule
        One of `apply_rule`, to plan each window in place of the solver.

    Raises
    ------
    InfeasibleError
        If the model has no plan, or a window has none after what the earlier ones released.
    """
    check_model(chain)
    started, solve = time.perf_counter(), partial(solve_quietly, method=method, time_limit=time_limit, gap=gap)
    check_window(chain, arrays_of(chain), window, step, tail)
    if rule is not None:
        check_rule(rule)
    forecast = chain if actual is None else vary(chain, {"allow_shortages": True})
    real = forecast if actual is None else with_actual(forecast, actual)
    whole = None
    with contextlib.suppress(NoPlanError):
        whole = solve(real) if bound else None

    arrays = arrays_of(real)
    planner = solve if rule is None else lambda part, start: run_mrp(part, arrays_of(part), rule)
    releases, lost, changes, moved = _rolled(forecast, arrays.demand, planner, window, step, tail)
    plan = checked_plan(real, arrays, releases, lost, changes)
    if whole and any(plan._unpriced[kind] > most + _SAME_SHORTAGE for kind, most in whole._unpriced.items()):
        # Serving less may cost less.
        whole = None
    facts: dict[str, Any] = {
        "lower_bound": min(whole.lower_bound, plan.total_cost) if whole else 0.0,
        "optimum": min(whole.total_cost, plan.total_cost) if whole and whole.status == "optimal" else None,
        "method": "rolling" if rule is None else f"rolling {rule}",
        "seconds": time.perf_counter() - started,
    }
    return RollingPlan(**plan._fields | facts, moved=moved)


def check_rule(rule: object) -> None:
    if not isinstance(rule, str) or rule not in RULES:
        raise InputError(unknown("rule", rule, RULES))


def with_actual(model: Model, actual: pd.DataFrame) -> Model:
    """The model with the demand as it turned out."""
    changes, known = demand_by_path(model, actual, "actual"), set(map(label_text, model._labels))
    for label in (label for label in actual.index if label_text(label) not in known):
        span = " to ".join(label_text(model._labels[end]) for end in (0, -1))
        raise InputError(f"actual has the period {label!r:.60}, but the periods run from {span}; label its rows so")
    return vary(model, changes)


def _rolled(
    model: Model, actual: Floats, solve: Callable[..., Ledger], window: int, step: int, tail: int
) -> tuple[Floats, Floats, Changes, int]:
    """The releases, the lost sales and the changeovers that came about, and how many orders moved on the way."""
    forecast = arrays_of(model)
    known, periods = forecast._replace(demand=forecast.demand.copy()), np.arange(actual.shape[1])
    releases, lost, kept = np.zeros(known.firm.shape), np.zeros(actual.shape), np.zeros(len(actual))
    steps, last, start, stop, moved = np.zeros((0, 3), dtype=int), None, 0, 0, 0
    while start < len(periods):
        # An order that could not have arrived within the last window is no change of mind.
        is_shared = (periods >= start) & (periods + np.array(known.lead_time)[:, None] < stop)
        before, stop = releases * is_shared, min(start + window, len(periods))
        is_known = stop == len(periods) and (actual == forecast.demand)[:, start:].all()
        done, opening = stop if is_known else min(start + step, stop), opening_of(known, releases, lost, start, kept)
        while True:
            opening = opening._replace(families=families_after(model, known, steps))
            found = (plan := plan_window(model, known, opening, stop, tail, partial(solve, start=last)))._balance
            releases[:, start:stop], lost[:, start:stop] = (rows[:, : stop - start] for rows in found[:2])
            longer = np.vstack([steps, steps_in(found.changes, done - start) + np.array([0, start, 0])])
            if not (idle := _left_idle(known, releases, longer, len(steps))):
                break
            steps = np.delete(steps, idle, axis=0)
        steps, moved = longer, moved + count_moved(before, releases * is_shared)
        lost = _learn(known, actual, releases, lost, slice(start, done))
        last = plan if start + found.releases.shape[1] > done else None
        kept, start = kept_back(found, done - start - 1), done
    return releases, lost, changes_of(known, steps), moved


def _left_idle(arrays: ModelArrays, releases: Floats, steps: Ints, past: int) -> list[int]:
    """Those of the first `past` steps that made ready for a short cut, which a later window leaves without a release.

    A window cannot be told that its first family has yet to run. So such a change is taken back.
    """
    idle = []
    for number, machine in enumerate(arrays.machines):
        own = np.flatnonzero(steps[:, 0] == number).tolist()
        for row, following in itertools.pairwise(own):
            _, period, family = steps[row]
            if row < past <= following and machine.is_short_cut[family]:
                idle += [row] * (not machine.running(releases)[family, period : steps[following, 1] + 1].any())
    return idle


def _learn(known: ModelArrays, actual: Floats, releases: Floats, lost: Floats, span: slice) -> Floats:
    """Put the `actual` demand of some periods in place of the forecast. Returns the sales that are then lost."""
    is_right = known.demand[:, span] == actual[:, span]
    if is_right.all():
        return lost
    known.demand[:, span] = actual[:, span]
    lost[:, span] *= is_right
    return lost_after(known, releases * (np.arange(releases.shape[1]) < span.stop), lost, span.stop)
