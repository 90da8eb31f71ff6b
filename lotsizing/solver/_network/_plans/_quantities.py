"""The quantities that a release of a draft can have."""

import math

import numpy as np

from lotsizing.solver._kernels import inlined, subroutine
from lotsizing.solver._network._machines import NO_FAMILY
from lotsizing.solver._network._plans._draft import Draft
from lotsizing.solver._network._plans._runs import best_place


@inlined
def rounded_up(draft: Draft, route: int, period: int, quantity: float) -> float:
    """The least release of at least `quantity` that keeps the lot rules."""
    routes = draft.problem.routes
    lot, noise = routes.multiple[route], draft.rules.noise[routes.target[route]]
    if quantity <= noise:
        return 0.0
    quantity = max(quantity, routes.min_lot[route, period])
    return float(np.ceil((quantity - noise) / lot) * lot if lot else quantity)


@inlined
def rounded_down(draft: Draft, route: int, period: int, quantity: float) -> float:
    """The largest release of at most `quantity` that keeps the lot rules and the route's limit."""
    routes, quantity = draft.problem.routes, min(quantity, draft.rules.room[route, period])
    lot, noise = routes.multiple[route], draft.rules.noise[routes.target[route]]
    quantity = np.floor((quantity + noise / 16) / lot) * lot if lot else quantity
    return quantity if quantity > noise and quantity >= routes.min_lot[route, period] - noise else 0.0


@inlined
def fitting(draft: Draft, route: int, period: int, level: int) -> float:
    """The most that a release can be without loading a resource past that `level` of `Fines.full`."""
    uses, now, most = draft.problem.uses, draft.released[route, period], math.inf
    for entry in range(uses.first[route], uses.first[route + 1]):
        resource, unit = uses.resource[entry], uses.unit[entry, period]
        spare = draft.fines.full[level, resource, period] - draft.load[resource, period]
        spare -= 0.0 if now else uses.setup[entry, period]
        family = draft.runs.family[entry]
        if family != NO_FAMILY and not draft.runs.members[family, period]:
            spare -= best_place(draft.runs, family, period, draft.fines.price[resource, period])[1]
        most = min(most, now + spare / unit if unit else math.inf if spare > -1e-9 else 0.0)
    return most


@subroutine
def for_minimums(draft: Draft, route: int, period: int) -> float:
    """The least that a release can be for its resources to reach their minimums."""
    (_, _, _, uses, resources), least = draft.problem, 0.0
    for entry in range(uses.first[route], uses.first[route + 1]):
        resource, unit = uses.resource[entry], uses.unit[entry, period]
        lacking = resources.costs.start[resources.costs.first[resource], period] - draft.load[resource, period]
        least = max(least, draft.released[route, period] + lacking / unit if unit else 0.0)
    return least
