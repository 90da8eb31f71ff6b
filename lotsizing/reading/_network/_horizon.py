"""A network's periods: how long they are, which days they cover, and where a label or a date falls among them."""

import datetime
from bisect import bisect_right
from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any

import pandas as pd

from lotsizing._errors import InputError
from lotsizing.model import label_text
from lotsizing.reading._cells import check_periods
from lotsizing.reading._network._units import SPANS
from lotsizing.reading._options import Reading
from lotsizing.reading._periods import Labels, are_dates, counts_of, find_labels, stamp_of, timeline

DAYS = {"hour": Fraction(1, 24), "day": Fraction(1), "week": Fraction(7)}
DAYS |= {"month": Fraction(1461, 48), "quarter": Fraction(1461, 16), "year": Fraction(1461, 4)}
UNDATED = "the periods have no dates; date the demand, or give the first period's date as the setting start"
_MONTHS = {"month": 1, "quarter": 3, "year": 12}
_MOST_ADDED = 26
"""Periods without dates that another table may add. One that is further off is more likely mistyped."""


@dataclass(frozen=True)
class Horizon:
    """The `labels`, and what else is known: the span that was `stated`, and the `first_day` of undated periods.

    The model's labels are those `shown`, where the tables only number them. A horizon that is `lost` stands in for
    that of a demand with mistakes, so that those of other tables are found too.
    """

    labels: list[Any]
    stated: str = ""
    first_day: datetime.date | None = None
    lost: bool = False
    shown: list[Any] | None = None

    def __len__(self) -> int:
        return len(self.labels)

    def __str__(self) -> str:
        return f"{self.text(0)} to {self.text(-1)}"

    def text(self, at: int) -> str:
        """What the tables call a period."""
        return label_text(self.labels[at])

    def named(self, at: int) -> str:
        """What the model calls it."""
        return label_text((self.shown or self.labels)[at])

    @cached_property
    def _counted(self) -> tuple[str, list[datetime.date]]:
        """The span that labels such as W3 or 2027-03 show, and their first days if they have years."""
        stamps = [stamp for at in range(len(self)) if (stamp := stamp_of(self.named(at)))]
        if len(stamps) < len(self) or not (counts := counts_of(stamps)):
            return "", []
        named = (span for span, words in SPANS.items() if words.appear_in(self.named(0)))
        span = counts.unit if counts.unit != "count" else next(named, self.stated)
        span = span or {12: "month", 52: "week"}[counts.cycle] * bool(counts.years)
        with suppress(ValueError, KeyError):
            pairs = zip(counts.years, counts.numbers, strict=False)
            if span == "week":
                return span, [datetime.date.fromisocalendar(year, week, 1) for year, week in pairs]
            return span, [datetime.date(year, (number - 1) * _MONTHS[span] + 1, 1) for year, number in pairs]
        return span, []

    @cached_property
    def _dates(self) -> list[datetime.date]:
        """Of labels that are dates, each of another day."""
        times = [own.start_time if isinstance(own, pd.Period) else own for own in self.shown or self.labels]
        dates = [own.date() for own in times] if isinstance(times[0], pd.Timestamp) else []
        return dates if len(set(dates)) == len(dates) else []

    @cached_property
    def _step(self) -> int:
        return min(((after - before).days for before, after in pairwise(self._dates)), default=0)

    @cached_property
    def span(self) -> str:
        """As in "week", or "14 day". Empty where it is not known."""
        if self._step:
            near = (span for span in SPANS if abs(self._step - DAYS[span]) < DAYS[span] / 10)
            return next(near, f"{self._step} day")
        return self._counted[0] or self.stated

    @cached_property
    def weekdays(self) -> set[int]:
        """Those that have a period. Daily periods often leave out the weekend."""
        whole_week = self.span == "day" and self._dates and (self._dates[-1] - self._dates[0]).days >= 7
        return {date.weekday() for date in self._dates} | set(range(5)) if whole_week else set(range(7))

    @property
    def days(self) -> Fraction | None:
        """How many days go by in a period."""
        if self.span == "day":
            return Fraction(7, len(self.weekdays))
        return DAYS.get(self.span) or Fraction(self._step) or None

    def _moved(self, day: Any, periods: int) -> Any:
        if self.span in _MONTHS:
            moved = pd.Timestamp(day) + pd.DateOffset(months=periods * _MONTHS[self.span])
            moved = moved + pd.offsets.MonthEnd(0) if pd.Timestamp(day).is_month_end else moved
            return moved if isinstance(day, pd.Timestamp) else moved.date()
        return day + datetime.timedelta(periods * int(DAYS.get(self.span, self._step)))

    @cached_property
    def starts(self) -> list[datetime.date]:
        """Each period's first day, or nothing where that is not known. A month may be labelled by its last."""
        if self.span in _MONTHS and self._dates and all(pd.Timestamp(date).is_month_end for date in self._dates):
            return [self._moved(date + datetime.timedelta(1), -1) for date in self._dates]
        if dates := self._dates or self._counted[1]:
            return dates
        return [self._moved(self.first_day, at) for at in range(len(self))] if self.first_day and self.span else []

    @cached_property
    def ends(self) -> list[datetime.date]:
        """The day after each period's last."""
        return [max(self._moved(start, 1), start + datetime.timedelta(1)) for start in self.starts]

    def find(self, given: Sequence[Hashable], *, arriving: bool = False) -> list[int | None]:
        """The position of each label, or of the period that a date is in: -1 before all, and the length after.

        What is `arriving` between two periods, as on a Saturday, counts for the later one.
        """
        if self.lost:
            return [0] * len(given)
        dates = [own.date() if isinstance(own, pd.Timestamp) and self.starts else None for own in given]
        found: list[int | None] = [None] * len(given) if all(dates) else find_labels(self.labels, given)
        for at, date in enumerate(dates):
            if date:
                before = bisect_right(self.starts, date) - 1
                found[at] = before + (
                    before >= 0 and date >= self.ends[before] and (arriving or before == len(self) - 1)
                )
        return found

    def reaching(self, given: Sequence[Hashable], *, later: bool) -> "Horizon":
        """With as many more periods as it takes to hold `given`: earlier ones, and perhaps `later` ones."""
        found = self.find(given)
        if self._dates and self.span and isinstance(self.labels[0], pd.Timestamp):
            own = Horizon(list(given)).starts or [each.date() for each in given if isinstance(each, pd.Timestamp)]
            first, last = min(own, default=self.starts[0]), max(own * later, default=self.starts[0])
            check_periods(int((max(last, self.ends[-1]) - min(first, self.starts[0])).days / (self.days or 1)))
            return replace(self, labels=[*self._beyond(0, first)[::-1], *self.labels, *self._beyond(-1, last)])
        strays = [own for own, at in zip(given, found, strict=True) if at is None or not 0 <= at < len(self)]
        texts = list(dict.fromkeys(label_text(own) for own in [*self.labels, *map(self._spelt, strays)]))
        stamps = [stamp for text in texts if (stamp := stamp_of(text))]
        if not strays or self.first_day or len(stamps) < len(texts) or are_dates(stamps) or not counts_of(stamps):
            return self
        with suppress(InputError):
            index, places = timeline(Labels(texts, stamps, str, long=True, listed=False), Reading(missing="zero"), [])
            before, after = index[: places[0]].tolist(), index[places[len(self) - 1] + 1 :].tolist() * later
            most = len(index) if self.starts else max(_MOST_ADDED, len(self))
            if places[: len(self)] == sorted(places[: len(self)]) and max(len(before), len(after)) <= most:
                return replace(self, labels=[*before, *self.labels, *after])
        return self

    def periods_of(self, given: Sequence[Hashable]) -> list[str]:
        """What the later periods in which `given` arrive will be called. Empty unless that is known of all."""
        with suppress(InputError):
            longer = self.reaching(given, later=True)
            found = longer.find(given, arriving=True)
            if all(at is not None and at < len(longer) for at in found):
                return [longer.text(at or 0) for at in found]
        return []

    def _spelt(self, label: Hashable) -> Hashable:
        """A date as the week, month or quarter that it is in."""
        if not isinstance(label, pd.Timestamp):
            return label
        return label.strftime({"week": "%G-W%V", "quarter": f"%Y-Q{label.quarter}"}.get(self.span, "%Y-%m"))

    def _beyond(self, end: int, day: datetime.date) -> list[Any]:
        """The labels from the first (0) or the last (-1) `end` outwards, until one's period holds `day`."""
        way, count, labels = 1 if end else -1, 0, []
        while (self._moved(self.ends[-1], count) <= day) if end else (self._moved(self.starts[0], count) > day):
            labels.append(self._moved(self.labels[end], count := count + way))
        return [label for label in labels if label.weekday() in self.weekdays]
