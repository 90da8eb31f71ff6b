"""What is known of models that branch, or share a resource. The paper is about neither."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from lotsizing.grid import Complexity
from lotsizing.model import Cost, FixedCharge, Machine, Model, Resource, Route, Tiers

_ARKIN = "Arkin, Joneja and Roundy 1989"
_BITRAN = "Bitran and Yanasse 1982"
_KARP = "Karp 1972"
_FEW_CAPACITIES = 3


def describe_branching(
    model: Model, routes: Sequence[Route], machines: Sequence[Machine], why: str, varying_capacities: bool | None
) -> Complexity:
    """The class of the part of `model` that `routes` supply. `why` is what keeps it from being a line."""
    rows = sorted({route.echelon for route in routes})
    used = Counter(name for route in routes for name in route.inbound.uses)
    resources = [resource for resource in model._resources if resource.name in used]
    limits = [route.inbound.capacity for route in routes] + [resource.capacity for resource in resources]
    capacities = [{value for value in np.atleast_1d(limit).tolist() if 0 < value < np.inf} for limit in limits]
    most = max(map(len, capacities))
    varies = most > _FEW_CAPACITIES if varying_capacities is None else varying_capacities and most > 0
    shared = [resource for resource in resources if used[resource.name] > 1]

    if not machines and _is_linear(model, rows, routes, resources):
        verdict, result = "polynomial", "Linear programming"
        reason = "Without setups, discounts or lot rules this is a linear program, which is polynomial."
    elif hard := _hard_changeovers(model, machines) or _hard_case(model, routes, shared, varies):
        verdict, result, reason = "np-hard", hard[0], f"{hard[1]} ({hard[0]})."
    else:
        verdict, result = "open", "None"
        reason = f"The paper's results are for one line, and {why}. No result that is used here settles this class."
    return Complexity(
        verdict, result, reason, None, len(rows), len(model._labels), len(set().union(*capacities)), (), ()
    )


def _hard_changeovers(model: Model, machines: Sequence[Machine]) -> tuple[str, str] | None:
    """Like `_hard_case`. A change to a family is a setup that its members share."""
    routes = model._routes
    for machine in machines:
        resource = model._resources[machine.resource]
        is_limited = np.isfinite(resource.capacity).any()
        if machine.is_by_pairs and (is_limited or machine.cost.any()):
            return _KARP, (
                f"A change on {resource.name} depends on what ran before. Ordering one period's families is then the "
                "travelling salesman problem, which is NP-hard as they grow in number"
            )
        if is_limited and machine.cost.any() and machine.names[1:]:
            return (
                _BITRAN,
                f"Families with their own changeovers share the capacity of {resource.name}, which is NP-hard",
            )
        members = np.bincount(machine.family, [_has_setup(routes[row].inbound.cost) for row in machine.route])
        if not machine.carry_over and ((members > 1) & machine.cost.any(axis=0)).any():
            return _ARKIN, (
                f"Items with their own setups share a changeover of {resource.name}. This is joint replenishment, "
                "which is NP-hard as the items grow in number"
            )
    return None


def _hard_case(model: Model, routes: Sequence[Route], shared: list[Resource], varies: bool) -> tuple[str, str] | None:
    """A result on an NP-hard problem that the class includes, and how it does. All of them need setups."""
    with_setup = [route for route in routes if _has_setup(route.inbound.cost)]
    setups = Counter(name for route in with_setup for name in route.inbound.uses)
    if varies and with_setup:
        return _BITRAN, "Capacity that changes from period to period makes this class NP-hard"
    for resource in (resource for resource in shared if setups[resource.name] > 1):
        if np.isfinite(resource.capacity).any():
            return _BITRAN, f"Items with their own setups share the capacity of {resource.name}, which is NP-hard"
        if _has_setup(resource.cost):
            return _ARKIN, (
                f"Items with their own setups share that of {resource.name}. This is joint replenishment, which is "
                "NP-hard as the items grow in number"
            )
    supplied = Counter(
        source for source, _ in {(source, each.echelon) for each in with_setup for source, _ in each.inputs}
    )
    for route in with_setup:
        if supplied[route.echelon] > 1:
            return _ARKIN, (
                f"{model.echelons[route.echelon].name} supplies {supplied[route.echelon]:,} echelons with their own "
                "setups. This is one warehouse with many retailers, which is NP-hard as they grow in number"
            )
    return None


def _has_setup(cost: Cost) -> bool:
    return bool(np.any(getattr(cost, "setup", 0.0)))


def _is_linear(model: Model, rows: list[int], routes: Sequence[Route], resources: list[Resource]) -> bool:
    """Whether every cost is convex and made of lines, and no release is all or nothing."""
    costs = [cost for row in rows for cost in model.echelons[row]._costs] + [each.cost for each in resources]
    inbounds = [route.inbound for route in routes]
    in_lots = any(np.any(each.min_lot) or each.multiple for each in inbounds) or any(each.minimum for each in resources)
    setup_times = any(np.any(use.setup) for each in inbounds for use in each.uses.values())
    return not in_lots and not setup_times and all(map(_is_convex, costs))


def _is_convex(cost: Cost) -> bool:
    if isinstance(cost, Tiers):
        return not _has_setup(cost) and bool((np.diff(np.broadcast_arrays(*cost.prices), axis=0) >= 0).all())
    return isinstance(cost, FixedCharge) and not _has_setup(cost)
