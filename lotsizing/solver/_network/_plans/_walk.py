"""Any wished releases, cut to what is there: a walk forwards through the periods, from the parts to the products.

Each release gets the parts and the hours that those before it have left, down to its lot rules. What is cut is wished
for again in the route's next period with a wish. Demand that finds no stock is late, or lost.
"""

import numpy as np

from lotsizing._arrays import Floats
from lotsizing.solver._kernels import inlined, kernel
from lotsizing.solver._network._plans._draft import Draft, book
from lotsizing.solver._network._plans._fines import CAPACITY, UNLIMITED
from lotsizing.solver._network._plans._quantities import fitting, rounded_down, rounded_up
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
    stores = draft.problem.stores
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
                    lacking = max(stores.least[echelon, period] - stock[echelon], wished[route, period])
                    stock[echelon] += _take(draft, route, period, lacking, reserve, level, stock)


@inlined
def _is_fallback(draft: Draft, route: int) -> bool:
    """Whether a route can make up at once for whatever the others leave lacking, as lost sales do."""
    stores, routes, _, _, _ = draft.problem
    has_others = stores.first[routes.target[route] + 1] > stores.first[routes.target[route]] + 1
    return bool(has_others and not (draft.rules.has_setup[route] or routes.lead[route] or routes.multiple[route]))


@inlined
def _take(draft: Draft, route: int, period: int, wish: float, reserve: Floats, level: int, stock: Floats) -> float:
    inputs, quantity = draft.problem.inputs, min(wish, fitting(draft, route, period, level))
    for entry in range(inputs.first[route], inputs.first[route + 1]):
        source = inputs.echelon[entry]
        quantity = min(quantity, (stock[source] - reserve[source, period]) / inputs.ratio[entry])
    quantity = rounded_down(draft, route, period, quantity)
    for entry in range(inputs.first[route], inputs.first[route + 1]):
        stock[inputs.echelon[entry]] -= inputs.ratio[entry] * quantity
    if quantity:
        book(draft, route, period, quantity)
    return quantity
