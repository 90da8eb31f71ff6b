"""Planning week after week: how calm and quick a plan from last week's is, and what rolling leaves of the savings.

It prints the tables of docs/next-week.md. Every solve has one core.
"""

import argparse
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from families import Family, Model, one_stage, planner
from live_plants import live_plant
from solvers import built

import lotsizing as ls

Row = dict[str, Any]

_KEEP = 0.02
_MOST_OFF = 0.3
"""The share by which a week's sales may miss the forecast."""
_MOVED = ["new", "cancelled", "earlier", "later"]


def _monday(items: int, periods: int, seed: int) -> Model:
    """A live plant with safety stocks and no price on lateness, which it cannot keep clear of."""
    model = live_plant(items, periods, seed) | {"allow_shortages": True}
    for echelon in (echelon for echelon in model["echelons"] if "demand" in echelon):
        echelon["storage"]["safety_stock"] = round(np.mean(echelon["demand"]) / 2)
        echelon.pop("backlog", None)
    return model


def _waiting(family: Family, seed: int) -> Model:
    """Customers wait, at ten times the cost of storage. Without a price, the plan that serves least would win."""
    model = family(seed)
    for echelon in (echelon for echelon in model["echelons"] if "demand" in echelon):
        echelon["backlog"] = {"cost": 10 * echelon["storage"]["cost"], "allow_final": True}
    return model


PLANTS: dict[str, Family] = {
    "live-30x13": partial(live_plant, 30, 13),
    "live-varied-60x26": partial(live_plant, 60, 26, variety=0.3),
    "live-120x26": partial(live_plant, 120, 26),
    "short-30x13": partial(_monday, 30, 13),
    "short-60x26": partial(_monday, 60, 26),
}
ROLLED: dict[str, tuple[Family, int, int]] = {
    "item-1x52": (partial(_waiting, partial(one_stage, 52)), 6, 10),
    "chain-3x52": (partial(_waiting, partial(planner, 3, 52)), 13, 5),
    "live-12x36": (partial(live_plant, 12, 36), 14, 3),
}
"""With a window of about two of the longest order cycles, and how many models are tried."""


def a_week_later(plan: ls.Plan, seed: int) -> Any:
    """The first week's sales were off the forecast, and a week of mean demand is added."""
    model, rng = plan.chain, np.random.default_rng(seed)
    forecast = pd.DataFrame({each.name: each.demand for each in model.echelons if np.any(each.demand)}, model.index)
    sold = forecast.iloc[0] * rng.uniform(1 - _MOST_OFF, 1 + _MOST_OFF, forecast.shape[1])
    news = pd.DataFrame([sold, forecast.mean()], [model.index[0], model.index[-1] + 1])
    return ls.roll_forward(plan, demand=news.round())


def again(family: str, seed: int, seconds: float) -> Row:
    """Solve a plant, and then again: as it is, and a week later afresh, with `keep`, and with `start` alone."""
    solve = partial(ls.solve, time_limit=seconds, workers=1, progress=False)
    old = solve(built(PLANTS[family](seed)))
    model = a_week_later(old, seed)
    fresh, calm = solve(model), solve(model, start=old, keep=_KEEP)
    warm, cold = (solve(model, start=start, time_limit=fresh.seconds / 5) for start in (old, None))
    moved = [int(ls.changes(old, plan).actions["action"].isin(_MOVED).sum()) for plan in (fresh, calm)]
    return {
        "same model: actions": len(ls.changes(old, solve(old.chain, start=old, keep=_KEEP)).actions),
        "moved afresh": moved[0],
        "with keep": moved[1],
        "share": f"{moved[1] / max(moved[0], 1):.0%}",
        "its cost": _beside(calm, fresh),
        "fresh solve": f"{fresh.seconds:.1f} s",
        "start, a fifth of the time": _beside(warm, fresh),
        "no start, a fifth": _beside(cold, fresh),
    }


def _beside(plan: ls.Plan, fresh: ls.Plan) -> str:
    """A plan that is shorter may well be cheaper, so that is said too."""
    own, other = (each.unavoidable["quantity"] for each in (plan, fresh))
    short = [f", {own[kind] - other[kind]:+.0f} {kind}" for kind in own.index if abs(own[kind] - other[kind]) >= 0.5]
    return f"{plan.total_cost / fresh.total_cost - 1:+.2%}" + "".join(short[:1])


def rolling(family: str, seeds: range, error: float, seconds: float) -> Row:
    """The optimum against the rule that is best over all `seeds`, each a model with one history. Below 0 is cheaper."""
    models, window, _ = ROLLED[family]
    rows = []
    for seed in seeds:
        options = {"window": window, "error": error, "draws": 1, "seed": seed, "time_limit": seconds, "workers": 1}
        replay = partial(ls.replay, built(models(seed)), **options)
        rows.append(pd.concat([replay(), replay(tail=0, rules=[]).rename({"optimum": "no tail"})]))
    costs, on_time = (pd.DataFrame([row[column] for row in rows]) for column in ("total_cost", "on_time"))
    best = costs.drop(columns=["optimum", "no tail"]).div(costs["optimum"], axis=0).mean().idxmin()
    extra = costs.div(costs[best], axis=0) - 1
    return {
        "window": window,
        "error": f"{error:.0%}",
        "models": len(seeds),
        "best rule": best,
        "optimum": f"{extra['optimum'].mean():+.2%}",
        "least to most": f"{extra['optimum'].min():+.1%} to {extra['optimum'].max():+.1%}",
        "without a tail": f"{extra['no tail'].mean():+.2%}",
        "on time": f"{on_time['optimum'].mean():.1%}",
        "the rule's": f"{on_time[best].mean():.1%}",
    }


def _again_rows(names: list[str], options: argparse.Namespace) -> Iterator[Row]:
    for name in names:
        for seed in range(1, (options.seeds or 2) + 1):
            yield {"plant": name, "seed": seed} | again(name, seed, options.seconds or 6)


def _rolling_rows(names: list[str], options: argparse.Namespace) -> Iterator[Row]:
    for name in names:
        seeds = range(1, (options.seeds or ROLLED[name][2]) + 1)
        for error in options.errors:
            yield {"family": name} | rolling(name, seeds, error, options.seconds or 0.25)


TABLES: dict[str, tuple[Callable[..., Iterator[Row]], dict[str, Any]]] = {
    "again": (_again_rows, PLANTS),
    "rolling": (_rolling_rows, ROLLED),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=TABLES)
    parser.add_argument("--match", default="", help="only the families with this in their names")
    parser.add_argument("--seeds", type=int, help="models in each family; by default 2 to 10")
    parser.add_argument("--seconds", type=float, help="for each solve: 6 for again, and 0.25 for rolling")
    parser.add_argument("--errors", type=float, nargs="+", default=[0, 0.2], help="of the forecast, for rolling")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    rows, families = TABLES[options.table]
    # The first solve loads the kernels.
    ls.solve(built(live_plant(30, 13, 0)), time_limit=2, workers=1, progress=False)
    for count, row in enumerate(rows([name for name in families if options.match in name], options)):
        for cells in [row, ["---"] * len(row)] * (not count) + [row.values()]:
            print("|", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    main()
