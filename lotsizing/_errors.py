"""The errors and the warning that the library raises."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any


class LotSizingError(Exception):
    """Base of the library's own errors."""


class InputError(LotSizingError, ValueError):
    """The input is malformed, ambiguous or past a limit. The message says where, what and what to do."""


@dataclass(frozen=True)
class Limit:
    """One field of an echelon, or of a resource, that stands in the way of a plan, in the periods where it does."""

    echelon: str
    field: str
    periods: tuple[Hashable, ...] = ()


class InfeasibleError(LotSizingError):
    """No plan exists, or a given schedule breaks a rule.

    Attributes
    ----------
    echelon, period
        Where the model first fails. ``None`` for a bare grid.
    resource
        The resource that is overloaded, if it is one. `echelon` is then ``None``.
    shortfall
        The quantity that is missing, or that has nowhere to go, where that is known.
    limits
        The capacities, lead times, stock limits and lot rules that bind.
    cut
        The ``lotsizing.grid.Cut`` that proves it. ``None`` where lot rules or a given schedule are at fault.
    """

    def __init__(
        self,
        message: str,
        *,
        echelon: str | None = None,
        period: Hashable | None = None,
        shortfall: float | None = None,
        limits: tuple[Limit, ...] = (),
        cut: Any = None,
        resource: str | None = None,
    ) -> None:
        super().__init__(message)
        self.echelon = echelon
        self.resource = resource
        self.period = period
        self.shortfall = shortfall
        self.limits = limits
        self.cut = cut


class NoPlanError(LotSizingError, TimeoutError):
    """The search stopped before it found any plan or proved that there is none."""


class NotProvedWarning(UserWarning):
    """The search stopped early: the plan is feasible, and its bound is true, but it is not proved optimal."""


class OddOrderWarning(UserWarning):
    """A plan has orders that are right by its model, but that no planner would place. The message has the remedy."""


@contextmanager
def naming(place: object) -> Iterator[None]:
    """Start the message of any InputError with the file, or other `place`, that it is about."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    except MemoryError:
        raise InputError(f"{place}: there is not enough memory to read it; split it") from None
