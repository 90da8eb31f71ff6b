"""The costs of rows of quantities, as flat arrays of linear pieces."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from lotsizing._arrays import Bools, Floats, Ints
from lotsizing.grid import Piece


class Terms(NamedTuple):
    """One row's cost. Every field but `size` and `curved` is a number, or has one entry a period."""

    pieces: Sequence[Piece] = (Piece(),)
    size: float = 0.0
    per_batch: Any = 0.0
    drop: Any = 0.0
    curved: bool = False


class Costs(NamedTuple):
    """A positive quantity pays the cheapest piece that covers it, and `per_batch` for each batch that it starts.

    Attributes
    ----------
    first
        The pieces of a row are ``first[row]`` up to the next entry. Each row has at least one.
    fixed, slope, start, end
        Pieces × periods, as in a grid's `Piece`.
    size
        Of a row's batches, or 0.
    drop
        Rows × periods: the largest quantity on reaching which the cost falls, as it does at a minimum; or else 0.
    curved
        The rows whose pieces only stand in for a curve.
    """

    first: Ints
    fixed: Floats
    slope: Floats
    start: Floats
    end: Floats
    size: Floats
    per_batch: Floats
    drop: Floats
    curved: Bools

    @classmethod
    def of(cls, rows: Sequence[Terms], periods: int) -> Self:
        first = np.cumsum([0, *(len(row.pieces) for row in rows)])
        fixed, slope, start = (np.zeros((first[-1], periods)) for _ in range(3))
        per_batch, drop, end = np.zeros((len(rows), periods)), np.zeros((len(rows), periods)), np.empty(fixed.shape)
        for at, piece in enumerate(piece for row in rows for piece in row.pieces):
            fixed[at], slope[at], start[at], end[at] = piece.fixed, piece.slope, piece.start, piece.end
        for at, row in enumerate(rows):
            per_batch[at], drop[at] = row.per_batch, row.drop
        size, curved = np.array([row.size for row in rows], dtype=float), np.array([row.curved for row in rows], bool)
        return cls(first, fixed, slope, start, end, size, per_batch, drop, curved)

    def terms(self, row: int) -> Terms:
        """The inverse of `of`, for one row."""
        pieces = range(self.first[row], self.first[row + 1])
        listed = [Piece(self.fixed[at], self.slope[at], self.start[at], self.end[at]) for at in pieces]
        return Terms(listed, self.size[row], self.per_batch[row], self.drop[row], self.curved[row])

    def take(self, rows: Ints) -> "Costs":
        """The costs of some rows."""
        first, pieces = spans(self.first, rows)
        by_row = self.size[rows], self.per_batch[rows], self.drop[rows], self.curved[rows]
        return Costs(first, self.fixed[pieces], self.slope[pieces], self.start[pieces], self.end[pieces], *by_row)

    def joined(self, other: "Costs") -> "Costs":
        """These rows, and then the `other` ones."""
        fields: list[Any] = [np.concatenate(both) for both in zip(self[1:], other[1:], strict=True)]
        return Costs(np.append(self.first[:-1], self.first[-1] + other.first), *fields)

    def price(self, quantities: Floats, slack: Any) -> Floats:
        """The cost of rows × periods of `quantities`, which are known to within `slack`."""
        owner, slack = owners(self.first), np.broadcast_to(slack, quantities.shape)
        each, near = quantities[owner], slack[owner]
        covered = (each >= self.start - near) & (each <= self.end + near)
        total = self._over_pieces(np.minimum, np.where(covered, self.fixed + self.slope * each, np.inf))
        if self.size.any():
            total += self.per_batch * np.ceil((quantities - slack) / self.batch)
        return np.where(quantities > slack, total, 0.0)

    @property
    def batch(self) -> Floats:
        """Rows × 1: the size of a batch, which is infinite for a row without batches."""
        return np.where(self.size > 0, self.size, np.inf)[:, None]

    @property
    def minimum(self) -> Floats:
        """Rows × periods: no piece covers a positive quantity below this."""
        return self.start[self.first[:-1]]

    def with_minimum(self, minimum: Floats) -> "Costs":
        start = np.maximum(self.start, minimum[owners(self.first)])
        return self._replace(start=start, drop=np.maximum(self.drop, minimum))

    def plus(self, rate: Floats) -> "Costs":
        """Each unit pays so much more."""
        return self._replace(slope=self.slope + rate[owners(self.first)])

    def free(self) -> "Costs":
        """The same quantities are allowed, and cost nothing."""
        return Costs.of([Terms()] * len(self.size), self.drop.shape[1]).with_minimum(self.minimum)

    @property
    def setup(self) -> Floats:
        """Rows × periods: what the smallest quantity pays."""
        return self.fixed[self.first[:-1]] + self.per_batch

    @property
    def least_slope(self) -> Floats:
        """Rows × periods: what taking one unit away saves at least, as long as the cost does not drop on the way."""
        return self._over_pieces(np.minimum, np.where(self.fixed < np.inf, self.slope, np.inf))

    @property
    def most_slope(self) -> Floats:
        """What one unit more costs at most. It is infinite where the cost can jump."""
        smooth = (self.fixed <= 0) | (self.fixed == np.inf)
        most = self._over_pieces(np.maximum, np.where(smooth, self.slope, np.inf))
        return np.where((self.per_batch > 0) | self.curved[:, None] | (self.minimum > 0), np.inf, most)

    @property
    def is_linear(self) -> Bools:
        """The rows that pay one price a unit, and nothing else."""
        return np.asarray((self.least_slope == self.most_slope).all(axis=1) & ~self.drop.any(axis=1))

    @property
    def is_convex(self) -> Bools:
        """The rows whose cost never jumps, and whose further units are never cheaper."""
        owner = owners(self.first)
        falls = (np.diff(self.slope, axis=0) < 0).any(axis=1) & (np.diff(owner) == 0)
        is_smooth = (self.most_slope < np.inf).all(axis=1) & ~self.drop.any(axis=1)
        return np.asarray(is_smooth & ~np.isin(np.arange(len(self.size)), owner[1:][falls]))

    def _over_pieces(self, combine: np.ufunc, values: Floats) -> Floats:
        return values if len(values) == len(self.size) else np.asarray(combine.reduceat(values, self.first[:-1]))


def owners(first: Ints) -> Ints:
    """For lists that are laid end to end and start at `first`: the list that each entry belongs to."""
    return np.repeat(np.arange(len(first) - 1), np.diff(first))


def spans(first: Ints, chosen: Ints) -> tuple[Ints, Ints]:
    """The `chosen` ones of such lists, laid end to end: where each now starts, and where its entries were."""
    lengths = first[chosen + 1] - first[chosen]
    starts = np.append(0, lengths.cumsum())
    return starts, np.arange(starts[-1]) + np.repeat(first[chosen] - starts[:-1], lengths)
