"""A machine's changeovers as part of a program.

Each family has a binary for each period in which it is *changed to*, and with carry-over a share of the *state* that
each period begins with. Where it matters what a change is from, the state flows along one binary for each pair, and
the places of Miller, Tucker and Zemlin (1960) rule out a round of changes that the state never comes to.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from lotsizing._arrays import Bools, Floats, Ints
from lotsizing.solver._network._machines import NO_FAMILY, Machine, places_of
from lotsizing.solver._network._problem import Routes
from lotsizing.solver._program import ABSENT, Program

_MOST_PAIRS = 400_000
"""Over all periods. Beyond these each change counts as the least into its family, which only relaxes the program."""


class Sequence:
    """Adds the variables and rows of a `machine`. Changes whose rows are firm in `routes` keep their order.

    Attributes
    ----------
    changed, state
        Families × periods of variables. The state has one more period, and a last row for `NO_FAMILY`.
    times
        Terms of the machine's load: periods, coefficients and variables.
    """

    def __init__(self, program: Program, machine: Machine, routes: Routes, places: Any) -> None:
        machine = machine._replace(runs=machine.running(routes.lower))
        self._program, self.machine, self._places = program, machine, places[machine.rows]
        lower, upper = routes.lower[machine.rows], routes.upper[machine.rows]
        self._is_allowed, self._periods = upper > 0, np.arange(upper.shape[1])
        is_firm = (lower == upper) & self._is_allowed
        self._firm = is_firm * (1 + np.where(is_firm, lower, np.inf).argsort(axis=0, kind="stable").argsort(axis=0))
        self._may_end = self._is_allowed & ((self._firm == 0) | (self._firm == self._firm.max(axis=0)))
        self._may_begin = self._states(lower > 0)
        pairs = (self._is_allowed.sum(axis=0) * (self._may_begin[:-1, :-1] | self._is_allowed).sum(axis=0)).sum()
        self._has_pairs = machine.is_by_pairs and pairs <= _MOST_PAIRS
        time, cost = (machine.least(table)[:, None] * (not self._has_pairs) for table in (machine.time, machine.cost))
        self.changed = program.variables(
            "change_to", self._places, lower=lower > 0, upper=1, cost=cost, integer=True, where=self._is_allowed
        )
        self.times: list[tuple[Ints, Any, Ints]] = [(self._periods, time, self.changed)]
        self.state = np.full(self._may_begin.shape, ABSENT)
        if machine.carry_over:
            self._add_states(places[machine.rows[0]])
        if self._has_pairs:
            self._add_pairs()
        elif machine.carry_over:
            self._add_ends()
        program.constraints("set_up", self._places, *self._ready(), lower=1, where=machine.runs)

    @property
    def most_time(self) -> float:
        return float(self.machine.time.max(axis=0).sum())

    def link(self, places: Any, quantity: Ints, on: Ints, most: Floats) -> None:
        """A release needs its family. The arguments are by route, and `most` is in the units of `quantity`."""
        program, machine = self._program, self.machine
        places, quantity, on, most = (
            places[machine.route],
            quantity[machine.route],
            on[machine.route],
            most[machine.route],
        )
        size, is_used = np.where((on == ABSENT) & (most < np.inf), most, 1.0), most > 0
        terms = ((-size, each[machine.family]) for _, each in self._ready())
        used = np.where(on == ABSENT, quantity, on)
        is_used &= (on != ABSENT) | (most < np.inf)
        program.constraints("needs_family", places, (1, used), *terms, upper=0, where=is_used)
        if machine.is_short_cut.any():
            self._add_short_cuts(np.where(is_used, on, ABSENT))

    def limit_families(self, loads: Iterable[tuple[Floats, Ints]], room: Floats, unit: float) -> None:
        """The `loads` of a family's members share the `room` that its change leaves. The rows count in that `unit`."""
        program, machine, is_limited = self._program, self.machine, room < np.inf
        room, is_shared = np.where(is_limited, room, 0.0), np.bincount(machine.family, minlength=len(machine.rows)) > 0
        left = (room - machine.least(machine.time)[:, None]).clip(0)
        terms = (-left / unit, self.changed), (-room / unit, self.state[:-1, :-1])
        rows = program.constraints("family_load", self._places, *terms, upper=0, where=is_limited & is_shared[:, None])
        for load, variables in loads:
            program.add_terms(rows[machine.family], load / unit, variables)

    def is_ready(self, values: Floats) -> Bools:
        """Members × periods: where `values` let each be released."""
        shares = sum(np.where(each == ABSENT, 0.0, values[each]) for _, each in self._ready())
        return np.asarray(shares > 0.5)[self.machine.family]

    def places(self, values: Floats) -> Floats:
        """The plan's rows that `values` stand for."""
        is_changed = (self.changed != ABSENT) & (values[self.changed] > 0.5)
        if not self._has_pairs:
            is_last = (self.state[:-1, 1:] != ABSENT) & (values[self.state[:-1, 1:]] > 0.5)
            is_back = (self.state[:-1, :-1] != ABSENT) & (values[self.state[:-1, :-1]] > 0.5)
            ranks = np.where(is_changed, is_back + 2 * is_last, 4).argsort(axis=0, kind="stable").argsort(axis=0)
            return np.asarray(is_changed * (1.0 + ranks))
        taken, steps, family = values[self._pairs] > 0.5, list[tuple[int, int]](), self.machine.initial
        for period in self._periods.tolist():
            own = taken & (self._period == period)
            left, stack, path = list(zip(self._before[own], self._after[own], strict=True)), [family], []
            # The period's first family may be left twice, and the round that comes back to it then goes first.
            while stack:
                if pair := next((pair for pair in left if pair[0] == stack[-1]), None):
                    left.remove(pair)
                    stack.append(pair[1])
                else:
                    path.append(stack.pop())
            steps, family = steps + [(period, after) for after in path[-2::-1]], path[0]
        return places_of(*np.array(steps, dtype=int).reshape(-1, 2).T, is_changed.shape)  # type: ignore[call-arg]

    def start(self, plan: Floats) -> tuple[Ints, Floats]:
        """Variables, some of them `ABSENT`, and their values under `plan`."""
        machine, (period, before, after, begins) = self.machine, self.machine.order(plan)
        state = np.zeros(self.state.shape)
        state[begins, np.arange(len(begins))] = 1.0
        variables, values = [self.changed, self.state], [plan[machine.rows] > 0, state]
        if self._has_pairs:
            origin = np.full(self.changed.shape, NO_FAMILY - 1)
            origin[after, period] = before
            variables, values = [*variables, self._pairs], [*values, origin[self._after, self._period] == self._before]
        return np.concatenate(variables, axis=None), np.concatenate(values, axis=None)

    def _ready(self) -> tuple[tuple[int, Ints], ...]:
        return (1, self.changed), (1, self.state[:-1, :-1])

    def _states(self, is_forced: Bools) -> Bools:
        found = np.zeros((len(is_forced) + 1, len(self._periods) + 1), dtype=bool)
        found[self.machine.initial, 0] = True
        for period in self._periods.tolist():
            found[:, period + 1] = found[:, period] & ~is_forced[:, period].any()
            found[:-1, period + 1] |= self._may_end[:, period]
        return found

    def _add_states(self, names: Any) -> None:
        """Each is named for the period that ends with it."""
        program, is_possible = self._program, self._may_begin[:, 1:]
        self.state[self.machine.initial, 0] = program.variables("first_state", names[:1], lower=1, upper=1)[0]
        self.state[:-1, 1:] = program.variables(
            "ends_in", self._places, upper=1, integer=not self._has_pairs, where=is_possible[:-1]
        )
        self.state[-1, 1:] = program.variables("ends_in_none", names, upper=1, where=is_possible[-1])

    def _add_ends(self) -> None:
        """A period ends with a family that it is changed to, or else has no change and *stays* as it began."""
        program, places, changed, state = self._program, self._places, self.changed, self.state
        stays = program.variables("stays_in", places, where=state[:-1, :-1] != ABSENT)
        program.constraints("stays", places, (1, stays), (-1, state[:-1, :-1]), upper=0, where=stays != ABSENT)
        program.constraints("kept", places, (1, stays), (-1, state[:-1, 1:]), upper=0, where=stays != ABSENT)
        program.constraints("ends", places, (1, state[:-1, 1:]), (-1, stays), (-1 * self._may_end, changed), upper=0)
        program.constraints("one_state", places[0], (1, state[:, 1:]), lower=1, upper=1)
        program.constraints("still_none", places[0], (1, state[-1, 1:]), (-1, state[-1, :-1]), upper=0)
        idle, count = (program.variables(name, places[0]) for name in ("no_change", "changes"))
        program.constraints("idle", places[0], (1, stays), (1, state[-1, 1:]), (-1, idle), lower=0, upper=0)
        program.constraints("counted", places[0], (1, changed), (-1, count), lower=0, upper=0)
        program.constraints("busy", places, (1, changed), (1, idle), upper=1, where=self._is_allowed)
        # To be changed to the family that it began with, it must first be changed to another.
        terms = (2, changed), (1, state[:-1, :-1]), (-1, count)
        program.constraints("comes_back", places, *terms, upper=1, where=self._is_allowed & (stays != ABSENT))
        if self.machine.is_by_pairs:
            self.times.append((self._periods, 1.0, program.variables("further_time", places[0])))

    def _add_pairs(self) -> None:
        program, machine, places, state, count = self._program, self.machine, self._places, self.state, len(self._firm)
        found = [np.nonzero(self._possible_pairs(period)) for period in self._periods.tolist()]
        self._period = period = np.repeat(self._periods, [len(after) for _, after in found])
        before, after = np.concatenate(found, axis=1)
        self._before, self._after = before, after = np.where(before == count, NO_FAMILY, before), after
        names = places[after, period]
        if names.dtype == object:
            origins = np.array([name.rpartition(",")[0] + "," for name in places[:, 0]] + [","], dtype=object)
            names = origins[before] + names
        self._pairs = pairs = program.variables(
            "change", names, upper=1, cost=machine.cost[before, after], integer=True
        )
        self.times.append((period, machine.time[before, after], pairs))
        into = program.constraints("changed", places, (-1, self.changed), lower=0, upper=0, where=self._is_allowed)
        program.add_terms(into[after, period], 1, pairs)
        flow = np.vstack(
            [
                program.constraints(name, names, (1, state[rows, :-1]), (-1, state[rows, 1:]), lower=0, upper=0)
                for name, names, rows in (("sequence", places, slice(-1)), ("from_none", places[:1], slice(-1, None)))
            ]
        )
        program.add_terms(flow[:-1], 1, self.changed)
        program.add_terms(flow[before, period], -1, pairs)
        place = program.variables("place", places, upper=count, where=self._is_allowed)
        terms = (1, place[before, period]), (-1, place[after, period]), (count + 1, pairs)
        is_inner = (before != NO_FAMILY) & self._is_allowed[before, period]
        program.constraints("in_order", names, *terms, (-count - 1, state[before, period]), upper=count, where=is_inner)

    def _possible_pairs(self, period: int) -> Bools:
        """From × to. Two firm changes follow each other, or have others between them."""
        firm, is_allowed = np.append(self._firm[:, period], 0), np.append(self._is_allowed[:, period], False)
        as_first = self._may_begin[:, period, None] & (firm <= 1)
        as_later = is_allowed[:, None] & ((firm[:, None] * firm == 0) | (firm[:, None] + 1 == firm))
        return np.asarray((as_first | as_later) & is_allowed & ~np.eye(len(firm), dtype=bool))

    def _add_short_cuts(self, on: Ints) -> None:
        """One that is changed to and not released is *unused* at the period's end, and so must still be the state."""
        program, machine, places = self._program, self.machine, self._places
        where = machine.is_short_cut[:, None] & ~machine.runs
        unused = program.variables("unused", places, where=where)
        program.constraints("left_unused", places, (1, unused), (-1, self.state[:-1, 1:]), upper=0, where=where)
        rows = program.constraints("stays_unused", places, (1, unused), (-1, self.changed), lower=0, where=where)
        program.add_terms(rows[:, 1:], -1, unused[:, :-1])
        program.add_terms(rows[machine.family], 2, on)
        rows = program.constraints("is_used", places, (1, unused), (-1, self.changed), lower=0, where=where)
        program.add_terms(rows[machine.family], 1, on)
