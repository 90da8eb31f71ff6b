"""A network: echelons that say who supplies whom, and the resources that they share."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from lotsizing._limits import MAX_LEVELS, MAX_LINK_PERIODS, MAX_NETWORK_ECHELONS, MAX_NETWORK_PERIODS
from lotsizing._wording import unknown
from lotsizing.model._changeovers import machines_of
from lotsizing.model._costs import Tiers
from lotsizing.model._echelon import Echelon
from lotsizing.model._model import Model
from lotsizing.model._resource import Resource
from lotsizing.model._routes import Route, levels_of


class Network(Model):
    """Items at places, made of and shipped from one another, over a horizon of periods.

    Attributes
    ----------
    periods
        A count (the labels are then 1 to T), a list of labels, or a pandas period or date index.
    echelons
        In any order. Each has a `production`, perhaps with `inputs`, or a `transport` with its `origin`.
    resources
        What the echelons' `uses` name.
    allow_shortages
        Where the limits cannot all be kept, get the plan that is least short instead of an error.
    hold_in_transit
        A release goes on paying its inputs' storage cost per unit in each period of its lead time.
    format
        The version of the file format.
    """

    _noun: ClassVar[str] = "network"

    kind: Literal["network"] = Field(default="network", repr=False)
    resources: Sequence[Resource] = ()

    @property
    def _resources(self) -> Sequence[Resource]:
        return self.resources

    @classmethod
    def _check_extent(cls, data: dict[str, Any], periods: int) -> None:
        for field in ("echelons", "resources"):
            if isinstance(data.get(field), list | tuple):
                _check_count(field, len(data[field]), periods)

    @model_validator(mode="after")
    def _check_network(self) -> Self:
        for echelon in self.echelons:
            _check_ways_in(echelon)
        routes = self._checked_routes()
        self._check_size(routes)
        levels = levels_of(self._names, routes)
        if max(levels) >= MAX_LEVELS:
            raise ValueError(
                f"{self.echelons[levels.index(max(levels))].name} is at the end of {max(levels) + 1:,} levels of "
                f"supply, past the limit of {MAX_LEVELS:,}; merge some of them"
            )
        self._check_resources(routes)
        machines_of(self.resources, routes)
        self._settle_format(routes, 2)
        return self

    def _check_size(self, routes: list[Route]) -> None:
        periods, echelons = len(self._labels), len(self.echelons)
        counts = {"echelons": echelons, "alternatives": len(routes) - echelons, "resources": len(self.resources)}
        for what, count in counts.items():
            _check_count(what, count, periods)
        costs = [cost for echelon in self.echelons for cost in echelon._costs] + [each.cost for each in self.resources]
        links = sum(len(route.inputs) + len(route.inbound.uses) for route in routes)
        links += sum(len(cost.breaks) for cost in costs if isinstance(cost, Tiers))
        if links * periods > MAX_LINK_PERIODS:
            raise ValueError(
                f"(inputs + uses + price breaks) × periods is {links * periods:,}, past the limit of "
                f"{MAX_LINK_PERIODS:,}; use fewer or longer periods"
            )

    def _check_resources(self, routes: list[Route]) -> None:
        for name, times in Counter(resource.name for resource in self.resources).most_common(1):
            if times > 1:
                raise ValueError(f"{times} resources are named {name!r}; give each its own name")
        falls = {resource.name: any(map(np.any, resource.cost._drops)) for resource in self.resources}
        has_minimum = {resource.name for resource in self.resources if np.any(resource.minimum)}
        for route in routes:
            where = f"{self.echelons[route.echelon].name}.{route.field}.uses"
            if route.name in falls:
                raise ValueError(
                    f"a resource and an echelon are both named {route.name!r}, which a plan's costs could not tell "
                    "apart; rename one"
                )
            for name, use in route.inbound.uses.items():
                if name not in falls:
                    raise ValueError(f"{where}: {unknown('resource', name, falls)}")
                if falls[name] and np.any(use.setup):
                    raise ValueError(
                        f"{where}.{name}.setup: the cost of {name} can fall as its load rises, so an ever smaller "
                        "release would always be better; remove the setup, or the discount"
                    )
                if name in has_minimum and np.any(use.setup):
                    raise ValueError(
                        f"{where}.{name}.setup: an ever smaller release would then count towards the minimum of "
                        f"{name}; remove the setup, or the minimum"
                    )


def _check_count(what: str, count: int, periods: int) -> None:
    if count > MAX_NETWORK_ECHELONS:
        raise ValueError(f"{count:,} {what} are past the limit of {MAX_NETWORK_ECHELONS:,}; split the network")
    if count * periods > MAX_NETWORK_PERIODS:
        raise ValueError(
            f"{what} × periods is {count * periods:,}, past the limit of {MAX_NETWORK_PERIODS:,}; "
            "use fewer or longer periods"
        )


def _check_ways_in(echelon: Echelon) -> None:
    if echelon.production and echelon.transport:
        raise ValueError(
            f"{echelon.name} has both production and transport; keep one, and put the other in alternatives"
        )
    if not (echelon.production or echelon.transport):
        raise ValueError(
            f"{echelon.name} has neither production nor transport; give it a Production if it is made or bought, or a "
            "Transport with its origin"
        )
    for inbound in filter(None, (echelon.transport, *echelon.alternatives)):
        if inbound.kind == "transport" and not inbound.origin:
            way = f"alternatives.{inbound.name}" if inbound.name else "transport"
            raise ValueError(f"{echelon.name}.{way}.origin is missing; name the echelon that it ships from")
