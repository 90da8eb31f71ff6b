"""The options that settle what a table leaves open."""

import datetime
from collections.abc import Collection
from dataclasses import dataclass, fields
from typing import Literal, get_args, get_origin

from lotsizing._errors import InputError

Layout = Literal["down", "across", "long"]
Mark = Literal[".", ","]
DateOrder = Literal["dmy", "mdy", "ymd"]
Missing = Literal["zero", "skip"]
Repeated = Literal["sum"]
Bucket = Literal["day", "week", "month", "quarter"]


@dataclass(frozen=True, kw_only=True)
class Reading:
    """The options of `read_table`. None leaves the matter to the file."""

    sheet: str | int | None = None
    cells: str | None = None
    layout: Layout | None = None
    period_column: str | None = None
    item_column: str | None = None
    value_column: str | None = None
    decimal: Mark | None = None
    date_order: DateOrder | None = None
    missing: Missing | None = None
    repeated: Repeated | None = None
    separator: str | None = None
    encoding: str | None = None
    bucket: Bucket | None = None
    start: str | datetime.date | None = None
    end: str | datetime.date | None = None

    @property
    def items(self) -> Collection[str]:
        """Names that are known to be items, and so no totals."""
        return ()

    @property
    def by_place(self) -> bool:
        """Whether an item at each location is a series of its own."""
        return False

    def __post_init__(self) -> None:
        for field in fields(Reading):
            value, kind = getattr(self, field.name), get_args(field.type)[0]
            if value is None or (field.name == "sheet" and type(value) is int):
                continue
            if get_origin(kind) is Literal and value not in get_args(kind):
                raise InputError(f"{field.name} is {value!r:.40}; choose {' or '.join(map(repr, get_args(kind)))}")
            if field.name in ("start", "end"):
                object.__setattr__(self, field.name, _day(field.name, value))
            elif not isinstance(value, str):
                raise InputError(f"{field.name} is {value!r:.40}; give it as text")
        if self.start and self.end and str(self.start) > str(self.end):
            raise InputError(f"start, {self.start}, is after end, {self.end}; swap them")


def _day(name: str, value: object) -> datetime.date:
    try:
        return datetime.datetime.fromisoformat(str(value)).date()
    except ValueError:
        raise InputError(f"{name} is {value!r:.40}; give a date such as 2027-03-01") from None


def setting(name: str, *values: str) -> str:
    """The remedy in a message, in words that hold for Python, a model file and the command line alike."""
    choices = f" to {' or '.join(map(repr, values))}" if values else ""
    return f"set {name}{choices} (--{name.replace('_', '-')})"


BUCKET = setting("bucket", *get_args(Bucket))
