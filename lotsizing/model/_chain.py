"""A chain: the shorthand for a network that is one line."""

import math
from collections.abc import Sequence
from typing import Any, ClassVar, Self

from pydantic import Field, model_validator

from lotsizing._limits import MAX_COST_PIECES, MAX_ECHELONS, MAX_NETWORK_PERIODS, MAX_STAGE_PERIODS
from lotsizing.model._costs import FixedCharge, Tiers
from lotsizing.model._echelon import Echelon
from lotsizing.model._model import Model
from lotsizing.model._routes import Route

_FOR_NETWORKS = "use ls.Network, or kind = 'network' in a file"


class SupplyChain(Model):
    """A serial supply chain over a horizon of periods.

    Attributes
    ----------
    periods
        A count (the labels are then 1 to T), a list of labels, or a pandas period or date index.
    echelons
        From upstream to downstream.
    allow_shortages
        Where the limits cannot all be kept, get the plan that is least short instead of an error.
    hold_in_transit
        A release goes on paying its inputs' storage cost per unit in each period of its lead time.
    format
        The oldest version of the file format that can hold the chain.
    """

    _noun: ClassVar[str] = "chain"

    format: int = Field(default=1, repr=False)

    @classmethod
    def _check_extent(cls, data: dict[str, Any], periods: int) -> None:
        if "resources" in data or data.get("kind") == "network":
            raise ValueError(f"a SupplyChain has no {'resources' if 'resources' in data else 'kind'}; {_FOR_NETWORKS}")
        if isinstance(echelons := data.get("echelons"), list | tuple):
            if len(echelons) > MAX_ECHELONS:
                raise ValueError(f"{len(echelons):,} echelons are past the limit of {MAX_ECHELONS}; {_FOR_NETWORKS}")
            _check_nodes(len(echelons) * periods)

    @model_validator(mode="after")
    def _check_chain(self) -> Self:
        _check_order(self.echelons)
        routes = self._checked_routes()
        _check_alternatives(self.echelons, routes[len(self.echelons) :], len(self._labels))
        _check_size(self.echelons, len(self._labels))
        self._settle_format(routes, 1 if all(map(_fits_format_1, self.echelons)) else 2)
        return self


def _check_order(echelons: Sequence[Echelon]) -> None:
    for echelon in echelons:
        for inbound in filter(None, (echelon.production, echelon.transport, *echelon.alternatives)):
            for field in ("inputs", "uses") if inbound.name else ("inputs", "uses", "origin"):
                if inbound.__dict__.get(field):
                    way = f"alternatives.{inbound.name}" if inbound.name else inbound.kind
                    raise ValueError(f"{echelon.name}.{way}.{field}: a SupplyChain takes no {field}; {_FOR_NETWORKS}")
    if echelons[0].transport:
        raise ValueError(f"{echelons[0].name}.transport: the first echelon has no lane into it; use production")
    for echelon in echelons[1:]:
        if echelon.production:
            raise ValueError(f"{echelon.name}.production: only the first echelon produces; use transport")
    for alternative in echelons[0].alternatives:
        if alternative.kind == "transport":
            where = f"{echelons[0].name}.alternatives.{alternative.name}"
            raise ValueError(f"{where}: the first echelon has no lane into it; use a Production")


def _check_alternatives(echelons: Sequence[Echelon], alternatives: list[Route], periods: int) -> None:
    if len(alternatives) * periods > MAX_NETWORK_PERIODS:
        raise ValueError(f"alternatives × periods is past the limit of {MAX_NETWORK_PERIODS:,}; use fewer")
    for route in alternatives:
        for origin, _ in route.inputs:
            if origin >= route.echelon:
                raise ValueError(
                    f"{echelons[route.echelon].name}.{route.field}.origin: {echelons[origin].name} is not an earlier "
                    "echelon; in a chain, goods only move downstream"
                )


def _fits_format_1(echelon: Echelon) -> bool:
    storage = echelon.storage
    waived = any(isinstance(cost, FixedCharge) and cost.free_from != math.inf for cost in echelon._costs)
    newer = echelon.alternatives or storage.cover or storage.shelf_life or storage.initial < 0 or waived
    return not newer and echelon.lost_sales is None


def _check_nodes(nodes: int) -> None:
    if nodes > MAX_STAGE_PERIODS:
        raise ValueError(
            f"echelons × (periods + lead times) is {nodes:,}, past the limit of {MAX_STAGE_PERIODS:,}; "
            "use fewer or longer periods"
        )


def _check_size(echelons: Sequence[Echelon], periods: int) -> None:
    nodes = len(echelons) * (periods + sum(min(echelon._inbound.lead_time, periods) for echelon in echelons))
    _check_nodes(nodes)
    costs = (cost for echelon in echelons for cost in echelon._costs)
    tiers = max((len(cost.prices) for cost in costs if isinstance(cost, Tiers)), default=1)
    if nodes * tiers > MAX_COST_PIECES:
        raise ValueError(
            f"echelons × periods × tiers is {nodes * tiers:,}, past the limit of {MAX_COST_PIECES:,}; "
            "use fewer tiers or periods"
        )
