"""The frozen parts of a model, opened for change."""

from collections.abc import Mapping
from typing import Any

from lotsizing._errors import InputError
from lotsizing._wording import unknown
from lotsizing.model._changeovers import Changeovers
from lotsizing.model._costs import FixedCharge
from lotsizing.model._echelon import Backlog
from lotsizing.model._inbound import Inbound, Production, Transport, Use
from lotsizing.model._part import Part

_LEFT_OUT: dict[str, Part] = {
    "production": Production.model_construct(),
    "transport": Transport.model_construct(),
    "changeovers": Changeovers.model_construct(),
    "backlog": Backlog.model_construct(set(), cost=FixedCharge.model_construct()),
}
"""What a path goes through where the model has no such part."""
_ENTRIES = {"inputs": "input", "uses": "use of", "alternatives": "alternative", "time": "family", "cost": "family"}


class Draft(dict[str, Any]):
    """The fields that were given for a part."""

    def __init__(self, part: Part) -> None:
        super().__init__({name: getattr(part, name) for name in part.model_fields_set})
        self._part = part
        if "kind" in part.__dict__:
            self["kind"] = part.__dict__["kind"]

    def value(self, field: str) -> Any:
        fields = type(self._part).__pydantic_fields__
        if field not in fields:
            raise InputError(self._part._unknown_field(field))
        return self[field] if field in self else getattr(self._part, field)

    def is_of(self, kind: type[Part]) -> bool:
        return isinstance(self._part, kind)

    def put(self, field: str, value: Any) -> None:
        self.value(field)
        self[field] = value

    def opened(self, field: str) -> "Draft | Entries":
        part = self.value(field)
        if field in _ENTRIES and not isinstance(part, Entries):
            listed = isinstance(part, list | tuple) and all(isinstance(each, Inbound) for each in part)
            part = {each.name: each for each in part} if listed else part
            part = Entries(part, field) if isinstance(part, Mapping) else part
        draft = self[field] = _opened(_LEFT_OUT.get(field) if part is None else part, field)
        return draft


class Entries(dict[str, Any]):
    """What goes by name: the inputs, uses, alternatives or families in a `field`, or echelons and resources."""

    def __init__(self, entries: Mapping[str, Any], field: str = "") -> None:
        super().__init__(entries)
        self.field = field

    def value(self, name: str) -> Any:
        if name not in self:
            raise InputError(unknown(_ENTRIES[self.field], name, self))
        return self[name]

    def put(self, name: str, value: Any) -> None:
        if value is None:
            self.value(name)
            del self[name]
        elif self.field == "alternatives" and isinstance(value, Inbound):
            self[name] = value.model_copy(update={"name": name})
        else:
            self[name] = {**value, "name": name} if self.field == "alternatives" and isinstance(value, dict) else value

    def opened(self, name: str) -> "Draft | Entries":
        is_new_use = self.field == "uses" and name not in self
        part: Any = Use.model_construct() if is_new_use else self.value(name)
        is_row = _ENTRIES.get(self.field) == "family" and isinstance(part, Mapping)
        draft = self[name] = _opened(Entries(part, self.field) if is_row else part, name)
        return draft


def finished(value: Any) -> Any:
    """`value` with its drafts as the plain data that a model is validated from."""
    if isinstance(value, Entries) and value.field == "alternatives":
        return [finished(each) for each in value.values()]
    return {name: finished(each) for name, each in value.items()} if isinstance(value, Draft | Entries) else value


def _opened(part: Any, name: str) -> Draft | Entries:
    if not isinstance(part, Part | Draft | Entries):
        raise InputError(f"{name} has no fields to change; end the path there")
    return Draft(part) if isinstance(part, Part) else part
