"""A table of new demand, with its series and periods called as a model calls them."""

from collections.abc import Hashable
from contextlib import suppress
from pathlib import Path

import pandas as pd

from lotsizing._errors import InputError, naming
from lotsizing._wording import unknown
from lotsizing.cli._console import say
from lotsizing.model import Model, label_text
from lotsizing.reading import Names, Reading, find_labels, read


class _ByPlace(Reading):
    """As a network's own table of demand is read, in which an item at each location is an echelon."""

    @property
    def by_place(self) -> bool:
        return True


def read_demand(path: Path, reading: Reading, model: Model) -> pd.DataFrame:
    """The `demand` for `roll_forward`, or the `actual` one for `replay`. Says what was read."""
    table = read(path, _ByPlace(**vars(reading)))
    say(table.summary())
    with naming(path):
        table.refuse_as_demand()
        for fault in table.faults.values():
            raise InputError(fault)
        if not table.labelled:
            raise InputError("it does not say which periods its demand is for; add a column with their labels")
        names = _echelons(table.frame.columns.tolist(), model)
    labels, given = model._labels, table.frame.index.tolist()
    found = find_labels(labels, given)
    index = [_like(label, labels[-1]) if at is None else labels[at] for label, at in zip(given, found, strict=True)]
    return pd.DataFrame(table.frame.to_numpy(), index=pd.Index(index), columns=names)


def _echelons(series: list[str], model: Model) -> list[str]:
    names, known = model._names, Names(model._names)
    in_demand = [echelon.name for echelon in model.echelons if echelon.demand]
    found = []
    for name in series:
        # A table by item and location joins the two with a slash.
        at = known.get(name) if known.get(name) is not None else known.get(name.replace(" / ", " "))
        if at is None and not (len(in_demand) == len(series) == 1 and name.casefold() == "demand"):
            raise InputError(unknown("echelon", name, names))
        found.append(in_demand[0] if at is None else names[at])
    return found


def _like(label: Hashable, last: Hashable) -> Hashable:
    """A new period's label as one of the model's kind, if it can be. `roll_forward` refuses any other."""
    with suppress(ValueError):
        if isinstance(last, pd.Period):
            return pd.Period(label_text(label), last.freqstr)
        if isinstance(last, pd.Timestamp) and isinstance(label, pd.Timestamp):
            return label if label.tz else label.tz_localize(last.tz)
    return label_text(label) if isinstance(last, str) else label
