"""What a planner has learnt since a plan was made, checked and sorted by its kind."""

from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

import pandas as pd

from lotsizing._errors import InputError
from lotsizing._limits import MAX_QUANTITY
from lotsizing._wording import unknown
from lotsizing.model import Model, label_text, series
from lotsizing.planning._rolling._longer import Dated


class News(NamedTuple):
    """Echelons and routes go by their positions, and periods by their texts.

    Attributes
    ----------
    counted
        What is on the shelf.
    released
        What was released in place of the plan's quantity.
    slipped
        From the period in which goods were due to that in which they now are.
    """

    values: Dated
    counted: dict[int, float]
    released: dict[int, dict[str, float]]
    slipped: dict[int, dict[str, str]]


def sorted_news(model: Model, demand: pd.DataFrame | None, news: Mapping[str, Any] | None) -> News:
    """The arguments of `roll_forward`, or an InputError that names the entry at fault."""
    found = News({} if demand is None else demand_by_path(model, demand, "demand"), {}, {}, {})
    if news is None:
        return found
    if not isinstance(news, Mapping):
        raise InputError(f'news is a {type(news).__name__}; give a mapping from paths, such as {{"flour.stock": 120}}')
    echelons = {name: row for row, name in enumerate(model._names)}
    routes, known = {route.name: row for row, route in enumerate(model._routes)}, model._series
    for path, value in news.items():
        name, _, kind = str(path).rpartition(".")
        rows = routes if kind == "released" else echelons
        try:
            if kind in ("stock", "released", "slipped") and name not in rows:
                raise ValueError(unknown("echelon", name, rows))
            if kind == "stock":
                found.counted[rows[name]] = _number(value)
            elif kind == "released":
                found.released[rows[name]] = {text: _number(each) for text, each in _by_period(value).items()}
            elif kind == "slipped":
                found.slipped[rows[name]] = {text: label_text(each) for text, each in _by_period(value).items()}
            elif (own := _whole_path(str(path), routes)) in known:
                most = float("inf") if kind in ("capacity", "free_from") else 1e15
                values = {text: _number(each, most) for text, each in _by_period(value).items()}
                found.values[own] = found.values.get(own, {}) | values
            else:
                others = [f"{name}.{other}" for other in ("stock", "released", "slipped") if name in echelons]
                raise ValueError(unknown("series", path, [*others, *known]))
        except ValueError as error:
            raise InputError(f"news: {path!s:.80}: {error}") from None
    return found


def demand_by_path(model: Model, table: pd.DataFrame, what: str) -> Dated:
    """The values of a table of periods × echelon names, which errors call `what`."""
    if not isinstance(table, pd.DataFrame):
        raise InputError(f"{what} is a {type(table).__name__}; give a DataFrame of periods × echelon names")
    if table.index.has_duplicates or table.columns.has_duplicates:
        raise InputError(f"{what} has a period or an echelon twice; give each once")
    names, texts, values = dict.fromkeys(model._names), list(map(label_text, table.index)), {}
    for name, column in table.items():
        if name not in names:
            raise InputError(f"{what}: {unknown('echelon', name, names)}")
        try:
            values[f"{name}.demand"] = dict(zip(texts, series(column, MAX_QUANTITY), strict=True))  # type: ignore[arg-type]
        except ValueError as error:
            raise InputError(f"{what}: {name}: {error}") from None
    return values


def new_labels(model: Model, labels: list[Any]) -> list[Hashable]:
    """The `labels` that the model lacks. They must come last, and in order where labels have one."""
    known = set(map(label_text, model._labels))
    new = [label for label in labels if label_text(label) not in known]
    latest: Any = model._labels[-1]
    for label, last in zip(new, labels[len(labels) - len(new) :], strict=True):
        try:
            follows = isinstance(label, str) == isinstance(latest, str) and (isinstance(label, str) or label > latest)
        except TypeError:
            follows = False
        if label is not last or not follows:
            raise InputError(
                f"demand has the period {label!r:.60}, which neither is one of the plan's nor follows its last, "
                f"{model._labels[-1]!r}; label the rows as the {model._noun} does, and leave earlier periods out"
            )
        latest = label
    return new


def _whole_path(path: str, routes: Mapping[str, int]) -> str:
    """``ECHELON/NAME`` is short for an alternative, as in `vary`."""
    start = path
    while start and start not in routes:
        start = start.rpartition(".")[0]
    echelon, _, name = start.rpartition("/")
    return f"{echelon}.alternatives.{name}{path[len(start) :]}" if echelon in routes else path


def _by_period(values: Any) -> dict[str, Any]:
    if not isinstance(values, Mapping | pd.Series):
        raise ValueError("give a mapping from periods to what is new in them; ls.vary changes all periods")
    return {label_text(label): value for label, value in values.items()}


def _number(value: Any, most: float = MAX_QUANTITY) -> float:
    if isinstance(value, Mapping) or isinstance(number := series(value, most), tuple):
        raise ValueError("give one number")
    return number
