"""How a series goes on after its last period."""

import math
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import pandas as pd

Cycle = tuple[float, ...]
"""Values that repeat, from the first period on: one for each step of `Steps`."""

_WEEK = 7
_LENGTHS = (_WEEK, *range(2, _WEEK), *range(_WEEK + 1, 54))
"""Of the cycles that are looked for: the week first, and none longer than a year of weeks."""
_OPEN_A_HOLIDAY = 4
"""A week is still seen in a capacity that has this many open days for each holiday."""
_RECENT = 4
"""A guess opens a period if half of this many like it were open, so that a holiday at the end closes no more."""


class Steps(NamedTuple):
    """How far each period lies from the first: in days if they are days, so that those left out count too."""

    counts: Sequence[int]
    are_days: bool

    @classmethod
    def of(cls, labels: Sequence[Hashable]) -> "Steps":
        dates = [label.start_time if isinstance(label, pd.Period) else label for label in labels]
        if isinstance(dates[0], pd.Timestamp):
            days = pd.DatetimeIndex(dates).tz_localize(None).normalize()
            if 0 < (days[1:] - days[:-1]).min().days < _WEEK:
                return cls((days - days[0]).days.tolist(), are_days=True)
        return cls(range(len(labels)), are_days=False)


def cycle_of(values: Sequence[float], steps: Steps, *, closes: bool) -> Cycle | None:
    """The cycle that `values` are seen to repeat. Where a 0 `closes` a period, a week may have holidays."""
    if len(set(values)) == 1:
        return (values[0],)
    pairs = list(zip(steps.counts, values, strict=False))
    span = pairs[-1][0] + 1
    for length in _LENGTHS:
        # A week need not be seen twice in full, as long as the part that is has ups and downs.
        is_seen = span >= 2 * length or (length == _WEEK and len({value for at, value in pairs if at >= _WEEK}) > 1)
        seen: dict[int, float] = {}
        if is_seen and all(seen.setdefault(at % length, value) == value for at, value in pairs):
            return tuple(seen.get(at, min(values)) for at in range(length))
    if not closes or span <= (_WEEK if steps.are_days else 2 * _WEEK - 1):
        return None
    seen = {at % _WEEK: value for at, value in sorted(pairs, key=lambda pair: pair[1])}
    others = [value for at, value in pairs if value != seen[at % _WEEK]]
    if any(others) or len(set(seen.values())) == 1 or _OPEN_A_HOLIDAY * len(others) > sum(map(bool, values)):
        return None
    return tuple(seen.get(at, 0.0) for at in range(_WEEK))


def guess(values: Sequence[float], steps: Steps, step: int, *, closes: bool) -> float:
    """A value for the period at `step`, without a cycle: the last, or for a capacity the last like it that was open."""
    if not closes:
        return values[-1]
    weekday = [value for at, value in zip(steps.counts, values, strict=False) if (step - at) % _WEEK == 0]
    recent = ((steps.are_days and weekday) or list(values))[-_RECENT:]
    opened = list(filter(None, recent))
    return opened[-1] if recent[-1] or len(opened) >= math.ceil(len(recent) / 2) else 0.0


def closes(path: str) -> bool:
    """Whether a 0 in this series stands for a closed period. A price break is where a machine's overtime begins."""
    return (path.endswith(".capacity") and not path.endswith(".storage.capacity")) or path.endswith(".breaks[0]")
