"""The optimum and the MRP rules side by side, each planning again as the demand turns out."""

import math
import numbers
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from functools import partial
from typing import Any, cast

import numpy as np
import pandas as pd

from lotsizing._errors import InputError
from lotsizing.ledger import IN_TURN, Ledger, in_words
from lotsizing.model import Model, arrays_of, check_model
from lotsizing.planning._arguments import check_count, check_workers
from lotsizing.planning._attempts import Attempt
from lotsizing.planning._many import Solver, solve_variants
from lotsizing.planning._rolling._horizon import RollingPlan, check_rule, solve_rolling, with_actual
from lotsizing.planning._rolling._windows import check_window
from lotsizing.planning._rules import RULES

_OPTIMUM = "optimum"
_LARGEST_ERROR = 2
"""A larger one is surely meant in per cent."""
_MOST_DRAWS = 10_000


def replay(
    chain: Model,
    *,
    window: int,
    step: int = 1,
    tail: int | None = None,
    actual: pd.DataFrame | None = None,
    error: float | None = None,
    draws: int = 20,
    seed: int = 0,
    rules: Iterable[str] | None = None,
    method: str = "auto",
    time_limit: float | None = 2,
    gap: float = 1e-6,
    executor: Executor | None = None,
    workers: int | None = None,
) -> pd.DataFrame:
    """Run `solve_rolling` with the solver and with each of the `rules`, by default all, on the same actual demand.

    Parameters
    ----------
    tail
        For the solver alone, and by default as long as the window.
    actual
        The demand as it turned out, as for `solve_rolling`.
    error
        In place of that, make up `draws` histories from `seed`. The demand of each period is then gamma distributed
        around the forecast, with this share of it as its standard deviation. With neither, the forecast comes true.
    executor, workers
        Where to run, as for `solve_many`.

    Returns
    -------
    pandas.DataFrame
        A row for the "optimum" and each rule, with means over the draws: total_cost, and its standard deviation as the
        spread_of_cost; the saving and saving_percent of changing to the first row, and the least_percent and
        most_percent that any draw saves; the share of demand that is on_time; orders, and how many were moved. The
        reason tells of shortages without a price, or why a row has no plan.
    """
    check_model(chain)
    tail = window if tail is None else tail
    check_window(chain, arrays_of(chain), window, step, tail)
    check_workers(executor, workers)
    names = list(dict.fromkeys(RULES if rules is None else [rules] if isinstance(rules, str) else rules))
    for rule in names:
        check_rule(rule)
    histories, solver = _histories(chain, actual, error, draws, seed), _Replayer(method, time_limit, gap)
    roll = partial(solve_rolling, chain, window=window, step=step, bound=False, **vars(solver))
    options: list[dict[str, Any]] = [{"tail": tail}, *({"rule": rule} for rule in names)]
    runs = [partial(roll, actual=history, **own) for history in histories for own in options]
    attempts = solve_variants(cast(Any, runs), solver, executor, workers)
    by_rule = [attempts[at :: len(options)] for at in range(len(options))]
    return pd.DataFrame([_row(own, by_rule[0]) for own in by_rule], pd.Index([_OPTIMUM, *names], name="rule"))


class _Replayer(Solver):
    """Its items are functions that give a plan."""

    def _solve(self, item: Any) -> Ledger:
        return cast(Ledger, item())


def _histories(model: Model, actual: pd.DataFrame | None, error: float | None, draws: int, seed: int) -> list[Any]:
    if error is None:
        history = pd.DataFrame() if actual is None else actual
        with_actual(model, history)
        return [history]
    if actual is not None:
        raise InputError("error makes up the actual demand, which is given already; leave one of the two out")
    if isinstance(error, bool) or not isinstance(error, numbers.Real) or not 0 <= float(error) <= _LARGEST_ERROR:
        raise InputError(
            f"error is {error!r:.40}; give a share of the forecast from 0 to {_LARGEST_ERROR}, such as 0.2"
        )
    check_count("draws", draws, 1)
    check_count("seed", seed, 0)
    if draws > _MOST_DRAWS:
        raise InputError(f"{draws:,} draws are past the limit of {_MOST_DRAWS:,}; use fewer")
    if not (error**2):
        return [pd.DataFrame()]
    arrays, random = arrays_of(model), np.random.default_rng(seed)
    rows, precision = arrays.demand.any(axis=1), arrays.precision()
    counts, names, histories = precision.counts(arrays.demand[rows]), pd.Index(model._names)[rows], []
    for _ in range(draws):
        # Rounded up or down by chance, so that pieces stay whole and a small demand keeps its mean.
        drawn = np.floor(counts * random.gamma(error**-2, error**2, counts.shape) + random.random(counts.shape))
        histories.append(pd.DataFrame(precision.quantities(drawn).T, model.index, names))
    return histories


def _row(attempts: Sequence[Attempt], best: Sequence[Attempt]) -> dict[str, Any]:
    """Without a plan in every draw there are no figures, since those of the others would flatter."""
    plans = [cast(RollingPlan, each.plan) for each in attempts if each.plan]
    failure = next((each for each in attempts if not each.plan), None)
    costs, least = (
        np.array([each.plan.total_cost if each.plan else math.nan for each in own]) for own in (attempts, best)
    )
    percents = 100 * (costs - least) / np.where(costs == 0, 1.0, costs)
    figures = {
        "total_cost": costs.mean(),
        "spread_of_cost": costs.std(ddof=1) if len(costs) > 1 else 0 * costs[0],
        "saving": (costs - least).mean().round(6),
        "saving_percent": (100 * (costs - least).mean() / (costs.mean() or 1.0)).round(2),
        "least_percent": percents.min().round(2),
        "most_percent": percents.max().round(2),
    }
    if failure:
        reason = f"in {len(attempts) - len(plans):,} of {len(attempts):,} draws: {failure.reason}"
        return {
            "status": failure.status,
            **figures,
            **dict.fromkeys(("on_time", "orders", "moved"), math.nan),
            "reason": reason,
        }
    service = pd.concat(plan.service for plan in plans)
    short = in_words({kind: float(np.mean([plan._unpriced[kind] for plan in plans])) for kind in IN_TURN})
    return {
        "status": "feasible",
        **{name: figure + 0.0 for name, figure in figures.items()},
        "on_time": round(np.average(service["on_time"], weights=service["demand"]), 4) if len(service) else 1.0,
        "orders": np.mean([np.count_nonzero(plan._releases) for plan in plans]).round(1),
        "moved": np.mean([plan.moved for plan in plans]).round(1),
        "reason": short and f"it is short, at no cost: {short}",
    }
