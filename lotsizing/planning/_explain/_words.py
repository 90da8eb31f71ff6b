"""A model's limits and periods, as a message names them."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lotsizing._arrays import Bools, Floats, Ints
from lotsizing._errors import InfeasibleError, Limit
from lotsizing._wording import amount, counted
from lotsizing.model import Model, ModelArrays, label_text

_MOST_LISTED = 6
_MOST_CLAUSES = 6
_SPANS = {"D": "day", "W": "week", "M": "month", "Q": "quarter", "Y": "year"}
_OF_STOCK = ("least_stock", "storage_capacity", "allow_final", "initial")
_FIELDS = {
    "too_late": "lead_time",
    "ahead": "lead_time",
    "release_capacity": "capacity",
    "allow_final": "backlog.allow_final",
    "initial": "storage.initial",
    "resource_capacity": "capacity",
    "resource_minimum": "minimum",
    "resource_changeovers": "changeovers.time",
}


class Cause(NamedTuple):
    """One kind of limit, of the echelon, route or resource in `row`, and the periods where it binds, from 0."""

    field: str
    row: int
    periods: Ints


def each(field: str, where: Bools) -> Iterator[Cause]:
    """A cause for each row that has periods in `where`."""
    return (Cause(field, row, np.flatnonzero(where[row])) for row in np.flatnonzero(where.any(axis=1)).tolist())


def listed(items: Sequence[str], last: str = "and") -> str:
    if len(items) > _MOST_LISTED:
        items = [*items[: _MOST_LISTED - 2], f"{len(items) - _MOST_LISTED + 2:,} more"]
    return f" {last} ".join(filter(None, (", ".join(items[:-1]), items[-1])))


class Words:
    """The wording for one model."""

    def __init__(self, model: Model, arrays: ModelArrays) -> None:
        self.model, self.arrays, self._labels = model, arrays, model._labels
        self.names, self.routes = model._names, model._routes
        first = self._labels[0]
        self._numbered = isinstance(first, int)
        self._span = _SPANS.get(first.freqstr.split("-")[0], "period") if isinstance(first, pd.Period) else "period"

    def period(self, position: int) -> str:
        return self._periods(np.array([position]))

    def span(self, first: int, last: int) -> str:
        """The start of a sentence about these periods."""
        if first == last:
            return f"In {self.period(last)}"
        return f"From {self.period(first)} to {self.period(last)}" if first else f"By {self.period(last)}"

    def demand(self, served: Mapping[int, int]) -> str:
        return f"the demand at {listed([self.names[row] for row in sorted(served)])}"

    def must_clear(self, echelon: int) -> bool:
        """Whether an echelon has a backlog that may not outlast the horizon."""
        backlog = self.model.echelons[echelon].backlog
        return bool(backlog and not backlog.allow_final)

    def remedies(self, served: Mapping[int, int], short: Mapping[int, int] | None = None) -> str:
        """What else helps where goods come too late for the demand of some echelons, or for others that are `short`.

        Each has the period up to which.
        """
        strict = [row for row in served if not self.model.echelons[row].backlog]
        ways = ["", *["lower the demand"] * bool(served), "add stock or receipts", "add an alternative source"]
        if any(not self.arrays.least_stock[row, : served[row] + 1].any() for row in strict):
            ways.append("allow backlog or lost sales")
        if any(self.arrays.least_stock[row, : period + 1].any() for row, period in {**served, **(short or {})}.items()):
            ways.append("give the safety stock a below_safety_cost")
        return f"{', '.join(ways[:-1])}, or {ways[-1]}"

    def echelon_of(self, cause: Cause) -> int:
        return cause.row if cause.field in _OF_STOCK else self.routes[cause.row].echelon

    def path(self, cause: Cause) -> str:
        """The first field of the model that `cause` stands for."""
        return ".".join(next(self._fields(cause))[:2])

    def error(
        self,
        headline: str,
        causes: list[Cause],
        remedy: str,
        period: int,
        *,
        echelon: int | None = None,
        resource: int | None = None,
        **facts: Any,
    ) -> InfeasibleError:
        """The headline and the causes as one message, and the same as fields. `remedy` adds to easing the causes."""
        found = [field for cause in causes for field in self._fields(cause)]
        clauses = [self._clause(field, cause) for _, field, cause in found[:_MOST_CLAUSES]]
        clauses += [f"and {counted(len(found) - _MOST_CLAUSES, 'more limit')}"] * (len(found) > _MOST_CLAUSES)
        paths = list(dict.fromkeys(f"{owner}.{field}" for owner, field, _ in found))
        eased = f": {'; '.join(clauses)}. Ease {listed(paths, 'or')}" if found else ""
        return InfeasibleError(
            f"{headline}{eased}{remedy}.",
            echelon=None if echelon is None else self.names[echelon],
            resource=None if resource is None else self.model._resources[resource].name,
            period=self._labels[period],
            limits=tuple(
                Limit(owner, field, tuple(self._labels[at] for at in cause.periods.tolist()))
                for owner, field, cause in found
            ),
            **facts,
        )

    def _fields(self, cause: Cause) -> Iterator[tuple[str, str, Cause]]:
        """Whose limit it is, and each field of the model that sets it, with that field's share of the cause."""
        field, row, periods = cause
        if field.startswith("resource_"):
            yield self.model._resources[row].name, _FIELDS[field], cause
        elif field not in _OF_STOCK:
            yield self.names[self.echelon_of(cause)], f"{self.routes[row].field}.{_FIELDS.get(field, field)}", cause
        elif field in _FIELDS:
            yield self.names[row], _FIELDS[field], cause
        else:
            storage, limits = self.model.echelons[row].storage, getattr(self.arrays, field)[row]
            setters = [
                storage._floor(at, limits[at], is_last=at == len(limits) - 1)
                if field == "least_stock"
                else storage._ceiling(at, limits[at])
                for at in periods.tolist()
            ]
            for setter in dict.fromkeys(setters):
                yield self.names[row], f"storage.{setter}", cause._replace(periods=periods[np.array(setters) == setter])

    def _clause(self, path: str, cause: Cause) -> str:
        (field, row, periods), when = cause, self._periods(cause.periods)
        if field == "resource_capacity":
            capacity = self.arrays.resource_capacity[row, periods]
            return f"{self.model._resources[row].name} is {self._capped(capacity)} in {when}"
        if field == "resource_minimum":
            least = _range(self.arrays.resource_minimum[row, periods])
            return f"{self.model._resources[row].name} has a minimum load of {least}"
        if field == "resource_changeovers":
            machine = next(each for each in self.arrays.machines if each.resource == row)
            times = machine.into(machine.time)
            return f"a changeover of {self.model._resources[row].name} takes {_range(times[~np.isnan(times)])}"
        if field not in _OF_STOCK:
            return self._of_route(cause, when)
        name, storage = self.names[row], self.model.echelons[row].storage
        if field == "allow_final":
            return f"{name} must clear its backlog by {when}"
        if field == "initial":
            return f"{name} owes {amount(-storage.initial)} at the start"
        limit = _range(getattr(self.arrays, field)[row, periods])
        return {
            "storage.capacity": f"{name} can store at most {limit} at the end of {when}",
            "storage.shelf_life": (
                f"with a shelf life of {storage.shelf_life}, {name} can keep at most {limit} at the end of {when}"
            ),
            "storage.cover": f"{name} must keep {limit} in {when}, as {counted(storage.cover, self._span)} of cover",
            "storage.safety_stock": f"{name} must keep a safety stock of {limit} in {when}",
            "storage.final": f"{name} must keep a final stock of {limit} in {when}",
        }[path]

    def _of_route(self, cause: Cause, when: str) -> str:
        (field, row, periods), route, arrays = cause, self.routes[cause.row], self.arrays
        release = f"transport to {route.name}" if route.kind == "transport" else f"{route.name} production"
        takes = f"{release} takes {route.inbound.lead_time} {self._span}{'s' * (route.inbound.lead_time > 1)}"
        match field:
            case "lead_time":
                return f"{takes}, so nothing new arrives in {when}"
            case "too_late":
                return f"{takes}, so a release in {when} would arrive after the last one"
            case "ahead":
                return takes
            case "release_capacity":
                return f"{release} is {self._capped(arrays.release_capacity[row, periods])} in {when}"
            case "firm":
                return f"{release} is firm at {self._rate(arrays.firm[row, periods])} in {when}"
            case "min_lot":
                return f"{release} has a minimum lot of {_range(arrays.min_lot[row, periods])}"
        return f"{release} comes in multiples of {amount(arrays.multiple[row])}"

    def _capped(self, values: Floats) -> str:
        return f"capped at {self._rate(values)}" if values.any() else "closed"

    def _rate(self, values: Floats) -> str:
        total = f" ({amount(values.sum())} in all)" if values.min() < values.max() else ""
        return _range(values) + f" a {self._span}{total}" * (values.size > 1)

    def _periods(self, positions: Ints) -> str:
        """Runs of periods, such as "periods 1 to 3 and 7"."""
        runs = np.split(positions, np.flatnonzero(np.diff(positions) > 1) + 1)
        ends = (dict.fromkeys(label_text(self._labels[run[end]]) for end in (0, -1)) for run in runs)
        return f"period{'s' * (positions.size > 1)} " * self._numbered + listed([" to ".join(run) for run in ends])


def _range(values: Floats) -> str:
    return " to ".join(dict.fromkeys(map(amount, (values.min(), values.max()))))
