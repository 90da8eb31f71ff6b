"""Any wished releases, cut to what is there: a walk forwards through the periods, from the parts to the products.

Each release gets the parts and the hours that those before it have left, down to its lot rules. What is cut is wished
for again in the route's next period with a wish. Demand that finds no stock is late, or lost.
"""

import numpy as np

from lotsizing._arrays import Floats
from lotsizing.solver._kernels import inlined, kernel
from lotsizing.solver._network._machines import NO_FAMILY
from lotsizing.solver._network._plans._draft import Draft, book, run
from lotsizing.solver._network._plans._fines import CAPACITY, UNLIMITED
from lotsizing.solver._network._plans._quantities import fitting, for_minimums, rounded_down, rounded_up
from lotsizing.solver._network._problem import arrivals


def walk(draft: Draft, wished: Floats, *, cut: bool = True) -> None:
    """Fill an empty draft with as much of the `wished` releases as can be had; or, unless `cut`, only round them."""
    stores = draft.problem.stores
    # A supplier keeps back what its own limits will need, beyond what is on its way.
    gains = (stores.supply - stores.demand + arrivals(draft.problem, wished)).cumsum(axis=1)
    reserve = np.maximum.accumulate((stores.least - gains)[:, ::-1], axis=1)[:, ::-1] + gains
    _walk(
        draft,
        wished,
        np.where(cut, reserve, -np.inf),
        CAPACITY if cut else UNLIMITED,
        np.zeros(len(reserve)),
        np.zeros(len(wished)),
    )


@kernel
def _walk(draft: Draft, wished: Floats, reserve: Floats, level: int, stock: Floats, behind: Floats) -> None:
    """`stock` is each echelon's so far in the period, and `behind` what each route has released less than it wished."""
    stores, routes, _, _, _ = draft.problem
    for period in range(wished.shape[1]):
        for echelon in range(len(stock)):
            for route in range(stores.first[echelon], stores.first[echelon + 1]):
                behind[route] += wished[route, period]
                if wished[route, period] > 0 and not _is_fallback(draft, route):
                    wish = rounded_up(draft, route, period, behind[route])
                    behind[route] -= _take(draft, route, period, wish, reserve, level, stock)
            stock[echelon] += draft.gained[echelon, period] + draft.arrived[echelon, period]
            for route in range(stores.first[echelon], stores.first[echelon + 1]):
                if _is_fallback(draft, route):
                    least = stores.least[echelon, period]
                    lacking = max(
                        (least if least == -np.inf else max(least, 0.0)) - stock[echelon], wished[route, period]
                    )
                    stock[echelon] += _take(draft, route, period, lacking, reserve, level, stock)
        # A resource below its minimum gets more of the lots that it has, which later ones then leave out.
        for route in range(len(behind)):
            if draft.rules.has_minimum[route] and draft.released[route, period]:
                wish = rounded_up(draft, route, period, for_minimums(draft, route, period))
                more = _take(draft, route, period, wish, reserve, level, stock)
                behind[route] -= more
                stock[routes.target[route]] += more * (not routes.lead[route])


@inlined
def _is_fallback(draft: Draft, route: int) -> bool:
    """Whether a route can make up at once for whatever the others leave lacking, as lost sales do."""
    stores, routes, _, _, _ = draft.problem
    has_others = stores.first[routes.target[route] + 1] > stores.first[routes.target[route]] + 1
    return bool(has_others and not (draft.rules.has_setup[route] or routes.lead[route] or routes.multiple[route]))


@inlined
def _take(draft: Draft, route: int, period: int, wish: float, reserve: Floats, level: int, stock: Floats) -> float:
    """Raise a release towards the `wish`. Gives by how much."""
    (_, _, inputs, uses, _), now = draft.problem, draft.released[route, period]
    quantity = min(wish, fitting(draft, route, period, level))
    for entry in range(inputs.first[route], inputs.first[route + 1]):
        source = inputs.echelon[entry]
        quantity = min(quantity, now + (stock[source] - reserve[source, period]) / inputs.ratio[entry])
    more = max(rounded_down(draft, route, period, quantity) - now, 0.0)
    for entry in range(inputs.first[route], inputs.first[route + 1]):
        stock[inputs.echelon[entry]] -= inputs.ratio[entry] * more
    if more:
        book(draft, route, period, now + more)
    for entry in range(uses.first[route], uses.first[route + 1] if more and not now else 0):
        family = draft.runs.family[entry]
        if family != NO_FAMILY and draft.runs.members[family, period] == 1:
            run(draft, family, period)
    return float(more)
