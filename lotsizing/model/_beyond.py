"""What a model knows of the time outside its horizon, and the paths of the series that this is about."""

import bisect
import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated, Any

import pandas as pd
from pydantic import PlainSerializer, PlainValidator

from lotsizing._limits import MAX_COST, MAX_QUANTITY
from lotsizing._wording import unknown
from lotsizing.model._inbound import Named
from lotsizing.model._part import Part
from lotsizing.model._periods import label_text
from lotsizing.model._series import number, series

_USUAL, _OVERDUE = "usual", "overdue"
"""The keys that are no period: values that repeat from the first period on, and the old part of the first demand."""

Rewrite = Callable[[str, Any], Any]
"""From the path and the value of a series to its new value. Firm releases and a cost's function come this way too."""

_SINGLE = ("initial", "final", "cover", "multiple", "size", "exponent")
_NO_LIMIT = "inf"
"""JSON has no infinity, and TOML no null."""


def rewritten(part: Part, path: str, rewrite: Rewrite) -> Any:
    """The fields of `part` with its series rewritten, to be validated; or `part` itself, if they all stay."""
    changes = {}
    for name, value in part:
        at, new = f"{path}.{name}", value
        if isinstance(value, Part) and name != "changeovers":
            new = rewritten(value, at, rewrite)
        elif name == "uses":
            new = {key: rewritten(use, f"{at}.{key}", rewrite) for key, use in value.items()}
        elif name == "alternatives":
            new = tuple(rewritten(each, f"{at}.{each.name}", rewrite) for each in value)
        elif name in ("breaks", "prices"):
            new = tuple(rewrite(f"{at}[{position}]", each) for position, each in enumerate(value))
        elif name == "function" or (isinstance(value, float | tuple) and name not in _SINGLE):
            new = rewrite(at, value)
        if new is not value and new != value:
            changes[name] = new
    return given_fields(part) | changes if changes else part


def given_fields(part: Part) -> dict[str, Any]:
    return {name: value for name, value in part if name in part.model_fields_set or name == "kind"}


def series_of(parts: Sequence[Any]) -> dict[str, Any]:
    """Every series of some echelons and resources, and their firm releases, by path."""
    found: dict[str, Any] = {}
    for part in parts:
        rewritten(part, part.name, found.setdefault)
    return {path: value for path, value in found.items() if not callable(value)}


def first_from(text: str, labels: Sequence[Hashable]) -> int | None:
    """The position of the first of `labels` that is not before the period `text`, if there is one."""
    position = bisect.bisect_left(labels, True, key=lambda label: _follows(text, label) is False)
    return position if position < len(labels) else None


def _follows(text: str, label: Hashable) -> bool | None:
    """Whether the period `text` comes after `label`. None for labels of text, which have no order."""
    if isinstance(label, str):
        return None
    with suppress(ValueError, TypeError, OverflowError):
        if isinstance(label, pd.Period):
            return pd.Period(text, label.freqstr) > label
        if isinstance(label, pd.Timestamp):
            date = pd.to_datetime(text, format="ISO8601")
            return (date if date.tz else date.tz_localize(label.tz)) > label
        return bool(int(text) > label)  # type: ignore[operator]
    return False


def check_beyond(beyond: Mapping[str, Mapping[str, Any]], parts: Sequence[Any], labels: Sequence[Hashable]) -> None:
    """Raise ValueError unless every path is that of a series, and every period lies after the last."""
    starts = {path[:at] for path in beyond for at, letter in enumerate(path) if letter == "."}
    known = series_of([part for part in parts if part.name in starts])
    for path in (path for path in beyond if path not in known):
        raise ValueError(f"beyond: {unknown('series', path, known or series_of(parts[:50]))}")
    within = set(map(label_text, labels))
    for text, path in {text: path for path, values in beyond.items() for text in values}.items():
        if text not in (_USUAL, _OVERDUE) and (text in within or _follows(text, labels[-1]) is False):
            raise ValueError(
                f"beyond: {path} has a value for {text!r:.60}, which is no period after the last, "
                f"{label_text(labels[-1])}; correct it, or put it in the series itself"
            )


def _read(value: Any) -> Named[Named[Any]]:
    if not isinstance(value, Mapping) or not all(isinstance(each, Mapping | pd.Series) for each in value.values()):
        raise ValueError('give values by path and period, such as {"flour.receipts": {14: 200}}')
    read = {str(path): {label_text(key): each for key, each in values.items()} for path, values in value.items()}
    return Named({path: Named({key: _value(path, key, own[key]) for key in own}) for path, own in read.items() if own})


def _value(path: str, key: str, value: Any) -> Any:
    field = path.rpartition(".")[2]
    if (key == _OVERDUE and field != "demand") or (key == _USUAL and field in ("demand", "receipts", "firm")):
        raise ValueError(f"{path} cannot be {key}; give its values by period")
    most = math.inf if field in ("capacity", "free_from") else max(MAX_COST, MAX_QUANTITY)
    if key != _USUAL:
        return number(None if value == _NO_LIMIT else value, most, f" for {path} in {key}")
    if not (values := series(value, most)) and isinstance(values, tuple):
        raise ValueError(f"the usual values of {path} are empty; give one or more, or leave them out")
    return tuple(values) if isinstance(values, tuple) else (values,)


def _write(beyond: Mapping[str, Mapping[str, Any]]) -> dict[str, Any]:
    def plain(value: Any, no_limit: str | None) -> Any:
        if isinstance(value, tuple):
            return [plain(each, None) for each in value]
        return no_limit if value == math.inf else int(value) if value.is_integer() and value < 1e15 else value

    return {path: {key: plain(value, _NO_LIMIT) for key, value in own.items()} for path, own in beyond.items()}


if TYPE_CHECKING:
    Beyond = Any
else:
    Beyond = Annotated[Any, PlainValidator(_read), PlainSerializer(_write, return_type=Any)]
