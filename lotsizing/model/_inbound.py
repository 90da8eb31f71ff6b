"""How goods get to an echelon: made or bought, or shipped, and what that takes."""

import math
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Annotated, Any, Literal, NoReturn, Self, TypeVar

import pandas as pd
from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainSerializer,
    PlainValidator,
    model_serializer,
    model_validator,
)

from lotsizing._limits import MAX_QUANTITY
from lotsizing._wording import suggestion
from lotsizing.model._costs import FREE, CostField, lot_size
from lotsizing.model._part import Name, Part
from lotsizing.model._periods import label_text
from lotsizing.model._series import Capacities, Quantities, Quantity, WholePeriods, number

_V = TypeVar("_V")


class Named(dict[str, _V]):
    """A dictionary that is as frozen as the part that holds it."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("a model is frozen; ls.vary gives a changed copy")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse


class Use(Part):
    """What a release takes of a resource, in the period of the release.

    Attributes
    ----------
    setup
        Taken by any release above 0.
    unit
        Taken by each unit.
    family
        On a resource with `Changeovers`. By default each echelon or alternative is a family by itself.
    """

    setup: Quantities = 0.0
    unit: Quantities = 0.0
    family: Name | None = None


def _read_firm(value: Any) -> tuple[tuple[str, float], ...]:
    if isinstance(value, Mapping | pd.Series):
        value = tuple(value.items())
    if not isinstance(value, tuple) or not all(isinstance(pair, tuple) and len(pair) == 2 for pair in value):
        raise ValueError("firm releases are a mapping or a pandas Series, from period labels to quantities")
    firm = {label_text(label): number(quantity, MAX_QUANTITY, f" at {label}") for label, quantity in value}
    if len(firm) < len(value):
        raise ValueError("a period has two firm releases; add them up")
    return tuple(firm.items())


def _by_name(value: Any) -> Any:
    if isinstance(value, pd.Series):
        return value.to_dict()
    if not isinstance(value, Mapping):
        raise ValueError("this must be a table from names to values: say how much of each one unit takes")
    return {_as_name(name): amount for name, amount in value.items()}


def _as_name(value: Any) -> Any:
    if isinstance(value, Part) and (name := getattr(value, "name", None)):
        raise ValueError(f"give the name {name!r:.40}, not the {type(value).__name__} itself")
    return value


def _as_use(value: Any) -> Any:
    return value if isinstance(value, Use) or (isinstance(value, dict) and "file" not in value) else {"unit": value}


def _check_ratio(ratio: float) -> float:
    if ratio * MAX_QUANTITY < 1:
        raise ValueError(f"it is {ratio:g}; give how much of it one unit takes, above 0, or leave it out")
    return ratio


if TYPE_CHECKING:
    Firm = Any
    Inputs = Any
    Uses = Any
else:
    Firm = Annotated[Any, PlainValidator(_read_firm), PlainSerializer(lambda pairs: dict(pairs), return_type=Any)]
    _NAMED = BeforeValidator(_by_name), AfterValidator(Named)
    Inputs = Annotated[dict[Name, Annotated[Quantity, AfterValidator(_check_ratio)]], *_NAMED]
    Uses = Annotated[dict[Name, Annotated[Use, BeforeValidator(_as_use)]], *_NAMED]


class Inbound(Part):
    """What `Production` and `Transport` share: the terms on which goods are released towards an echelon."""

    name: Name | None = None
    cost: CostField = FREE
    capacity: Capacities = math.inf
    lead_time: WholePeriods = 0
    min_lot: Quantities = 0.0
    multiple: Quantity | None = None
    firm: Firm = ()
    uses: Uses = Named()

    @property
    def _takes(self) -> Mapping[str, float]:
        """How much of each named echelon's stock one unit takes."""
        return {}

    @model_validator(mode="after")
    def _check_multiple(self) -> Self:
        if self.multiple is not None and not lot_size(self.multiple):
            raise ValueError("multiple is 0; give the size of a pack, or leave it out")
        return self

    @model_serializer(mode="wrap")
    def _keep_kind(self, write: Callable[[Self], dict[str, Any]]) -> dict[str, Any]:
        """Only its kind tells what an alternative is."""
        return {"kind": self.__dict__["kind"], **write(self)} if self.name else write(self)


class Production(Inbound):
    """How an echelon makes or buys goods.

    Attributes
    ----------
    cost, capacity
        Those of the period of release. A bare series is a unit cost; None is no limit, and 0 is closed.
    lead_time
        Whole periods from a release to its arrival.
    min_lot, multiple
        A release is 0 or at least `min_lot`, and a whole multiple of `multiple`.
    firm
        Releases that every plan must keep, as period label → quantity. A firm 0 forbids a release. They need
        not keep `min_lot` or `multiple`.
    inputs
        In a network: echelon name → how much of it one unit takes, in the period of the release.
    uses
        In a network: resource name → `Use`. A bare series is what each unit takes.
    name
        Of one of an echelon's `alternatives`.
    """

    kind: Literal["production"] = Field(default="production", repr=False)
    inputs: Inputs = Named()

    @property
    def _takes(self) -> Mapping[str, float]:
        return self.inputs  # type: ignore[no-any-return]


class Transport(Inbound):
    """A lane into an echelon. Its fields are those of `Production`, with `origin` for `inputs`.

    Attributes
    ----------
    origin
        The echelon that it ships from. In a chain that is the one before, and only an alternative may name another.
    """

    kind: Literal["transport"] = Field(default="transport", repr=False)
    origin: Annotated[Name | None, BeforeValidator(_as_name)] = None

    @property
    def _takes(self) -> Mapping[str, float]:
        return {self.origin: 1.0} if self.origin else {}


_KINDS: dict[str, type[Inbound]] = {"production": Production, "transport": Transport}


def read_alternative(value: Any) -> Inbound:
    """An alternative, from itself or from its fields."""
    if isinstance(value, Production | Transport):
        return value
    if not isinstance(value, dict):
        raise ValueError(f"{value!r:.40} is neither a Production nor a Transport")
    if "kind" not in value:
        raise ValueError("say what this alternative is: add kind = 'production' or kind = 'transport'")
    if not isinstance(value["kind"], str) or value["kind"] not in _KINDS:
        raise ValueError(f"there is no kind of alternative {value['kind']!r:.40}; {suggestion(value['kind'], _KINDS)}")
    return _KINDS[value["kind"]].model_validate(value)
