"""What it takes to change a resource from one family of products to another."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple, Self

import numpy as np
import pandas as pd
from pydantic import PlainSerializer, PlainValidator, StrictBool, model_validator

from lotsizing._arrays import Bools, Floats, Ints
from lotsizing._limits import MAX_COST, MAX_FAMILIES, MAX_QUANTITY
from lotsizing._wording import amount, unknown
from lotsizing.model._inbound import Named
from lotsizing.model._part import Name, Part
from lotsizing.model._routes import Route
from lotsizing.model._series import number

NO_FAMILY = -1
"""The family of a resource that is not set up."""


def _read_table(value: Any, most: float) -> Any:
    if isinstance(value, pd.DataFrame | pd.Series):
        if any(axis.has_duplicates for axis in value.axes):
            raise ValueError("the table has a family twice; give each once")
        value = value.to_dict(orient="index") if isinstance(value, pd.DataFrame) else value.to_dict()
    if isinstance(value, list | tuple | np.ndarray):
        raise ValueError("give one number, a mapping by the family changed to, or a mapping from, to")
    if not isinstance(value, Mapping):
        return number(value, most)
    _check_count(len(value), "the table has")
    if not any(isinstance(row, Mapping) for row in value.values()):
        return Named({_family(after): number(each, most, f" to {after}") for after, each in value.items()})
    return Named({_family(before): _read_row(before, row, most) for before, row in value.items()})


def _read_row(before: str, row: Any, most: float) -> Named[float]:
    if not isinstance(row, Mapping):
        raise ValueError(f"{before} has {row!r:.40}, where the others have a mapping by the family changed to")
    if (same := row.get(before)) is not None and same == same and number(same, most):
        raise ValueError(f"from {before} to {before} is {same}, but that is no change; give it 0, and use a setup")
    return Named(
        {_family(to): number(each, most, f" from {before} to {to}") for to, each in row.items() if to != before}
    )


def _family(name: Any) -> str:
    if not (isinstance(name, str) and name):
        raise ValueError(f"{name!r:.40} is not a family's name; give it as text")
    return name


def _check_count(families: int, where: str) -> None:
    if families > MAX_FAMILIES:
        raise ValueError(f"{where} {families:,} families, past the limit of {MAX_FAMILIES:,}; put like products in one")


def _plain(table: Any) -> Any:
    return {name: _plain(each) for name, each in table.items()} if isinstance(table, Mapping) else table


if TYPE_CHECKING:
    Times = Any
    Costs = Any
else:
    _PLAIN = PlainSerializer(_plain, return_type=Any)
    Times = Annotated[Any, PlainValidator(lambda value: _read_table(value, MAX_QUANTITY)), _PLAIN]
    Costs = Annotated[Any, PlainValidator(lambda value: _read_table(value, MAX_COST)), _PLAIN]


class Changeovers(Part):
    """A resource runs one family at a time, and is changed to each at most once in a period.

    Attributes
    ----------
    time, cost
        What a change loads the resource with, and what it pays. Each is one number, a mapping by the family changed
        to, or a mapping from, to (or a square DataFrame). The last needs `carry_over`, and is 0 from no family.
    carry_over
        A period begins with the family that ran last. Otherwise each begins with none.
    initial
        The family that the first period begins with.
    """

    time: Times = 0.0
    cost: Costs = 0.0
    carry_over: StrictBool = False
    initial: Name | None = None

    @model_validator(mode="after")
    def _check_carry_over(self) -> Self:
        if not self.carry_over and (_is_by_pairs(self.time) or _is_by_pairs(self.cost)):
            raise ValueError("a table from, to needs to know what ran last; set carry_over to true")
        if not self.carry_over and self.initial:
            raise ValueError("initial needs carry_over, or each period begins with no family; set it, or remove this")
        return self


def _is_by_pairs(table: Any) -> bool:
    return isinstance(table, Mapping) and isinstance(next(iter(table.values()), None), Mapping)


class Machine(NamedTuple):
    """A resource with changeovers, as arrays. Its families are numbered as their first members stand in the model.

    Attributes
    ----------
    time, cost
        From × to. The last row is from `NO_FAMILY`.
    route, family
        An entry for each route that uses it.
    is_short_cut
        The families by way of which some change takes less time or money.
    """

    resource: int
    names: tuple[str, ...]
    time: Floats
    cost: Floats
    carry_over: bool
    initial: int
    route: Ints
    family: Ints
    is_short_cut: Bools

    @property
    def is_by_pairs(self) -> bool:
        """Whether it matters which family a change is from."""
        differs = (self.time != self.time[NO_FAMILY]) | (self.cost != self.cost[NO_FAMILY])
        return bool((differs & (np.eye(*differs.shape) == 0)).any())

    def into(self, table: Floats) -> Floats:
        """From its `time` or `cost`: a column for each family, of the usual changes to it. The others are NaN."""
        is_between = self.carry_over and len(self.names) > 1
        return np.where(np.eye(len(self.names)) > 0, np.nan, table[:-1]) if is_between else table[-1:]

    def running(self, releases: Floats) -> Bools:
        """Families × periods: where any member is released."""
        found = np.zeros((len(self.names), releases.shape[1]), dtype=bool)
        np.logical_or.at(found, self.family, releases[self.route] > 0)
        return found


def machines_of(resources: Sequence[Any], routes: Sequence[Route]) -> tuple[Machine, ...]:
    """One for each resource with changeovers that is used. Raises ValueError for a missing or unknown family."""
    members: dict[str, list[int]] = {resource.name: [] for resource in resources if resource.changeovers}
    for row, route in enumerate(routes if members else ()):
        for name in members.keys() & route.inbound.uses.keys():
            members[name].append(row)
    found = (_machine(at, each, members[each.name], routes) for at, each in enumerate(resources) if each.changeovers)
    return tuple(machine for machine in found if machine.names)


def _machine(position: int, resource: Any, rows: list[int], routes: Sequence[Route]) -> Machine:
    rules, where = resource.changeovers, f"{resource.name}.changeovers"
    own = [routes[row].inbound.uses[resource.name].family or routes[row].name for row in rows]
    numbers = {name: at for at, name in enumerate(dict.fromkeys(own))}
    _check_count(len(numbers), f"{resource.name} has")
    if rules.initial and rules.initial not in numbers:
        raise ValueError(f"{where}.initial: {unknown('family', rules.initial, numbers)}")
    tables = {field: _matrix(getattr(rules, field), numbers, f"{where}.{field}") for field in ("time", "cost")}
    short_cuts = {
        via: (field, *ends)
        for field, table in tables.items()
        for via, ends in (_short_cuts(table[:-1]) if _is_by_pairs(getattr(rules, field)) else {}).items()
    }
    family, names = np.array([numbers[name] for name in own]), tuple(numbers)
    for route, via in zip((routes[row] for row in rows), family.tolist(), strict=True):
        if via in short_cuts and not (route.inbound.multiple or np.all(route.inbound.min_lot)):
            field, before, after = short_cuts[via]
            table = tables[field]
            raise ValueError(
                f"{where}.{field}: {names[via]} is a short cut, as {names[before]} to {names[after]} takes "
                f"{amount(table[before, after])}, but only {amount(table[before, via] + table[via, after])} by way of "
                f"it. An ever smaller release would then do, so give {route.name} a min_lot or a multiple"
            )
    is_short_cut, initial = np.isin(np.arange(len(names)), list(short_cuts)), numbers.get(rules.initial, NO_FAMILY)
    time, cost = tables.values()
    return Machine(position, names, time, cost, rules.carry_over, initial, np.array(rows), family, is_short_cut)


def _matrix(table: Any, numbers: Mapping[str, int], where: str) -> Floats:
    def check(given: Mapping[str, Any], needed: Sequence[str], words: str) -> None:
        for name in given:
            if name not in numbers:
                raise ValueError(f"{where}: {unknown('family', name, numbers)}")
        for name in needed:
            if name not in given:
                raise ValueError(f"{where} has nothing {words} {name}; give every change a value, 0 if there is none")

    matrix, names = np.zeros((len(numbers) + 1, len(numbers))), list(numbers)
    if _is_by_pairs(table):
        check(table, names if len(names) > 1 else (), "from")
        for before, row in table.items():
            check(row, [name for name in names if name != before], f"from {before} to")
            matrix[numbers[before]] = [row.get(name, 0.0) for name in names]
    elif isinstance(table, Mapping):
        check(table, names if table or len(names) > 1 else (), "for a change to")
        matrix[:] = [table.get(name, 0.0) for name in names]
    else:
        matrix[:] = table
    np.fill_diagonal(matrix, 0.0)
    return matrix


def _short_cuts(table: Floats) -> dict[int, tuple[int, int]]:
    """Each family that is one, with a change that it shortens."""
    found, direct = {}, table * (1 - 1e-12)
    for via in range(len(table)):
        if (is_shorter := table[:, via, None] + table[via] < direct).any():
            found[via] = divmod(int(is_shorter.argmax()), len(table))
    return found
