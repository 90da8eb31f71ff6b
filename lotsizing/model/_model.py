"""What a chain and a network share, and the checks that need to see all of either."""

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import Annotated, Any, ClassVar, TypeVar

import pandas as pd
from pydantic import Field, StrictBool, ValidationInfo, field_validator, model_validator

from lotsizing._errors import InputError
from lotsizing.model._beyond import Beyond, Rewrite, check_beyond, first_from, given_fields, rewritten, series_of
from lotsizing.model._echelon import LOST, Echelon
from lotsizing.model._inbound import Named
from lotsizing.model._lining import lined_up
from lotsizing.model._part import Part
from lotsizing.model._periods import Periods, index_of, label_text, labels_of, plain_count
from lotsizing.model._resource import Resource
from lotsizing.model._routes import Route, routes_of

FORMAT = 3
"""The newest format of model files. Each older one is a part of it."""
_N = TypeVar("_N", Echelon, Resource)


class Model(Part):
    """Echelons over a horizon of periods: a `SupplyChain` or a `Network`."""

    _noun: ClassVar[str]

    format: int = Field(default=2, repr=False)
    name: str | None = None
    periods: Periods
    echelons: Annotated[Sequence[Echelon], Field(min_length=1)]
    allow_shortages: StrictBool = False
    hold_in_transit: StrictBool = False
    beyond: Beyond = Field(default=Named(), repr=False)

    @property
    def index(self) -> pd.Index:
        """The period labels, as they index a plan's tables."""
        return index_of(self.periods)

    @property
    def _labels(self) -> Sequence[Hashable]:
        return labels_of(self.periods)

    @property
    def _names(self) -> list[str]:
        return [echelon.name for echelon in self.echelons]

    @property
    def _routes(self) -> list[Route]:
        """A new list each time, so keep it rather than ask in a loop."""
        return routes_of(self.echelons)

    @property
    def _resources(self) -> Sequence[Resource]:
        return ()

    @property
    def _series(self) -> dict[str, Any]:
        """Every series by its path, and the firm releases. One of a list, such as ``prices[0]``, has its position."""
        return series_of([*self.echelons, *self._resources])

    def _rewritten(self, rewrite: Rewrite) -> dict[str, Any]:
        """The fields that were given, with every series rewritten, to be validated."""
        parts: dict[str, Sequence[Any]] = {"echelons": self.echelons, "resources": self._resources}
        return given_fields(self) | {
            field: [rewritten(part, part.name, rewrite) for part in own] for field, own in parts.items() if own
        }

    def _first_from(self, text: str) -> int | None:
        """The position of the first period that is not before `text`, where labels have an order."""
        return first_from(text, self._labels)

    @classmethod
    def _check_extent(cls, data: dict[str, Any], periods: int) -> None:
        """Raise ValueError if `data` is plainly past the limits. `periods` is 0 where it is not plain to see."""
        raise NotImplementedError

    @model_validator(mode="before")
    @classmethod
    def _check_outline(cls, data: Any) -> Any:
        """Comes first: a newer format explains any other fault, and a model past the limits is not worth reading."""
        if isinstance(data, dict):
            version, periods = data.get("format", FORMAT), data.get("periods")
            if type(version) is not int:
                raise ValueError(f"format is {version!r:.20}; write a whole number from 1 to {FORMAT}")
            if not 1 <= version <= FORMAT:
                raise ValueError(
                    f"format is {version!r:.20}, but this version of lotsizing reads formats 1 to {FORMAT}; "
                    "upgrade lotsizing if the model comes from a newer one"
                )
            cls._check_extent(data, plain_count(periods))
        return data

    @field_validator("echelons", "resources", mode="before", check_fields=False)
    @classmethod
    def _check_list(cls, parts: Any) -> Any:
        if isinstance(parts, Part | dict):
            raise ValueError("this must be a list, also for just one")
        return parts

    @field_validator("echelons", "resources", check_fields=False)
    @classmethod
    def _line_up(cls, parts: Sequence[_N], info: ValidationInfo) -> Sequence[_N]:
        if "periods" not in info.data:
            return parts
        labels = labels_of(info.data["periods"])
        return tuple(lined_up(part, part.name, labels, cls._noun) for part in parts)

    def _checked_routes(self) -> list[Route]:
        """The routes, once the checks that hold for every model have passed."""
        name, times = _most_repeated(self._names)
        if times > 1:
            raise ValueError(f"{times} echelons are named {name!r}; give each its own name")
        routes = self._routes
        lost = [f"{echelon.name}/{LOST}" for echelon in self.echelons if echelon.lost_sales is not None]
        name, times = _most_repeated([route.name for route in routes] + lost)
        if times > 1:
            raise ValueError(
                f"{times} columns of the plan would be named {name!r}; rename an alternative or an echelon"
            )
        self._check_suppliers(routes)
        self._check_firm(routes)
        if self.beyond:
            check_beyond(self.beyond, [*self.echelons, *self._resources], self._labels)
        return routes

    def _check_suppliers(self, routes: list[Route]) -> None:
        for route in routes:
            for source in (self.echelons[position] for position, _ in route.inputs):
                if source.storage.shelf_life:
                    raise ValueError(
                        f"{source.name}.storage.shelf_life: it is measured by an echelon's own demand, but this one "
                        f"also supplies {route.name}; remove it, or limit storage.capacity"
                    )

    def _check_firm(self, routes: list[Route]) -> None:
        firm, labels = [(route.name, label) for route in routes for label, _ in route.inbound.firm], self._labels
        known = set(map(label_text, labels)) if firm else set()
        for name, label in firm:
            if label not in known:
                raise ValueError(
                    f"{name} has a firm release in {label!r}, which is not a period; the periods run from "
                    f"{label_text(labels[0])} to {label_text(labels[-1])}"
                )

    def _settle_format(self, routes: list[Route], otherwise: int) -> None:
        """The format follows from the content, whatever was given, so that equal models compare and save alike."""
        is_newest = (
            self.allow_shortages
            or self.hold_in_transit
            or any(resource.minimum or resource.changeovers for resource in self._resources)
            or any(use.family for route in routes for use in route.inbound.uses.values())
            or self.beyond
            or any(echelon.storage.below_safety_cost is not None for echelon in self.echelons)
            or any(self.echelons[source].backlog for route in routes for source, _ in route.inputs)
        )
        self.__dict__["format"] = FORMAT if is_newest else otherwise


def _most_repeated(names: list[str]) -> tuple[str, int]:
    return (names[0], 1) if len(set(names)) == len(names) else Counter(names).most_common(1)[0]


def check_model(chain: object) -> None:
    """Raise InputError unless a public function was given a chain or a network."""
    if not isinstance(chain, Model):
        remedy = "a plan has its own as plan.chain" if hasattr(chain, "chain") else "build one, or ls.load one"
        raise InputError(f"expected a SupplyChain or a Network, not {type(chain).__name__}; {remedy}")
