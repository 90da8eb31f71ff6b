"""A product wheel: one fixed round of a machine's families, in which a planner runs those that have orders."""

import numpy as np

from lotsizing._arrays import Bools, Floats
from lotsizing.model import NO_FAMILY, Machine

_MOST_STARTS = 20


class Wheel:
    """Each period goes on round from the family that it begins with.

    Attributes
    ----------
    running
        Periods × families: those that have orders.
    time
        What the changes take in each period.
    """

    def __init__(self, machine: Machine, periods: int) -> None:
        self.machine, self._round = machine, np.array(_round(machine))
        self._place = np.append(np.argsort(self._round), -1)
        self.run(np.zeros((periods, len(machine.names)), dtype=bool))

    def run(self, running: Bools) -> None:
        self.running, self._first = running, np.full(len(running), self.machine.initial)
        for period, row in enumerate(running[:-1, self._round] if self.machine.carry_over else ()):
            places, first = np.flatnonzero(row), self._first[period]
            last = np.searchsorted(places, self._place[first]) - 1
            self._first[period + 1] = self._round[places[last]] if places.size else first
        self.time = self._time(running)

    def added(self, family: int) -> Floats:
        """For each period: what its changes would take more if `family` ran too."""
        return self._time(self.running | (np.arange(self.running.shape[1]) == family)) - self.time

    def steps(self) -> list[tuple[int, int]]:
        """The period and the family of each change."""
        periods, _, after = self._changes(self.running)
        return list(zip(periods.tolist(), after.tolist(), strict=True))

    def _changes(self, running: Bools) -> tuple[np.ndarray, ...]:
        count = len(self._round)
        rounds = self._round[(self._place[self._first, None] + 1 + np.arange(count)) % count]
        periods, at = np.nonzero(np.take_along_axis(running, rounds, axis=1) & (rounds != self._first[:, None]))
        after = rounds[periods, at]
        return periods, np.where(np.diff(periods, prepend=-1) > 0, self._first[periods], np.roll(after, 1)), after

    def _time(self, running: Bools) -> Floats:
        periods, before, after = self._changes(running)
        return np.bincount(periods, self.machine.time[before, after], len(running)).astype(float)


def _round(machine: Machine) -> list[int]:
    """The quickest of some rounds that always go on to the nearest family."""
    count = len(machine.names)
    if not machine.is_by_pairs:
        return list(range(count))
    table, rounds = (machine.time if machine.time.any() else machine.cost)[:NO_FAMILY], []
    for start in range(min(count, _MOST_STARTS)):
        order, taken = [start], np.arange(count) == start
        while not taken.all():
            order.append(int(np.where(taken, np.inf, table[order[-1]]).argmin()))
            taken[order[-1]] = True
        rounds.append(order)
    return min(rounds, key=lambda order: table[order, np.roll(order, -1)].sum())
