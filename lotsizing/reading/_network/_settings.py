"""The table of settings: what holds for the whole model, and the options for reading each table."""

from dataclasses import dataclass, field, fields
from typing import Any

from lotsizing._errors import InputError
from lotsizing._wording import unknown
from lotsizing.reading._fields import key_of
from lotsizing.reading._network._catalogue import called
from lotsizing.reading._network._days import weekdays_of
from lotsizing.reading._network._findings import Findings
from lotsizing.reading._network._headings import SERIES
from lotsizing.reading._network._rows import Row
from lotsizing.reading._network._sources import Source
from lotsizing.reading._network._units import SPANS, unit_of
from lotsizing.reading._options import Reading

_OPTIONS = [own.name for own in fields(Reading)]
_FLAGS = ("allow_shortages", "hold_in_transit")
_KNOWN = {
    key_of(name.replace("_", " ")): name
    for name in ("name", "kind", *_FLAGS, "period_length", "working_days", *_OPTIONS)
}
_FOR_ALL = ("decimal", "date_order", "separator", "encoding")
_FOR_LINES = ("bucket", "start", "end")


@dataclass
class Settings:
    """Fields of the `model`; the `options` for the demand; and what the labels of periods leave open."""

    model: dict[str, Any] = field(default_factory=dict)
    options: dict[str, Any] = field(default_factory=dict)
    is_chain: bool = False
    span: str = ""
    working_days: frozenset[int] = frozenset(range(5))


def read_settings(rows: list[Row], sources: list[Source], reading: Reading, findings: Findings) -> Settings:
    """Give each source its options. Its own come first, then the caller's, then those that name no table."""
    settings, own = Settings(), {source: dict[str, Any]() for source in sources}
    for row in rows:
        with findings.within(row.place("setting")):
            name = _KNOWN.get(key_of(row["setting"]))
            if name is None or (row["table"] and name not in _OPTIONS):
                known = [own.replace("_", " ") for own in (_OPTIONS if row["table"] else _KNOWN.values())]
                raise InputError(
                    unknown("setting" + " for one table named" * bool(row["table"]), row["setting"], known)
                )
            if row["value"] and name in _OPTIONS:
                if name not in ("start", "end") or row["table"]:
                    Reading(**{name: row.values["value"]})
                for options in (
                    [own[each] for each in called(sources, row, findings)] if row["table"] else [settings.options]
                ):
                    options[name] = row["value"]
            elif row["value"]:
                _set(settings, name, row, findings)
    settings.options |= {name: value for name, value in vars(reading).items() if value is not None}
    main = "demand" if any(source.kind == "demand" for source in sources) else "orders"
    for source in sources:
        names = _OPTIONS if source.kind == main else _FOR_ALL + _FOR_LINES * (source.kind in SERIES)
        options = {name: settings.options[name] for name in names if name in settings.options}
        if "bucket" not in options | own[source]:
            # The horizon sees to these.
            options = {name: value for name, value in options.items() if name not in ("start", "end")}
        source.choose(options | own[source])
    return settings


def _set(settings: Settings, name: str, row: Row, findings: Findings) -> None:
    value = row["value"]
    if name == "period_length":
        settings.span = unit_of(value)
        if settings.span not in SPANS:
            raise InputError(unknown("period length", value, SPANS))
    elif name == "working_days":
        settings.working_days = weekdays_of(value)
    elif name == "kind":
        settings.is_chain = key_of(value) == "chain"
        if key_of(value) not in ("chain", "network"):
            raise InputError(unknown("kind", value, ("network", "chain")))
    else:
        settings.model[name] = row.says_yes("value", findings) if name in _FLAGS else value
