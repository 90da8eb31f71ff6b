"""Costs as functions of one period's quantity. Each is 0 where the quantity is 0."""

import math
from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

import numpy as np
from pydantic import (
    Field,
    PlainValidator,
    SerializeAsAny,
    StrictBool,
    field_validator,
    model_serializer,
    model_validator,
)

from lotsizing._arrays import Floats
from lotsizing._errors import InputError
from lotsizing._limits import MAX_COST, MAX_QUANTITY, MAX_TIERS
from lotsizing._wording import suggestion
from lotsizing.counting import EXACT_DECIMALS, count_down, count_up
from lotsizing.model._part import Part
from lotsizing.model._series import Amounts, Capacities, Labelled, Quantities, Quantity, series


class Cost(Part):
    """What all costs share. Their parameters may be given by position."""

    if not TYPE_CHECKING:

        def __init__(self, /, *values: Any, **fields: Any) -> None:
            if values:
                names = [name for name in type(self).model_fields if name != "kind"]
                if len(values) > len(names):
                    raise TypeError(f"{type(self).__name__} takes {', '.join(names)}, not {len(values)} values")
                super().__init__(**dict(zip(names, values, strict=False)), **fields)
            else:
                super().__init__(**fields)

        # Tells pydantic that validating a dictionary need not come through here.
        __init__.__pydantic_base_init__ = True

    def _price(self, quantities: Floats) -> Floats:
        """The cost in each period of a chain, given one quantity a period (along the last axis)."""
        return np.where(quantities > 0, self._price_positive(quantities), 0.0)

    def _price_positive(self, quantities: Floats) -> Any:
        raise NotImplementedError

    def _per_unit(self, periods: int) -> Any:
        """What one unit pays in each period, beside setups and whole batches."""
        return self.unit  # type: ignore[attr-defined]

    @property
    def _drops(self) -> tuple[Any, ...]:
        """The quantities, each a series, on reaching which the cost can fall."""
        return ()

    @model_serializer(mode="wrap")
    def _keep_kind(self, write: Callable[[Self], dict[str, Any]]) -> dict[str, Any]:
        """Leaving out the defaults must not leave out which cost this is."""
        kind = type(self).model_fields.get("kind")
        return write(self) if kind is None or kind.default == "fixed" else {"kind": kind.default, **write(self)}


class FixedCharge(Cost):
    """``setup + unit * q``. From the quantity `free_from` on, the setup is waived, as with free freight."""

    kind: Literal["fixed"] = Field(default="fixed", repr=False)
    setup: Amounts = 0.0
    unit: Amounts = 0.0
    free_from: Capacities = math.inf

    @field_validator("free_from")
    @classmethod
    def _check_free_from(cls, values: Any) -> Any:
        if any(MAX_QUANTITY < value < math.inf for value in (values if isinstance(values, tuple) else [values])):
            raise ValueError(f"the value is past the limit of {MAX_QUANTITY:g}; use None or infinity for never")
        return values

    @property
    def _drops(self) -> tuple[Any, ...]:
        waived = self.free_from != math.inf and np.any(np.isfinite(self.free_from) & np.greater(self.setup, 0))
        return (threshold(self.free_from),) if waived else ()

    def _price_positive(self, quantities: Floats) -> Any:
        setup = np.where(quantities >= self._drops[0], 0.0, self.setup) if self._drops else self.setup
        return setup + self.unit * quantities


FREE = FixedCharge()


class Tiers(Cost):
    """`setup`, and a price list that changes at each of `breaks`.

    Each unit pays the price of its own tier: falling `prices` are an incremental discount, and rising ones overtime.
    With `all_units`, all of q pays the price of the last break that it reaches, and prices must not rise.
    """

    kind: Literal["tiers"] = Field(default="tiers", repr=False)
    setup: Amounts = 0.0
    breaks: Annotated[tuple[Quantities, ...], Field(max_length=MAX_TIERS - 1)]
    prices: Annotated[tuple[Amounts, ...], Field(max_length=MAX_TIERS)]
    all_units: StrictBool = False

    @field_validator("breaks", "prices", mode="before")
    @classmethod
    def _refuse_sets(cls, entries: Any) -> Any:
        if isinstance(entries, set | frozenset):
            raise ValueError("a set has no order; list the tiers in order")
        return entries

    @model_validator(mode="after")
    def _check_tiers(self) -> Self:
        if len(self.prices) != len(self.breaks) + 1:
            raise ValueError(
                f"{len(self.breaks)} breaks need {len(self.breaks) + 1} prices, one for each tier, but there are "
                f"{len(self.prices)}. For one break that varies by period, write breaks=[[...]]"
            )
        if _falls(self.breaks):
            raise ValueError("a break lies below the one before it; list breaks from the smallest to the largest")
        if self.all_units and _falls(self.prices[::-1]):
            raise ValueError("all-units prices must not rise; for overtime, leave all_units out")
        return self

    def _per_unit(self, periods: int) -> Any:
        return self.prices[0]

    @property
    def _drops(self) -> tuple[Any, ...]:
        steps = zip(self.breaks if self.all_units else (), pairwise(self.prices), strict=False)
        return tuple(threshold(start) for start, (before, after) in steps if np.less(after, before).any())

    def _price_positive(self, quantities: Floats) -> Any:
        if self.all_units:
            price = np.asarray(self.prices[0])
            for start, lower in zip(self.breaks, self.prices[1:], strict=True):
                price = np.where(quantities >= threshold(start), lower, price)
            return self.setup + price * quantities
        total = self.setup + self.prices[0] * quantities
        for start, (before, after) in zip(self.breaks, pairwise(self.prices), strict=True):
            total = total + np.subtract(after, before) * np.maximum(quantities - start, 0.0)
        return total


class Power(Cost):
    """``setup + scale * q**exponent``, for an exponent in (0, 1]: economies of scale."""

    kind: Literal["power"] = Field(default="power", repr=False)
    setup: Amounts = 0.0
    scale: Amounts = 1.0
    exponent: Annotated[float, Field(gt=0, le=1, strict=True)]

    def _price_positive(self, quantities: Floats) -> Any:
        return self.setup + self.scale * quantities**self.exponent

    def _per_unit(self, periods: int) -> Any:
        return self.scale


class Batches(Cost):
    """``setup + unit * q + per_batch * ceil(q / size)``: trucks, pallets or containers."""

    kind: Literal["batches"] = Field(default="batches", repr=False)
    setup: Amounts = 0.0
    unit: Amounts = 0.0
    size: Quantity
    per_batch: Amounts = 0.0

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        if not lot_size(self.size):
            raise ValueError("size is 0; give the quantity that one batch holds")
        return self

    def _price_positive(self, quantities: Floats) -> Any:
        batches = np.ceil(quantities / lot_size(self.size) * (1 - 1e-15))
        return self.setup + self.unit * quantities + self.per_batch * batches


class Concave(Cost):
    """``function(position, q)``, concave in q and never falling, where `position` counts periods from 0.

    It cannot be saved to a file.
    """

    function: Callable[[int, float], float]

    if TYPE_CHECKING:

        def __init__(self, function: Callable[[int, float], float]) -> None: ...

    def _price_positive(self, quantities: Floats) -> Any:
        prices = np.zeros(quantities.shape)
        for at in map(tuple, np.argwhere(quantities > 0).tolist()):
            prices[at] = self.function(at[-1], float(quantities[at]))
            if not 0 <= prices[at] < math.inf:
                raise InputError(
                    f"a Concave cost gives {prices[at]} for {quantities[at]:g} at period position {at[-1]}; "
                    "it must give a finite number, 0 or more"
                )
        return prices

    def _per_unit(self, periods: int) -> Any:
        return self._price(np.ones(periods))


def lot_size(size: float) -> float:
    """A pack or batch size as it is used: rounded up to six decimals, so that whole lots are exact."""
    return float(count_up(np.asarray(size), EXACT_DECIMALS) / 10.0**EXACT_DECIMALS)


def threshold(quantities: Any) -> Floats:
    """A minimum lot or all-units break as it is used: rounded down to six decimals, so that reaching it is exact."""
    return count_down(np.asarray(quantities), EXACT_DECIMALS) / 10.0**EXACT_DECIMALS


def _falls(entries: tuple[Any, ...]) -> bool:
    """Whether an entry is below the one before in some period. Those not yet lined up wait for the chain's check."""
    if any(isinstance(entry, Labelled) for entry in entries):
        return False
    if len({len(entry) for entry in entries if isinstance(entry, tuple)}) > 1:
        return False
    return any(np.less(after, before).any() for before, after in pairwise(entries))


_KINDS: dict[str, type[Cost]] = {"fixed": FixedCharge, "tiers": Tiers, "power": Power, "batches": Batches}


@lru_cache(maxsize=1024)
def _unit_cost(price: float) -> Cost:
    """Costs are frozen, so the many items with one price can share it."""
    return FixedCharge(unit=price)


def _read(value: Any) -> Cost:
    if isinstance(value, Cost):
        return value
    if callable(value):
        raise ValueError("a function is not a cost by itself; wrap it as Concave(function)")
    if not isinstance(value, dict) or "file" in value:
        unit = series(value, MAX_COST)
        return FixedCharge(unit=unit) if isinstance(unit, tuple) else _unit_cost(unit)
    if "function" in value and callable(value["function"]):
        return Concave(**value)
    kind = value.get("kind", "fixed")
    if not isinstance(kind, str) or kind not in _KINDS:
        raise ValueError(f"there is no kind of cost {kind!r:.40}; {suggestion(kind, _KINDS)}")
    if "kind" not in value and not value.keys() <= FixedCharge.__pydantic_fields__.keys():
        for name, cost in _KINDS.items():
            if value.keys() <= cost.__pydantic_fields__.keys():
                raise ValueError(f"these are the fields of {cost.__name__}; add kind = {name!r}")
    return _KINDS[kind].model_validate(value)


if TYPE_CHECKING:
    CostField = Any
else:
    CostField = Annotated[Cost, PlainValidator(_read), SerializeAsAny()]
