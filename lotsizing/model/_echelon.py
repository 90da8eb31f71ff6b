"""One item at one place: how goods get there, how they are kept, and who asks for them."""

import math
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import PlainValidator, SerializeAsAny, StrictBool, field_validator, model_validator

from lotsizing.model._costs import FREE, Cost, CostField
from lotsizing.model._inbound import Inbound, Production, Transport, read_alternative
from lotsizing.model._part import Name, Part
from lotsizing.model._series import Amounts, Capacities, Quantities, Quantity, SignedQuantity, WholePeriods

LOST = "lost"
"""An echelon's lost sales go by the name ``ECHELON/lost``."""

if TYPE_CHECKING:
    Alternatives = Any
else:
    Alternatives = tuple[Annotated[Inbound, PlainValidator(read_alternative), SerializeAsAny()], ...]


class Storage(Part):
    """The stock that an echelon holds at the end of each period.

    Attributes
    ----------
    cost, capacity, safety_stock
        These apply to end-of-period stock, the last period's included. Safety stock pays storage too.
    initial
        The stock before the first period. It may exceed the capacity. If it is negative, that much is owed in the
        first period.
    final
        The least stock after the last period.
    cover
        Closing stock is at least the echelon's own demand of this many following periods, fractions too.
    shelf_life
        The periods that goods keep, counting the one of arrival. Closing stock is at most the echelon's own demand
        within that time, where the horizon reaches so far.
    below_safety_cost
        Makes `safety_stock`, `cover` and `final` targets: each unit below the highest of them pays this each period.
    """

    cost: CostField = FREE
    capacity: Capacities = math.inf
    initial: SignedQuantity = 0.0
    safety_stock: Quantities = 0.0
    final: Quantity = 0.0
    cover: Quantity = 0.0
    shelf_life: WholePeriods | None = None
    below_safety_cost: Amounts | None = None

    @field_validator("shelf_life")
    @classmethod
    def _check_shelf_life(cls, periods: int | None) -> int | None:
        if periods == 0:
            raise ValueError("it counts the period of arrival, so it is at least 1; leave it out for no limit")
        return periods

    def _floor(self, period: int, least: float, *, is_last: bool) -> str:
        """The field that sets the `least` stock of a period."""
        if is_last and self.final == least:
            return "final"
        return "safety_stock" if _at(self.safety_stock, period) >= least else "cover"

    def _ceiling(self, period: int, most: float) -> str:
        """The field that sets the `most` stock of a period."""
        return "capacity" if _at(self.capacity, period) <= most else "shelf_life"


def _at(series: Any, period: int) -> float:
    return float(series[period] if isinstance(series, tuple) else series)


class Backlog(Part):
    """Lets an echelon serve its own demand late, at `cost` each period on the amount short.

    The backlog must be cleared by the end unless `allow_final`.
    """

    cost: CostField
    allow_final: StrictBool = False


class Echelon(Part):
    """One item at one place.

    Attributes
    ----------
    production, transport
        How goods get here. A network's echelon has one of the two. In a chain it is `production` at the first echelon
        and `transport` at the others, and left out it is free, immediate and unlimited.
    alternatives
        Further ways to get goods, each a `Production` or `Transport` with a `name` and its own rules.
    demand
        What leaves the model here in each period.
    receipts
        Goods already ordered or on the way, by the period in which they arrive. They are free and use no capacity.
    backlog
        Only its own demand waits. What it supplies to other echelons must be there.
    lost_sales
        The cost of each unit of demand that is given up. Without it, all demand must be served.
    """

    name: Name
    production: Production | None = None
    transport: Transport | None = None
    storage: Storage = Storage.model_construct()
    demand: Quantities = 0.0
    receipts: Quantities = 0.0
    backlog: Backlog | None = None
    lost_sales: Amounts | None = None
    alternatives: Alternatives = ()

    @property
    def _inbound(self) -> Inbound:
        return self.production or self.transport or _UNLIMITED

    @property
    def _costs(self) -> list[Cost]:
        return [part.cost for part in (self._inbound, *self.alternatives, self.storage, self.backlog) if part]

    @classmethod
    def _instead_of(cls, name: Any) -> str:
        parts: dict[str, type[Part]] = {"production": Production, "transport": Transport, "storage": Storage}
        homes = [field for field, part in parts.items() if name != "kind" and name in part.model_fields]
        return f"it belongs in its {' or '.join(homes)}" if homes else super()._instead_of(name)

    @field_validator("alternatives", mode="before")
    @classmethod
    def _list_alternatives(cls, alternatives: Any) -> Any:
        if isinstance(alternatives, Part | dict | set | frozenset):
            raise ValueError("give a list, also for one alternative")
        return alternatives

    @model_validator(mode="after")
    def _check_echelon(self) -> Self:
        if self.backlog and self.lost_sales is not None:
            raise ValueError(
                f"{self.name} has both backlog and lost_sales, but demand either waits or is gone; keep one"
            )
        for field, inbound in (("production", self.production), ("transport", self.transport)):
            if inbound and inbound.name:
                raise ValueError(f"{self.name}.{field}.name: only alternatives have a name; remove it")
        names = [alternative.name for alternative in self.alternatives]
        if None in names:
            raise ValueError(f"alternative {names.index(None) + 1} of {self.name} has no name; give it one")
        if LOST in names:
            raise ValueError(f"{self.name}/{LOST} stands for lost sales; give that alternative another name")
        return self


_UNLIMITED = Inbound.model_construct()


def inbound_field(position: int) -> str:
    """The field that says how goods reach the echelon at `position` in its chain."""
    return "transport" if position else "production"
