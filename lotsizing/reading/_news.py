"""A table of what has happened since a plan was made: counts, slips, short orders and new limits."""

from collections.abc import Hashable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from lotsizing._errors import InputError, naming
from lotsizing._wording import listing
from lotsizing.model import Model, label_text
from lotsizing.reading._cells import Sheet, read_numbers, read_sheet
from lotsizing.reading._options import Reading
from lotsizing.reading._periods import find_labels
from lotsizing.reading._schedules import positions_of
from lotsizing.reading._words import Names

_COLUMNS = ("name", "what", "period", "value")
_NAME, _WHAT, _PERIOD, _VALUE = range(4)


def read_news(path: Path, model: Model, labels: Sequence[Hashable]) -> dict[str, Any]:
    """The `news` for `roll_forward`. Names are spelt as the model's, and periods as the `labels`, if they match."""
    with naming(path):
        body = _body(read_sheet(path, Reading(), [], usual_sheet="news").trimmed())
        kinds = ["_".join(text.lower().split()) for text in body.texts(slice(None), _WHAT)]
        names, periods, values = (body.texts(slice(None), column) for column in (_NAME, _PERIOD, _VALUE))
        is_slip = np.array([kind == "slipped" for kind in kinds], dtype=bool)
        numbers = read_numbers(body.take(~is_slip, [_VALUE]), None)
        for row, column in np.argwhere(np.isnan(numbers.values))[:1]:
            raise InputError(numbers.fault(row, column))
        quantities, distinct = iter(numbers.values[:, 0].tolist()), list(dict.fromkeys(names))
        known = [route.name for route in model._routes] + [resource.name for resource in model._resources]
        name_of = {distinct[at]: name for name, at in positions_of(distinct, known).items()}
        alike = Names(known)
        name_of |= {name: known[at] for name in distinct if (at := alike.get(name)) is not None}
        period_of = _spelt([*filter(None, periods), *np.array(values, object)[is_slip]], labels)
        news: dict[str, Any] = {}
        for row, (name, kind, period, value) in enumerate(zip(names, kinds, periods, values, strict=True)):
            if bool(period) == (kind == "stock"):
                remedy = "a count is of the stock now, so empty it" if period else "fill it in"
                raise InputError(f"cell {body.address(row, _PERIOD)} is the period; {remedy}")
            whole = f"{name_of.get(name, name)}.{kind}"
            entries, key = (news.setdefault(whole, {}), period_of[period]) if period else (news, whole)
            if key in entries:
                raise InputError(f"{body.line(row)} repeats an earlier one's name, what and period; keep one")
            entries[key] = period_of[value] if is_slip[row] else next(quantities)
    return news


def _body(sheet: Sheet) -> Sheet:
    headings = [text.lower() for text in sheet.texts(0)] if len(sheet.rows) else []
    if any(headings.count(heading) != 1 for heading in _COLUMNS):
        raise InputError(f"its first row has {listing(headings) or 'nothing'}; head the columns {listing(_COLUMNS)}")
    body = sheet.take(slice(1, None), [headings.index(heading) for heading in _COLUMNS])
    body = body.take(body.filled.any(axis=1))
    for row, column in np.argwhere(~body.filled & (np.arange(len(_COLUMNS)) != _PERIOD))[:1]:
        raise InputError(f"cell {body.address(row, column)} is the {_COLUMNS[column]}; fill it in")
    return body


def _spelt(texts: list[str], labels: Sequence[Hashable]) -> dict[str, str]:
    distinct = list(dict.fromkeys(texts))
    found = zip(distinct, find_labels(labels, distinct), strict=True)
    return {text: text if at is None else label_text(labels[at]) for text, at in found}
