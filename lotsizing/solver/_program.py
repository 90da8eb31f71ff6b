"""A mixed-integer linear program, built a block of variables or constraints at a time."""

import math
from typing import Any

import numpy as np

from lotsizing._arrays import Floats, Ints

ABSENT = -1
"""Stands for a variable or constraint that a place does not have."""


class Program:
    """Minimise ``offset + cost @ variables``.

    A block has one variable or constraint for each of its `places` at which `where` holds, named ``name(place)``.
    All other arguments broadcast against `places`.

    Attributes
    ----------
    columns, rows
        The variables, with their lower, upper, cost and integer; and the constraints, with their lower and upper.
    """

    def __init__(self) -> None:
        self.offset = 0.0
        self.columns = _Blocks(4)
        self.rows = _Blocks(2)
        self._entries: list[Floats] = [np.empty((3, 0))]

    def variables(
        self,
        name: str,
        places: Any,
        *,
        lower: Any = 0.0,
        upper: Any = math.inf,
        cost: Any = 0.0,
        integer: Any = False,
        where: Any = True,
    ) -> Ints:
        """Add variables, and give their numbers."""
        return self.columns.add(name, places, where, lower, upper, cost, integer)

    def constraints(
        self,
        name: str,
        places: Any,
        *terms: tuple[Any, Ints],
        lower: Any = -math.inf,
        upper: Any = math.inf,
        where: Any = True,
    ) -> Ints:
        """Add limits on sums of (coefficient, variable) `terms`, and give their numbers."""
        rows = self.rows.add(name, places, where, lower, upper)
        for coefficient, variables in terms:
            self.add_terms(rows, coefficient, variables)
        return rows

    def add_terms(self, rows: Ints, coefficients: Any, variables: Ints) -> None:
        """Add to constraints that exist. The three broadcast together."""
        entries = np.stack(np.broadcast_arrays(rows, variables, coefficients)).reshape(3, -1)
        self._entries.append(entries[:, (entries[0] != ABSENT) & (entries[1] != ABSENT) & (entries[2] != 0)])

    @property
    def size(self) -> int:
        """Its coefficients."""
        return sum(entries.shape[1] for entries in self._entries)

    def matrix(self) -> tuple[Ints, Ints, Floats]:
        """The coefficients column by column: where each variable's start, their constraints, and their values."""
        rows, variables, coefficients = np.concatenate(self._entries, axis=1)
        order = np.lexsort((rows, variables))
        rows, variables, coefficients = rows[order], variables[order], coefficients[order]
        is_new = (np.diff(rows, prepend=-1) != 0) | (np.diff(variables, prepend=-1) != 0)
        starts = np.searchsorted(variables[is_new], np.arange(self.columns.count + 1))
        return starts, rows[is_new].astype(np.int64), np.bincount(is_new.cumsum() - 1, coefficients).astype(float)


class _Blocks:
    """The variables of a program, or its constraints: a few numbers and a name for each."""

    def __init__(self, fields: int) -> None:
        self.count = 0
        self._fields: list[Floats] = [np.empty((fields, 0))]
        self._names: list[tuple[str, Any]] = []

    def add(self, name: str, places: Any, where: Any, *fields: Any) -> Ints:
        places, where, *spread = np.broadcast_arrays(places, where, *fields)
        numbers = np.full(places.shape, ABSENT)
        numbers[where] = self.count + np.arange(where.sum())
        self.count += int(where.sum())
        self._fields.append(np.array([field[where] for field in spread], dtype=float))
        self._names.append((name, places[where]))
        return numbers

    def fields(self) -> Floats:
        return np.concatenate(self._fields, axis=1)

    def names(self) -> list[str]:
        return [f"{name}({place})" for name, places in self._names for place in places]
