"""Dates and days of the week in the cells of a table with named columns."""

import datetime
import functools
import re
from collections.abc import Callable
from typing import TypeVar

from lotsizing._errors import InputError
from lotsizing.reading._network._findings import Findings
from lotsizing.reading._network._horizon import Horizon
from lotsizing.reading._network._rows import Row
from lotsizing.reading._periods import Labels, find_labels, readings_of, stamp_of
from lotsizing.reading._words import fold

Days = dict[str, datetime.date]
_T = TypeVar("_T")
_NO_DATE = re.compile(r"(?i)[0./ :-]*|null|none|nan|nat|n/a")


def with_days(rows: list[Row], horizon: Horizon, findings: Findings, meaning: Callable[[Days], _T]) -> _T:
    """The `meaning` of the days from and to which `rows` hold, by their text. A period's label is its first day.

    Whether the day or the month comes first must be told only where that changes the meaning.
    """
    cells = {
        row.values[own]: (row, own) for row in rows[::-1] for own in ("valid_to", "valid_from") if own in row.values
    }
    stamps, days = {}, dict[str, datetime.date]()
    for text, (row, field) in cells.items():
        if (stamp := stamp_of(text)) and stamp.unit == "date" and readings_of([stamp], None):
            stamps[text] = stamp
        elif horizon.starts and (at := find_labels(horizon.labels, [text])[0]) is not None:
            days[text] = horizon.starts[at] if field == "valid_from" else horizon.ends[at] - datetime.timedelta(1)
        elif not _NO_DATE.fullmatch(text) and not horizon.lost:
            findings.refuse(f"{row.place(field)}: {text!r:.40} is not a date; correct it")
    if texts := list(stamps):
        labels = Labels(texts, list(stamps.values()), lambda at: cells[texts[at]][0].cell(cells[texts[at]][1])[5:])
        try:
            readings = labels.dates(rows[0].page.source.options.get("date_order"))
            found = [
                meaning(days | {text: own.date() for text, own in zip(texts, each, strict=True)}) for each in readings
            ]
            if any(own != found[0] for own in found):
                findings.refuse(f"{rows[0].page.name}: {labels.undecided(readings)}")
            return found[0]
        except InputError as error:
            findings.refuse(f"{rows[0].page.name}: {error}")
    return meaning(days)


@functools.lru_cache(maxsize=1024)
def weekdays_of(text: str) -> frozenset[int]:
    """Monday is 0. Days are listed, as in "Tue Fri", or span a range, as in "Mon-Fri"."""
    from babel.dates import get_day_names

    parts = re.findall(r"(\w+)\.?(?:(?: ?[-–] ?| to )(\w+))?", re.sub(r"\b(and|und)\b", " ", fold(text)))
    for language in ("en", "de", "fr", "es", "it", "nl"):
        names = {day: fold(name) for day, name in get_day_names("wide", locale=language).items()}
        found = [[[day for day in names if names[day].startswith(word or part[0])] for word in part] for part in parts]
        if found and all(len(first) == len(last) == 1 for first, last in found):
            return frozenset((first + at) % 7 for (first,), (last,) in found for at in range((last - first) % 7 + 1))
    raise InputError(f"{text!r:.40} are no days of the week; write them as in Tue Fri, or Mon-Fri")
