"""Cuts that make a program pay for its setups (Barany, Van Roy and Wolsey 1984), also where demand may wait.

Let d be an echelon's net needs, and *ahead* what it has brought beyond them. What is needed from period k to l has
come before k, or comes with a setup in between, or is *excused*:

    ahead[k-1] + Σ ((d[u] + ... + d[l]) * setup[u] + excused[u]) ≥ d[k] + ... + d[l], summed over u from k to l.

A route may count with its release in place of its setup. There are two kinds of needs. Those that every plan must meet
excuse nothing. Those of an MRP run that serves all demand on time, each echelon by its first route, excuse whatever
goes into demand that is late or lost, or that another route serves.

A route on a machine may also count with the changes to its family, and for the first period with the family's share
of the state. A family that runs on then pays for the whole run of periods once, and not for each a fraction.
"""

from typing import NamedTuple

import numpy as np

from lotsizing._arrays import Bools, Floats, Ints
from lotsizing.solver._network._costs import owners
from lotsizing.solver._network._needs import Needs, cycles
from lotsizing.solver._network._problem import Problem, levels, shifted
from lotsizing.solver._program import ABSENT, Program

_LONGEST = 14
"""Periods in a cut."""


class Goods(NamedTuple):
    """A program's variables, by the period of release or of stock; and the quantity that 1 is at each echelon.

    Where an echelon has a target, `stock` and `owed` are what it has above and below that.
    """

    released: Ints
    on: Ints
    stock: Ints
    owed: Ints
    unit: Floats


class Switches(NamedTuple):
    """Routes × periods of release: a route that is `counted` releases only after its `begins` or a later `changed`."""

    counted: Bools
    changed: Ints
    begins: Ints


class _Kind(NamedTuple):
    """Echelons × periods: the needs before each period and after the last, and their variables."""

    so_far: Floats
    ahead: Ints
    excused: Ints


class Covers:
    """Adds the cuts to a `program`, with the variables that they need.

    Parameters
    ----------
    switches
        Those of the routes on machines.
    only
        For each block of `rows`, which to add. By default all.
    """

    def __init__(
        self,
        program: Program,
        problem: Problem,
        needs: Needs,
        goods: Goods,
        switches: Switches,
        only: list[Bools] | None,
    ) -> None:
        self._only, self.rows, self._switches = only, list[Ints](), switches
        self._program, self._problem, self._goods, routes = program, problem, goods, problem.routes
        self._places = np.arange(needs.arrived.size).reshape(needs.arrived.shape)
        self._quantity, self._on = (shifted(each, routes.lead, ABSENT) for each in (goods.released, goods.on))
        self._is_open = shifted(routes.upper, routes.lead) > 0
        self._may_close = self._is_open & (shifted(routes.lower, routes.lead) == 0)
        self._is_free = self._may_close & (self._on != ABSENT)
        self._undecided, self._switching = np.zeros((2, *needs.arrived.shape), dtype=bool)
        np.logical_or.at(self._undecided, routes.target, self._is_free)
        np.logical_or.at(self._switching, routes.target, self._may_close & switches.counted[:, None])
        self._longest, on_time = cycles(problem, needs)[:, None] * 1.5 + 2, _on_time(problem)
        self._add(self._binding(needs.arrived))
        if (is_soft := (on_time > needs.arrived + 1e-6 * goods.unit).any(axis=1, keepdims=True)).any():
            kind = self._excusable(on_time)
            self._add(kind._replace(so_far=kind.so_far * is_soft))

    def _add(self, kind: _Kind) -> None:
        self._add_rows(kind, self._undecided, np.zeros((len(self._on), 1), dtype=bool))
        if self._switching.any():
            self._add_rows(kind, self._switching, self._switches.counted[:, None])

    def _add_rows(self, kind: _Kind, undecided: Bools, by_family: Bools) -> None:
        program, so_far, periods, (target, lead, *_) = (
            self._program,
            kind.so_far,
            self._problem.periods,
            self._problem.routes,
        )
        before = np.pad(kind.ahead, ((0, 0), (1, 0)), constant_values=ABSENT)
        counted = np.where(by_family & self._may_close, ABSENT, np.where(self._is_free, self._on, self._quantity))
        changed = np.where(by_family, shifted(self._switches.changed, lead, ABSENT), ABSENT)
        begins = np.take_along_axis(self._switches.begins, (np.arange(periods) - lead[:, None]).clip(0), axis=1)
        for span in range(min(periods, _LONGEST)):
            count, last = periods - span, so_far[:, span + 1 :]
            where = undecided[:, :count] & (last > so_far[:, span:-1]) & (span < self._longest)
            where &= True if self._only is None else self._only[len(self.rows)]
            needed = last - so_far[:, :count]
            rows = program.constraints(
                "cover", self._places[:, :count], (1, before[:, :count]), lower=needed, where=where
            )
            self.rows.append(rows)
            for at in (slice(late, late + count) for late in range(span + 1)):
                rest = np.where(self._is_free[:, at], (last - so_far[:, at])[target], self._is_open[:, at])
                program.add_terms(rows[target], rest, counted[:, at])
                program.add_terms(rows, 1, kind.excused[:, at])
                if by_family.any():
                    program.add_terms(rows[target], (last - so_far[:, at])[target], changed[:, at])
            if by_family.any():
                program.add_terms(rows[target], needed[target] * by_family, begins[:, :count])

    def _binding(self, arrived: Floats) -> _Kind:
        program, so_far = self._program, np.pad(arrived / self._goods.unit, ((0, 0), (1, 0)))
        wanted, step = (
            (self._undecided | self._switching).any(axis=1, keepdims=True) & (arrived[:, -1:] > 0),
            np.diff(so_far, axis=1),
        )
        ahead = program.variables("ahead", self._places, where=wanted)
        kept = program.constraints("ahead", self._places, (-1, ahead), lower=step, upper=step, where=wanted)
        program.add_terms(kept[:, 1:], 1, ahead[:, :-1])
        program.add_terms(kept[self._problem.routes.target], 1, self._quantity)
        return _Kind(so_far, ahead, np.full(ahead.shape, ABSENT))

    def _excusable(self, on_time: Floats) -> _Kind:
        """Where there is a need, what is ahead is the echelon's spare stock and what has gone into its customers'.

        Elsewhere it grows by what arrives, and what is excused is carried on to the next need.
        """
        program, places, (stores, routes, inputs, *_), goods = self._program, self._places, self._problem, self._goods
        so_far, used = np.pad(on_time / goods.unit, ((0, 0), (1, 0))), on_time[:, -1:] > 0
        is_due, spare = np.diff(so_far, axis=1) > 0, stores.least.clip(0) * (stores.target == 0) / goods.unit
        ahead, excused = (program.variables(name, places, where=used) for name in ("early", "excused"))
        held = program.constraints(
            "early", places, (-1, ahead), (is_due, goods.stock), lower=spare * is_due, upper=spare * is_due, where=used
        )
        program.add_terms(held[:, 1:], ~is_due[:, 1:], ahead[:, :-1])
        program.add_terms(held[routes.target], ~is_due[routes.target], self._quantity)
        late = program.constraints("excused", places, (-1, excused), (is_due, goods.owed), lower=0, upper=0, where=used)
        program.add_terms(late[:, 1:], ~is_due[:, :-1], excused[:, :-1])
        excused = np.where(is_due, excused, ABSENT)

        user = owners(inputs.first)
        entry = np.flatnonzero(user == stores.first[routes.target[user]])
        part, customer, lead = inputs.echelon[entry], routes.target[user[entry]], routes.lead[user[entry]]
        ratio = inputs.ratio[entry, None] * goods.unit[customer] / goods.unit[part]
        arrival = np.minimum(np.arange(on_time.shape[1]) + lead[:, None], on_time.shape[1] - 1)
        program.add_terms(held[part], ratio * is_due[part], np.take_along_axis(ahead[customer], arrival, axis=1))
        # By the period of release for which each arrival is too late, the earliest ones all in the first.
        rows = np.take_along_axis(late[part], (np.arange(on_time.shape[1]) - lead[:, None]).clip(0), axis=1)
        program.add_terms(rows, ratio, excused[customer])
        for other in range(1, np.diff(stores.first).max()):
            route = stores.first[customer] + other
            exists = route < stores.first[customer + 1]
            program.add_terms(rows[exists], ratio[exists], self._quantity[route[exists]])
        return _Kind(so_far, ahead, excused)


def _on_time(problem: Problem) -> Floats:
    """Echelons × periods: what has arrived by then in an MRP run without lead time limits or lot rules."""
    stores, routes, inputs, *_ = problem
    needed, user = (stores.demand - stores.supply).cumsum(axis=1) + stores.kept, owners(inputs.first)
    for echelons, _, taken in reversed(list(levels(problem))):
        needed[echelons] = np.maximum.accumulate(needed[echelons].clip(0, 1e100), axis=1)
        target = routes.target[user[taken]]
        arrival = np.minimum(np.arange(problem.periods) + routes.lead[user[taken], None], problem.periods - 1)
        ratio = inputs.ratio[taken] * (user[taken] == stores.first[target])
        np.add.at(needed, inputs.echelon[taken], ratio[:, None] * np.take_along_axis(needed[target], arrival, axis=1))
    return np.asarray(needed)
