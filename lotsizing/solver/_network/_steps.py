"""The least that a problem with leeway can be short: one kind after another, in each part that shares nothing.

Where a plan has just the shortage that simple sums show to be unavoidable, there is no choice left, and it is pinned.
A part in which all is pinned is an ordinary problem again.
"""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from lotsizing._arrays import Bools, Floats, Ints
from lotsizing.solver._kernels import compiler
from lotsizing.solver._network._best import Best
from lotsizing.solver._network._leeway import (
    as_short_as,
    guide_of,
    has_leeway,
    least_of,
    limited,
    pinned,
    unavoidable,
    until,
)
from lotsizing.solver._network._needs import narrowed
from lotsizing.solver._network._parts import groups, labels_of, part_of
from lotsizing.solver._network._plans import Annealer, first_drafts
from lotsizing.solver._network._problem import (
    BELOW,
    KINDS,
    LATE,
    UNSERVED,
    Problem,
    cost_of,
    costs_by_echelon,
    shortages_of,
)
from lotsizing.solver._network._search import expect_first_plans, search
from lotsizing.solver._task import Budget

_SHARES = (0.2, 0.2, 0.65, 0.25, 0.45)
"""The most that each step takes of the time that is left."""
_MOST_SEARCHES = 50
"""In a step. Beyond that, parts are searched together."""
_URGENT, _CALM = 300.0, 20.0
"""The urgency of a step's kind: over the whole horizon, and in its first periods, where moves may look around."""
_LONG = 1000
"""Releases. Beyond these, the first periods are worth a search of their own."""
_OPENING, _EARLY, _JOINING = 0.08, 0.85, 0.9
"""Shares of the time left in a step: to find which periods those are, for their search, and to join on the rest."""
_COVERED, _MARGIN = 0.99, 2
"""The share of the shortage that they must hold; and the periods after those, lest they leave nothing for later."""
_SAME = 1e-6


class LeastShort(NamedTuple):
    """A plan that is short by as little as was found, and the problem of finding the cheapest that is no shorter.

    Attributes
    ----------
    groups
        The echelons of each part. Its own limits are those of `as_short_as` for the plan.
    bounds
        For each kind: no plan has less of it, unless it has more of an earlier one.
    """

    problem: Problem
    plan: Floats
    groups: list[Ints]
    bounds: Floats
    is_proved: bool


def least_short(problem: Problem, method: str, budget: Budget, cores: int, start: Floats | None = None) -> LeastShort:
    """There is always a plan, however short the time."""
    parts, kinds = groups(problem), has_leeway(problem)
    label, bounds, is_proved = labels_of(parts), np.zeros(len(KINDS)), True
    plan, kinds[UNSERVED] = _first_plan(problem, label, budget, start), kinds[UNSERVED] and kinds[BELOW]
    for kind in np.flatnonzero(kinds).tolist():
        least = np.bincount(label, unavoidable(problem)[kind].sum(axis=1))
        hard = np.flatnonzero(_by_part(problem, plan, label, kind) > least * (1 + _SAME / 1000) + _SAME)
        bounds[kind] = np.delete(least, hard).sum()
        with budget.interruptible():
            relay = budget.relay(float(costs_by_echelon(problem, plan).sum()), relaxed=True, offset=-math.inf)
            step = budget.part(_SHARES[kind] * budget.remaining, callback=budget.callback and relay)
            left = sum(len(parts[at]) for at in hard)
            for some in np.array_split(
                sorted(hard, key=lambda at: len(parts[at])), min(len(hard), _MOST_SEARCHES) or 1
            ):
                if len(some):
                    echelons = np.sort(np.concatenate([parts[at] for at in some]))
                    own = step.part(step.remaining * len(echelons) / left, callback=step.callback)
                    bound = _make_least(problem, echelons, plan, kind, least[some].sum(), method, own, cores)
                    bounds[kind], left = bounds[kind] + bound, left - len(echelons)
        short = _by_part(problem, plan, label, kind)
        bounds[kind] = min(bounds[kind], short.sum())
        is_proved &= short.sum() - bounds[kind] <= budget.gap * short.sum() + _SAME
        is_forced = short <= least * (1 + _SAME / 1000) + _SAME
        if kind == BELOW and (np.bincount(label, _may_give_way(problem))[~is_forced] > 0).any():
            parts = _joined(parts, problem)
        elif kind != UNSERVED:
            problem = pinned(problem, plan, kind, (is_forced & ~_pays_for_lateness(problem, plan, label, kind))[label])
    return LeastShort(as_short_as(problem, plan), plan, parts, bounds, bool(is_proved))


def _make_least(
    problem: Problem, echelons: Ints, plan: Floats, kind: int, least: float, method: str, budget: Budget, cores: int
) -> float:
    """Improve `plan` at some `echelons`, which are short by at `least` so much. Gives a bound on that."""
    part = part_of(problem, echelons)
    own = limited(part.problem, plan[part.routes], range(kind))
    step = partial(_search, kind=kind, method=method, cores=cores)
    # A plant is mostly short in its first weeks, and those are searched many times faster by themselves.
    is_long = own.size > _LONG and kind >= LATE
    found, least = step(
        own,
        plan[part.routes],
        least,
        budget.part(budget.remaining * (_OPENING if is_long else 1), callback=budget.callback),
    )
    so_far = shortages_of(own, found)[kind].sum(axis=0).cumsum()
    count = int(np.searchsorted(so_far, _COVERED * so_far[-1])) + 1 + _MARGIN
    if is_long and count < 2 * own.periods / 3 and least < so_far[-1] * (1 - budget.gap):
        is_early = np.arange(own.periods) + own.routes.lead[:, None] < count
        share = budget.part(budget.remaining * _EARLY, callback=budget.callback)
        early, bound = step(until(own, count), (found * is_early)[:, :count], 0.0, share, urgency=_CALM)
        least, hint = max(least, bound), np.where(is_early, np.pad(early, ((0, 0), (0, own.periods - count))), found)
        # The later releases would take the early ones' parts and hours, unless those are firm while they are mended.
        share = budget.part(budget.remaining * _JOINING, callback=budget.callback)
        joined = step(_firm_until(own, hint, count - _MARGIN), found, least, share, hint=hint)[0]
        found = min(found, joined, key=lambda each: shortages_of(own, each)[kind].sum())
    if is_long:
        found, least = step(own, found, least, budget)
    plan[part.routes] = found
    return least


def _firm_until(problem: Problem, plan: Floats, count: int) -> Problem:
    """What `plan` brings in so many first periods is firm."""
    routes = problem.routes
    is_firm = (plan > 0) & (np.arange(problem.periods) + routes.lead[:, None] < count)
    is_firm[len(plan) - problem.families :] = False
    lower, upper = (np.where(is_firm, plan, limit) for limit in (routes.lower, routes.upper))
    return problem._replace(routes=routes._replace(lower=lower, upper=upper))


def _search(
    problem: Problem,
    start: Floats,
    least: float,
    budget: Budget,
    *,
    kind: int,
    method: str,
    cores: int,
    urgency: float = _URGENT,
    hint: Floats | None = None,
) -> tuple[Floats, float]:
    """The least short plan, and a bound."""
    goal = narrowed(least_of(problem, kind, urgency))
    assert goal.stores.leeway
    best, price = Best(goal, budget, narrowed(guide_of(problem, start, kind, urgency))), goal.stores.leeway.price[kind]
    best.offer(start)
    best.raise_bound(least * price)
    best.hint = hint
    with budget.interruptible():
        if not best.done:
            compiler.or_without(partial(search, best, method, cores, start if hint is None else hint))
    return start if best.plan is None else best.plan, float(best.bound / price)


def _by_part(problem: Problem, plan: Floats, label: Ints, kind: int) -> Floats:
    return np.bincount(label, shortages_of(problem, plan)[kind].sum(axis=1)).astype(float)


def _pays_for_lateness(problem: Problem, plan: Floats, label: Ints, kind: int) -> Bools:
    """The parts that end with a backlog which should have been cleared. Pinning that would lose its cost."""
    assert problem.stores.leeway
    has_backlog = ~problem.stores.leeway.is_late.all(axis=1) | problem.stores.backlog_costs.most_slope.any(axis=1)
    return np.asarray(np.bincount(label, has_backlog * shortages_of(problem, plan)[LATE, :, -1] * (kind == LATE)) > 0)


def _may_give_way(problem: Problem) -> Bools:
    """The echelons whose demand has a price, and so may be given up to keep a safety stock."""
    (stores, routes, *_), leeway = problem, problem.stores.leeway
    assert leeway
    may_lose = np.bincount(routes.target, leeway.is_lost, len(stores.level)) > 0
    return np.asarray(may_lose | ((stores.least < 0) & ~leeway.is_late).any(axis=1))


def _joined(parts: list[Ints], problem: Problem) -> list[Ints]:
    """What one part saves of its shortage in that way, any other with a safety stock may use. So those become one."""
    assert problem.stores.leeway
    has_safety = problem.stores.leeway.is_below.max(axis=1)
    joined = np.sort(np.concatenate([part for part in parts if has_safety[part].any()]))
    return [*(part for part in parts if not has_safety[part].any()), joined]


def _first_plan(problem: Problem, label: Ints, budget: Budget, start: Floats | None) -> Floats:
    """For each part, the least short of some drafts. Releasing nothing is always a plan."""

    def rank(draft: Floats) -> Floats:
        rows = *shortages_of(problem, draft).sum(axis=2), costs_by_echelon(problem, draft)
        totals = np.array([np.bincount(label, row) for row in rows]).round(6)
        return np.where(totals[-1] < math.inf, totals, math.inf)

    plan = np.zeros(problem.routes.upper.shape)
    ranks, parts = rank(plan), np.arange(label.max() + 1)
    with budget.interruptible():
        for draft in compiler.or_without(lambda: list(_drafts(problem, budget, start))):
            own = rank(draft)
            first = (own != ranks).argmax(axis=0)
            wins = own[first, parts] < ranks[first, parts]
            plan, ranks = np.where(wins[label[problem.routes.target], None], draft, plan), np.where(wins, own, ranks)
    return plan


def _drafts(problem: Problem, budget: Budget, start: Floats | None) -> Iterator[Floats]:
    """MRP runs that keep the firm releases, and cut the rest to what is there. Then with the firm ones cut too."""
    routes = problem.routes
    firm = np.minimum(routes.promised, routes.upper)
    expect_first_plans(best := Best(guide_of(problem, firm, LATE, _CALM), budget))
    best.hint = start
    drafts = list(first_drafts(best))
    yield from drafts if start is None else [start, *drafts]
    if firm.any():
        for wished in (drafts[-1], drafts[0]):
            yield cut_to_fit(problem, wished, budget)


def cut_to_fit(problem: Problem, wished: Floats, budget: Budget) -> Floats:
    """As much of any `wished` releases as can be had, in a problem with leeway. Firm ones are cut only if they must."""
    routes, firm = problem.routes, np.minimum(problem.routes.promised, problem.routes.upper)
    guide = guide_of(problem, firm, LATE, _CALM)
    expect_first_plans(best := Best(problem, budget, guide))
    plan = Annealer(best, np.random.default_rng(0)).cut(np.maximum(wished, firm) * (routes.upper > 0))
    if cost_of(problem, plan) < math.inf or not firm.any():
        return plan
    # A firm release is free of its multiple, which a route can be only as a whole. So it then releases nothing else.
    has_firm = firm.max(axis=1) > 0
    upper = np.where(has_firm[:, None] & (routes.multiple[:, None] > 0), firm, routes.upper)
    loose = routes._replace(
        upper=upper, multiple=routes.multiple * ~has_firm, promised=0 * firm, costs=guide.routes.costs
    )
    best = Best(problem, budget, guide._replace(routes=loose))
    return Annealer(best, np.random.default_rng(0)).cut(np.maximum(wished, firm) * (upper > 0))
