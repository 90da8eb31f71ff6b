"""A part of a network that is one line, as a chain. Its units are rescaled so that every input ratio is 1."""

import math
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from pydantic import ValidationError

from lotsizing._arrays import Floats
from lotsizing._errors import InputError
from lotsizing.counting import EXACT_DECIMALS, precision_of
from lotsizing.grid import Grid
from lotsizing.model import (
    Batches,
    Concave,
    Cost,
    Model,
    ModelArrays,
    Power,
    Route,
    SupplyChain,
    Tiers,
    arrays_of,
    check_model,
    describe_errors,
    lot_size,
)
from lotsizing.solver import Curve, Part, can_bind, part_of
from lotsizing.translate._compile import compile_chain, off_grid
from lotsizing.translate._counts import cost_steps
from lotsizing.translate._problem import Translated, costs_of, problem_of

_MOST_DECIMALS = 9


class Line(NamedTuple):
    """A part as a chain. One unit of each of the part's routes is `factors` of the chain's."""

    chain: SupplyChain
    factors: Floats

    def plan(self, releases: Floats, lost: Floats) -> Floats:
        """The part's plan, from the chain's."""
        rows = np.vstack([releases, lost[-1]])[: len(self.factors)]
        return rows / self.factors[:, None]


class Lines:
    """Tells which parts of a model are lines."""

    def __init__(self, model: Model, arrays: ModelArrays, whole: Translated) -> None:
        self._model, self._arrays, self._whole, self._routes = model, arrays, whole, model._routes
        costs = whole.problem.resources.costs
        self._matters = can_bind(whole.problem) | costs.most_slope.any(axis=1)

    def of(self, part: Part) -> Line | str:
        """The line that `part` is, or else what keeps it from being one."""
        if machines := part.problem.machines:
            return f"{self._model._resources[part.resources[machines[0].resource]].name} has changeovers"
        positions = self._whole.echelons[part.echelons].tolist()
        routes = [self._routes[position] for position in positions]
        shared = part.resources[self._matters[part.resources]][:1].tolist()
        reasons = [self._branch(routes), *(f"it has the resource {self._model._resources[at].name}" for at in shared)]
        if reason := ", and ".join(filter(None, reasons)) or off_grid([self._model.echelons[at] for at in positions]):
            return reason
        if self._is_short(part, positions):
            return "it is short, and may choose where"
        factors = np.cumprod([route.inputs[0][1] if route.inputs else 1.0 for route in routes])
        if not 0 < factors.min() <= factors.max() < math.inf:
            return "its ratios multiply past what a float can hold"
        factors, exact = self._rescaled(part, positions, factors)
        costs = [cost for at in positions for cost in self._model.echelons[at]._costs]
        in_lots = part.problem.routes.multiple.any() or any(isinstance(cost, Batches) for cost in costs)
        if in_lots and not exact and np.ptp(factors):
            return "its ratios turn whole lots into endless decimals"
        scale = partial(_scaled, exact=exact)
        echelons = [
            self._echelon(part, row, at, partial(scale, factor=factors[row]), factors[row])
            for row, at in enumerate(positions)
        ]
        try:
            chain = SupplyChain.model_validate(
                {"periods": part.problem.periods, "echelons": echelons, "hold_in_transit": self._model.hold_in_transit}
            )
        except ValidationError as error:
            return describe_errors(error).partition(";")[0]
        return Line(chain, factors[part.problem.routes.target])

    def _is_short(self, part: Part, positions: list[int]) -> bool:
        """Whether it has leeway, or shortages that are pinned in a way that a chain cannot state."""
        (stores, routes, *_), arrays, last = part.problem, self._arrays, positions[-1]
        if not arrays.allow_shortages:
            return False
        may_owe = arrays.has_backlog[last] & (stores.least[-1] <= 0)
        may_owe[-1] &= arrays.may_end_owing[last]
        owes_first = arrays.may_lose[last] and (stores.demand[-1, 1:] != routes.upper[-1, 1:]).any()
        return bool(
            stores.leeway
            or owes_first
            or (may_owe != (stores.least[-1] == -np.inf)).any()
            or (~may_owe & (stores.least[-1] < 0)).any()
        )

    def _branch(self, routes: list[Route]) -> str | None:
        supplied: dict[int, str] = {}
        for route in routes:
            if len(route.inputs) > 1:
                first, second = (self._model.echelons[source].name for source, _ in route.inputs[:2])
                return f"{route.name} is made of both {first} and {second}"
            for source, _ in route.inputs:
                if supplied.setdefault(source, route.name) != route.name:
                    return f"{self._model.echelons[source].name} supplies both {supplied[source]} and {route.name}"
        starts = [route.name for route in routes if not route.inputs]
        return f"{starts[0]} and {starts[1]} each start a line" if len(starts) > 1 else None

    def _rescaled(self, part: Part, positions: list[int], factors: Floats) -> tuple[Floats, bool]:
        """`factors` times a power of ten at which every quantity has at most six decimals, and whether there is one."""
        if not np.ptp(factors):
            return factors, False
        stores, routes, *_ = part.problem
        by_route = factors[routes.target, None]
        steps = [
            np.multiply(step, factor)
            for at, factor in zip(positions, factors, strict=True)
            for step in cost_steps(self._model.echelons[at]._costs)
        ]
        stocks = [rows * factors[:, None] for rows in (stores.demand, stores.supply, stores.least, stores.most)]
        lots = [rows * by_route for rows in (routes.lower, routes.upper, routes.min_lot, routes.multiple[:, None])]
        values, total = np.concatenate([*stocks, *lots, *steps], axis=None), float(stocks[0].sum() + stocks[1].sum())
        decimals, exact = precision_of(values, 100 * total, exact=_MOST_DECIMALS, rounded=_MOST_DECIMALS)
        # Data that is met only to within 1e-6 must not have its misses enlarged on the way back.
        power = max(decimals - EXACT_DECIMALS, 0) if exact else math.ceil(-math.log10(factors.min()))
        return factors * 10.0**power, exact

    def _echelon(self, part: Part, row: int, position: int, scale: Any, factor: float) -> dict[str, Any]:
        (stores, routes, *_), echelon = part.problem, self._model.echelons[position]
        demand = stores.demand[row] if echelon.lost_sales is None else routes.upper[stores.first[row + 1] - 1]

        def inbound(way: int, cost: Cost) -> dict[str, Any]:
            firm = np.flatnonzero(routes.lower[way]).tolist()
            usable = part.problem.periods - routes.lead[way]
            capacity = np.append(routes.upper[way, :usable], np.full(routes.lead[way], routes.upper[way, usable - 1]))
            return {
                "cost": _scaled_cost(cost, scale, factor),
                "capacity": scale(capacity),
                "lead_time": int(routes.lead[way]),
                "min_lot": scale(routes.min_lot[way]),
                "multiple": scale(routes.multiple[way]) or None,
                "firm": {period + 1: scale(routes.lower[way, period]) for period in firm},
            }

        own = stores.first[row]
        backlog = echelon.backlog and {
            "cost": _scaled_cost(echelon.backlog.cost, scale, factor),
            "allow_final": echelon.backlog.allow_final,
        }
        return {
            "name": echelon.name,
            "transport" if row else "production": inbound(own, echelon._inbound.cost),
            "alternatives": [
                {"kind": "production", "name": each.name, **inbound(own + 1, each.cost)}
                for each in echelon.alternatives
            ],
            "storage": {
                "cost": _scaled_cost(echelon.storage.cost, scale, factor),
                "capacity": scale(stores.most[row]),
                "initial": scale(stores.supply[row, 0] + demand[0] - stores.demand[row, 0]),
                "safety_stock": scale(stores.kept[row]),
            },
            "demand": scale(demand),
            "receipts": scale(np.append(0.0, stores.supply[row, 1:])),
            "backlog": backlog,
            "lost_sales": None if echelon.lost_sales is None else np.divide(echelon.lost_sales, factor),
        }


def as_chain(model: Model) -> SupplyChain | str:
    """`model` as a chain whose flow is planar, or else what keeps it from being one."""
    if isinstance(model, SupplyChain):
        return off_grid(model.echelons) or model
    arrays = arrays_of(model)._replace(allow_shortages=False)
    whole = problem_of(arrays, costs_of(model))
    line = Lines(model, arrays, whole).of(part_of(whole.problem, np.arange(len(model.echelons))))
    return line if isinstance(line, str) else line.chain


def to_grid(chain: Model) -> Grid:
    """The flow problem that a chain compiles to, or a network that is one line.

    Row 0 is the outside source, and row e + 1 is echelon e. Downward arcs are releases, forward arcs are stock, and
    backward arcs are backlog. Lead times shift each row to the left of the one above. The last column drains what is
    left over. Lost sales or an outside supplier at the last echelon are one more row below it, with upward arcs.
    With input ratios, quantities are in units of the first echelon, times a power of ten where their decimals need it.
    A firm release that misses its multiple is a supply in place of an arc, and the grid's cost leaves it out. The grid
    allows no shortages.

    Raises
    ------
    InputError
        If the model is not one line. It names what branches.
    """
    check_model(chain)
    line = as_chain(chain)
    if isinstance(line, str):
        raise InputError(f"this {chain._noun} is no grid, since {line}; ls.export_milp writes any model")
    return compile_chain(line, cost_to_beat=math.inf).grid


def _scaled(values: Any, factor: float, exact: bool) -> Any:
    """A series in the chain's units. One that never changes is a number, as the one-stage recursion needs to see."""
    scaled = np.multiply(values, factor)
    scaled = scaled.round(EXACT_DECIMALS) if exact else scaled
    return float(scaled.flat[0]) if (scaled == scaled.flat[0]).all() else scaled


def _scaled_cost(cost: Cost, scale: Any, factor: float) -> Cost:
    if factor == 1:
        return cost
    if isinstance(cost, Concave):
        return Concave(partial(_in_own_units, cost.function, factor))
    fields = dict(cost)
    if isinstance(cost, Tiers):
        fields |= {
            "breaks": list(map(scale, cost.breaks)),
            "prices": [np.divide(price, factor) for price in cost.prices],
        }
    elif isinstance(cost, Power):
        fields["scale"] = np.divide(cost.scale, factor**cost.exponent)
    else:
        fields["unit"] = np.divide(fields["unit"], factor)
        fields |= (
            {"size": scale(lot_size(cost.size))}
            if isinstance(cost, Batches)
            else {"free_from": scale(fields["free_from"])}
        )
    return type(cost)(**fields)


def _in_own_units(curve: Curve, factor: float, period: int, quantity: float) -> float:
    return curve(period, quantity / factor)
