"""A batch's chains, from a template and the tables of its items."""

import math
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from lotsizing._errors import InputError, naming
from lotsizing._wording import counted, listing, suggestion
from lotsizing.model import Model, positions, vary
from lotsizing.reading._fields import OWN_FIELDS, ROUTE_FIELDS, SECOND, key_of, keys_of, nested
from lotsizing.reading._items import read_item_values
from lotsizing.reading._models import read_model
from lotsizing.reading._options import Reading
from lotsizing.reading._table import Table, read


class _Field(NamedTuple):
    """What a heading sets: a `path` within an echelon or, given its name, within an `alternative`."""

    echelon: str
    path: str
    alternative: str = ""


class Items(NamedTuple):
    """For each item a function that builds its chain; the files that were read; and a line on each."""

    chains: dict[str, Callable[[], Model]]
    files: list[Path]
    notes: list[str]


def read_items(model: Path, demand: Path, values: Path | None, echelon: str | None, reading: Reading) -> Items:
    """The template `model` with each series of `demand` at `echelon`, and that item's row of `values`."""
    table = read(demand, reading)
    with naming(demand):
        table.refuse_as_demand()
    loaded = read_model(model, periods=table.frame.index if table.labelled else len(table.frame))
    names = loaded.chain._names
    if echelon is not None and echelon not in names:
        raise InputError(f"{model} has no echelon {echelon!r:.60}; {suggestion(echelon, names)}")
    echelon = echelon or _end_of_the_line(loaded.chain, model)
    template, frame = _lined_up(loaded.chain, table, model)
    series = zip(frame.columns, frame.to_numpy().T, strict=True)
    changes: dict[str, dict[_Field, Any]] = {item: {_Field(echelon, "demand"): row} for item, row in series}
    faults = {item: f"{demand}: {fault}" for item, fault in table.faults.items()}
    files, notes = (
        [*loaded.files, demand],
        [*loaded.notes, *(f"Warning: {own}" for own in loaded.warnings), table.summary()],
    )
    if values:
        own = read_item_values(values, Reading(decimal=reading.decimal))
        with naming(values):
            notes += [own.attrs["read"], *_add_values(changes, own, template)]
        files, faults = [*files, values], own.attrs["faults"] | faults
    return Items({item: partial(_build, template, changes[item], faults.get(item)) for item in changes}, files, notes)


def _end_of_the_line(template: Model, model: Path) -> str:
    suppliers = {source for route in template._routes for source, _ in route.inputs}
    ends = [name for position, name in enumerate(template._names) if position not in suppliers]
    if len(ends) > 1:
        raise InputError(f"the demand may be at {listing(ends)} of {model}; name one with --echelon")
    return ends[0]


def _build(template: Model, changes: dict[_Field, Any], fault: str | None) -> Model:
    if fault:
        raise InputError(fault)
    paths = {f"{field.echelon}.{field.path}": value for field, value in changes.items() if not field.alternative}
    for name in {field.echelon for field in changes if field.alternative}:
        ways = {
            way.name: way.model_dump(exclude_unset=True)
            for way in template.echelons[template._names.index(name)].alternatives
        }
        for field in (field for field in changes if field.alternative and field.echelon == name):
            way = ways.setdefault(field.alternative, {"kind": "production", "name": field.alternative})
            nested({field.path: changes[field]}, into=way)
        paths[f"{name}.alternatives"] = list(ways.values())
    return vary(template, paths)


def _lined_up(template: Model, table: Table, model: Path) -> tuple[Model, pd.DataFrame]:
    """The template and the demand over the same periods. A template that only counts them takes the table's labels."""
    frame, labels = table.frame, template._labels
    if len(frame) != len(labels):
        raise InputError(
            f"{table.source} has {counted(len(frame), 'period')} but {model} has {len(labels)}; "
            "leave periods out of the model to take the table's"
        )
    if not table.labelled:
        return template, frame
    if isinstance(template.periods, int):
        has_firm = any(echelon._inbound.firm for echelon in template.echelons)
        return template if has_firm else vary(template, {"periods": frame.index}), frame
    try:
        return template, frame.iloc[list(positions(list(frame.index), labels))]
    except ValueError as error:
        fault = str(error).partition(". Index")[0]
        raise InputError(f"{table.source} {fault}; leave periods out of {model} to take the table's") from None


def _add_values(changes: dict[str, dict[_Field, Any]], own: pd.DataFrame, template: Model) -> list[str]:
    """Put each item's own values among its changes, and say which items the two tables do not share."""
    paths = _paths(own.columns, template)
    if not own.index.isin(list(changes)).any():
        raise InputError(f"none of its items, {listing(own.index)}, has demand; spell them as {listing(changes)}")
    for item, row in zip(own.index, own.to_numpy().tolist(), strict=True):
        if item in changes:
            changes[item] |= {path: value for path, value in zip(paths, row, strict=True) if not math.isnan(value)}
    for (item, supplier), row in own.attrs["suppliers"].items():
        for field, value in zip(paths, row, strict=True) if item in changes else ():
            kind, _, path = field.path.partition(".")
            if math.isnan(value) or (kind not in ("production", "transport") and changes[item].get(field) == value):
                continue
            if kind not in ("production", "transport"):
                raise InputError(f"{supplier!r:.40} gives {item!r:.40} a {field.path}, which no supplier has; move it")
            changes[item][_Field(field.echelon, path, supplier)] = value
    unshared = {
        "without a row of values, planned with the template's": [item for item in changes if item not in own.index],
        "with values but no demand, left out": [item for item in own.index if item not in changes],
    }
    return [f"{counted(len(items), 'item')} {words}: {listing(items)}" for words, items in unshared.items() if items]


def _paths(headings: Iterable[str], template: Model) -> list[_Field]:
    known, paths = _headings(template), dict[_Field, str]()
    for heading in headings:
        if heading not in known:
            meant = [
                name for name in known if name.endswith(f"_{heading}") and name.count("_") <= heading.count("_") + 1
            ]
            hint = f"say at which echelon, as in {meant[-1]}" if meant else suggestion(heading, known)
            raise InputError(f"the column {heading!r:.60} is no field of the model. Remove it, or rename it: {hint}")
        if paths.setdefault(known[heading], heading) != heading:
            raise InputError(f"the columns {paths[known[heading]]} and {heading} set the same field; keep one")
    return list(paths)


def _headings(template: Model) -> dict[str, _Field]:
    """The field that each heading stands for. Only in a model of one echelon may a heading leave out its name."""
    known: dict[str, _Field] = {}
    shared = [
        keys_of({field: f"{names},{field}" for field, names in fields.items()}) for fields in (OWN_FIELDS, ROUTE_FIELDS)
    ]
    for echelon, route in zip(template.echelons, template._routes, strict=False):
        own = {key: _Field(echelon.name, path) for key, path in shared[0].items()}
        for key, path in shared[1].items():
            own[key] = own[f"{route.kind}_{key}"] = _Field(echelon.name, f"{route.kind}.{path}")
        for name in (SECOND, *(way.name for way in echelon.alternatives)):
            own |= {f"{key_of(name)}_{key}": _Field(echelon.name, path, name) for key, path in shared[1].items()}
        start = key_of(echelon.name)
        known |= (own if len(template.echelons) == 1 else {}) | {f"{start}_{key}": field for key, field in own.items()}
    return known
