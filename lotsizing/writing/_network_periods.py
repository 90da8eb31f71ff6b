"""How a network's tables name its periods."""

import calendar
import re
from collections.abc import Hashable, Sequence
from typing import Any

import pandas as pd

from lotsizing.model import Model


def period_cells(network: Model) -> tuple[Sequence[Hashable], list[dict[str, Any]]]:
    """What stands for each period in the tables, and the rows of the table of periods.

    That table is needed only where the demand alone would not give the same labels back. The others then count.
    """
    labels, numbers = network._labels, range(1, len(network._labels) + 1)
    counted = isinstance(network.periods, int)
    if any(isinstance(echelon.demand, tuple) for echelon in network.echelons) and (counted or _are_usual(labels)):
        return labels, []
    match network.model_dump(include={"periods"})["periods"]:
        case {"spans": texts, "frequency": frequency}:
            kinds = [f"span {frequency}"] * len(labels)
        case {"dates": texts, **rest}:
            kinds = [" ".join(["date", *map(str, rest.values())])] * len(labels)
        case _:
            texts = labels
            kinds = ["count" if counted else "text" if isinstance(label, str) else "number" for label in labels]
    return numbers, [
        dict(zip(("number", "period", "kind"), row, strict=True)) for row in zip(numbers, texts, kinds, strict=True)
    ]


def _are_usual(labels: Sequence[Hashable]) -> bool:
    """Whether they run without a gap, as days, weeks or months, or as W1, W2, W3."""
    first, count = labels[0], len(labels)
    if isinstance(first, pd.Timestamp):
        index = pd.DatetimeIndex(list(labels))
        plain = count > 2 and not index.tz and index.is_normalized and first.year > 1950 and index[-1].year < 2200
        return bool(plain and re.fullmatch("[DB]|W-.*|M[SE]", pd.DatetimeIndex(index, freq="infer").freqstr or ""))
    if found := re.fullmatch(r"([WP]|Week )(\d\d?)", str(first)):
        return list(labels) == [f"{found[1]}{int(found[2]) + at:0{len(found[2])}}" for at in range(count)]
    if re.fullmatch(r"20\d\d-(0[1-9]|1[0-2])", str(first)):
        return list(labels) == pd.period_range(str(first), periods=count, freq="M").astype(str).tolist()
    months = calendar.month_abbr[1:] * 2
    return first in months and list(labels) == months[months.index(str(first)) :][:count]
