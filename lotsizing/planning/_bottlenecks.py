"""The capacities that stand in the way of a cheaper plan."""

import dataclasses
import math
import numbers
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from lotsizing._arrays import Floats
from lotsizing._errors import InputError
from lotsizing._wording import money
from lotsizing.counting import EXACT_DECIMALS
from lotsizing.ledger import SHORT, is_shorter
from lotsizing.model import Model, vary
from lotsizing.planning._apart import independent
from lotsizing.planning._arguments import check_count
from lotsizing.planning._attempts import Attempt, add_saving, table_of
from lotsizing.planning._many import Solver, solve_variants
from lotsizing.planning._plan import Plan
from lotsizing.planning._solve import solve

_FEWEST_TRIED = 10
_NOT_TRIED = Attempt("not tried")


class _Capacity(NamedTuple):
    """One capacity, and today's use of it.

    Attributes
    ----------
    promise
        Ranks it: by what the bound says that all of it is worth, and then by how full it is.
    part, rest
        The part of the model that it bears on, and what the others cost.
    """

    path: str
    limit: Floats
    full_periods: int
    promise: tuple[float, int, float]
    part: Model
    rest: float


def bottlenecks(
    chain: Model,
    *,
    increase: float = 0.1,
    most: int | None = None,
    method: str = "auto",
    time_limit: float | None = 60,
    gap: float = 1e-6,
) -> pd.DataFrame:
    """Rank the capacities by what more of each would save. The other options are those of `solve`, for each solve.

    With setups there are no shadow prices, and a capacity that is never full can still forbid a larger, cheaper lot.
    So for each capacity of a resource, route or storage, the part of the model that it belongs to is solved again:
    once without it, and, if that saves anything, once with more of it.

    Parameters
    ----------
    increase
        The share to add in every period. A closed period stays closed.
    most
        How many capacities to try, the most promising first: by their `Plan.resource_prices`, and then by how full
        they are. By default, as many as are likely to take ten times `time_limit`, and at least ten.

    Returns
    -------
    pandas.DataFrame
        A row for each capacity that is ever full, costs money or makes the plan short, by its path for `vary`: status,
        total_cost, saving and saving_percent with the increase; unlimited_saving without the limit, closed periods
        included; the full_periods of today's plan; and the reason why a figure is missing or not proved. Those past
        `most` come last, as "not tried". Where the model allows shortages, a column for each kind has what is left of
        it with the increase, and the least short come first.
    """
    if not (isinstance(increase, int | float | numbers.Real) and 0 < increase < math.inf):
        raise InputError(f"increase is {increase!r:.40}; give a share above 0, such as 0.1 for 10% more")
    if most is not None:
        check_count("most", most, 1)
    plan, solver = solve(chain, method=method, time_limit=time_limit, gap=gap), Solver(method, time_limit, gap)
    capacities = _without_idle(plan, list(_capacities(plan)), solver)
    ranked = sorted(capacities, key=lambda capacity: capacity.promise, reverse=True)
    tried = ranked[: most or _in_time(plan, ranked, time_limit)]
    unlimited = _solved([(each, None) for each in tried], solver)
    paying = [each for each in tried if not _saves_nothing(plan, unlimited[each.path])]
    more = _solved([(each, (each.limit * (1 + increase)).round(EXACT_DECIMALS)) for each in paying], solver)
    return _table(plan, capacities, unlimited | more, unlimited)


def _in_time(plan: Plan, ranked: list[_Capacity], time_limit: float | None) -> int:
    """How many are likely to take ten time limits, at two solves each that last as long as their share of today's."""
    seconds = 2 * plan.seconds * np.cumsum([len(each.part.echelons) for each in ranked]) / len(plan.chain.echelons)
    return max(int((seconds <= 10 * (math.inf if time_limit is None else time_limit)).sum()), _FEWEST_TRIED)


def _without_idle(plan: Plan, capacities: list[_Capacity], solver: Solver) -> list[_Capacity]:
    """Most capacities of a large model are never full. If lifting all of those saves nothing, lifting one does not."""
    idle = dict.fromkeys(each.path for each in capacities if not each.full_periods)
    if len(idle) > 2 and plan.status == "optimal":
        (lifted,) = solve_variants([vary(plan.chain, idle)], solver)
        return [each for each in capacities if each.full_periods] if _saves_nothing(plan, lifted) else capacities
    return capacities


def _saves_nothing(plan: Plan, other: Attempt) -> bool:
    if not other.plan or other.status != "optimal" or is_shorter(plan._unpriced, other.plan._unpriced):
        return False
    return other.plan.total_cost >= plan.total_cost * (1 - 1e-9)


def _solved(changes: list[tuple[_Capacity, Floats | None]], solver: Solver) -> dict[str, Attempt]:
    """The outcome of each change alone, with the cost of the whole model."""
    attempts = solve_variants([vary(each.part, {each.path: value}) for each, value in changes], solver)
    return {
        each.path: found._replace(
            plan=found.plan and dataclasses.replace(found.plan, total_cost=found.plan.total_cost + each.rest)
        )
        for (each, _), found in zip(changes, attempts, strict=True)
    }


def _table(plan: Plan, capacities: list[_Capacity], *attempts: dict[str, Attempt]) -> pd.DataFrame:
    index = pd.Index([capacity.path for capacity in capacities], name="capacity")
    more, unlimited = (table_of([each.get(path, _NOT_TRIED) for path in index], index) for each in attempts)
    lifted = (attempts[1].get(path, _NOT_TRIED).plan for path in index)
    is_less_short = np.array([bool(each and is_shorter(plan._unpriced, each._unpriced)) for each in lifted], dtype=bool)
    for table in (more, unlimited):
        # Today's plan is still feasible with more capacity, whatever a search that stopped early has found.
        if not any(plan._unpriced.values()):
            table["total_cost"] = table["total_cost"].clip(upper=plan.total_cost)
        add_saving(table, plan, by_row=True)
    table = more.drop(columns=["orders", "reason"]).assign(
        unlimited_saving=unlimited["saving"].clip(lower=more["saving"]),
        full_periods=np.array([capacity.full_periods for capacity in capacities], dtype=int),
        reason=more["reason"].where(more["reason"] != "", unlimited["reason"]),
    )
    if plan.status != "optimal":
        doubt = money(plan.total_cost - plan.lower_bound)
        doubt = f"today's plan is not proved optimal, so up to {doubt} of a saving may need no more capacity"
        table.loc[table["unlimited_saving"] > 0, "reason"] = doubt
    binding = table[(table["full_periods"] > 0) | (table["unlimited_saving"] != 0) | is_less_short]
    short = [column for column in SHORT if column in table]
    order = [*short, "saving", "unlimited_saving", "full_periods"]
    return binding.sort_values(order, ascending=[column in short for column in order])


def _capacities(plan: Plan) -> Iterator[_Capacity]:
    model, balance, prices = plan.chain, plan._balance, np.nan_to_num(plan.resource_prices.to_numpy().T)
    names, periods, held = model._names, len(model._labels), balance.held
    limits = [
        (each.name, "capacity", each.capacity, balance.loads[row], prices[row])
        for row, each in enumerate(model._resources)
    ]
    for row, route in enumerate(model._routes):
        name, storage = names[route.echelon], model.echelons[route.echelon].storage
        limits.append((name, f"{route.field}.capacity", route.inbound.capacity, balance.releases[row], 0.0))
        if row < len(names):
            limits.append((name, "storage.capacity", storage.capacity, held[row], 0.0))
    parts, is_flow = _parts(plan), plan._arrays.is_flow
    for name, field, capacity, used, price in limits:
        limit = np.broadcast_to(capacity, periods)
        if name in parts and (limit < math.inf).any():
            is_set = (limit > 0) & (limit < math.inf)
            slack = 10.0**-EXACT_DECIMALS / 2 if is_flow else balance.stock_slack + 1e-6 * used
            full = int((is_set & (limit - used < slack)).sum())
            promise = float((price * used).sum()), full, float((used[is_set] / limit[is_set]).max(initial=0.0))
            yield _Capacity(f"{name}.{field}", limit, full, promise, *parts[name])


def _parts(plan: Plan) -> dict[str, tuple[Model, float]]:
    """For each echelon, and each resource in use: its part of the model, and the cost of the others."""
    costs, parts = plan.costs.sum(axis=1).to_dict(), dict[str, tuple[Model, float]]()
    # Shortages are compared in all, so a model that is short stays whole.
    for part in [plan.chain] if any(plan._unpriced.values()) else independent(plan.chain):
        names = [*part._names, *(resource.name for resource in part._resources)]
        rest = 0.0 if part is plan.chain else plan.total_cost - sum(costs[name] for name in names)
        parts |= dict.fromkeys(names, (part, rest))
    return parts
