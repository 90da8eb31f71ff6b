"""The order in which each machine is changed over: as it is given, what it takes, and the rules that it must keep."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lotsizing._arrays import Bools, Floats, Ints
from lotsizing._errors import InputError
from lotsizing._wording import listing, unknown
from lotsizing.model import NO_FAMILY, Machine, Model, ModelArrays, label_text

_COLUMNS = ("resource", "period", "after")


class Changes(NamedTuple):
    """An entry for each change, machine by machine and in order. Families go by their machine's numbers."""

    machine: Ints
    period: Ints
    before: Ints
    after: Ints
    time: Floats
    cost: Floats

    @property
    def steps(self) -> Ints:
        """The rows that `changes_of` takes."""
        return np.column_stack([self.machine, self.period, self.after])

    def by_resource(self, arrays: ModelArrays, values: Floats) -> Floats:
        """Resources × periods: the sums of `values`, of which there is one for each change."""
        sums, resource = np.zeros(arrays.resource_capacity.shape), [each.resource for each in arrays.machines]
        np.add.at(sums, (np.array(resource, dtype=int)[self.machine], self.period), values)
        return sums


_NONE = np.zeros(0, dtype=int)
NO_CHANGES = Changes(_NONE, _NONE, _NONE, _NONE, np.zeros(0), np.zeros(0))


def changes_of(arrays: ModelArrays, steps: Any) -> Changes:
    """From rows of machine, period and the family changed to. Those of one machine and period are in order."""
    steps = np.array(steps, dtype=int).reshape(-1, 3)
    machine, period, after = steps[np.lexsort((steps[:, 1], steps[:, 0]))].T
    before, time, cost = np.full(len(after), NO_FAMILY), np.zeros(len(after)), np.zeros(len(after))
    for number, each in enumerate(arrays.machines):
        own = machine == number
        goes_on = np.diff(period[own], prepend=-1) == 0
        before[own] = np.where(each.carry_over | goes_on, np.append(each.initial, after[own])[:-1], NO_FAMILY)
        time[own], cost[own] = each.time[before[own], after[own]], each.cost[before[own], after[own]]
    return Changes(machine, period, before, after, time, cost)


def read_changes(model: Model, arrays: ModelArrays, table: Any) -> Changes:
    """From a table like `Plan.changeovers`, or a list of its rows. The rest follows from their order."""
    with suppress(ValueError, TypeError):
        table = pd.DataFrame(table) if isinstance(table, list | tuple | dict) else table
    if not isinstance(table, pd.DataFrame) or not (table.empty or set(_COLUMNS) <= set(table.columns)):
        raise InputError(f"changeovers must be a table with the columns {listing(_COLUMNS)}, like plan.changeovers")
    machines = {model._resources[each.resource].name: number for number, each in enumerate(arrays.machines)}
    periods, steps = {label_text(label): at for at, label in enumerate(model._labels)}, []
    for row, (name, label, family) in enumerate(table.reindex(columns=_COLUMNS).itertuples(index=False), 1):
        if not isinstance(name, str) or name not in machines:
            raise InputError(f"changeovers, row {row}: {unknown('resource with changeovers', name, machines)}")
        if label_text(label) not in periods:
            raise InputError(f"changeovers, row {row}: {unknown('period', label_text(label), periods)}")
        if family not in (names := arrays.machines[machines[name]].names):
            raise InputError(f"changeovers, row {row}: on {name} {unknown('family', family, names)}")
        steps.append((machines[name], periods[label_text(label)], names.index(family)))
    return changes_of(arrays, steps)


def by_period(machine: Machine, number: int, changes: Changes, periods: int) -> Iterator[tuple[int, list[int]]]:
    """For each period of the machine with that `number`: the family that it begins with, and those changed to."""
    own, family = changes.machine == number, machine.initial
    for some in np.split(changes.after[own], np.searchsorted(changes.period[own], np.arange(1, periods))):
        yield family, some.tolist()
        family = some[-1] if len(some) and machine.carry_over else family


def time_to_fit_in(machine: Machine, number: int, changes: Changes, running: Bools, spare: Floats) -> Floats:
    """Families × periods: the least time that it would take more to visit each too, with the order left as it is.

    At the end of a period the machine has to get back on its way, in the `spare` time of the next or else at once.
    """
    time, orders = machine.time, list(by_period(machine, number, changes, len(spare)))
    times = np.zeros(running.shape)
    for period, (first, later) in enumerate(orders):
        path, back = [first, *later], np.zeros(len(running))
        if machine.carry_over and period + 1 < len(orders):
            last, ahead = orders[period + 1]
            if last != NO_FAMILY and (running[last, period + 1] or not ahead):
                back = time[:-1, last] * running[last, period + 1 :].any()
            elif ahead:
                back = time[:-1, ahead[0]] - time[last, ahead[0]]
            back = np.where(back > spare[period + 1], back, 0.0)
        detours = [time[before] + time[:-1, after] - time[before, after] for before, after in pairwise(path)]
        times[:, period] = np.min([time[path[-1]] + back, *detours], axis=0).clip(0.0)
        times[[family for family in path if family != NO_FAMILY], period] = 0.0
    return times


def misorders(model: Model, arrays: ModelArrays, releases: Floats, changes: Changes) -> Iterator[tuple[int, int, str]]:
    """Each breach: its period, its resource, and in words."""
    for number, machine in enumerate(arrays.machines):
        name, names, unused = model._resources[machine.resource].name, machine.names, NO_FAMILY
        running = machine.running(releases).T
        for period, (first, later) in enumerate(by_period(machine, number, changes, len(running))):
            faults = []
            for at, (before, after) in enumerate(zip([first, *later], later, strict=False)):
                if after == before or after in later[:at]:
                    already = "is set up for it" if after == before else "was changed to it in that period"
                    faults.append(f"{name} is changed to {names[after]}, but already {already}; leave that change out")
                if before != NO_FAMILY and before == unused and not running[period, before]:
                    faults.append(
                        f"{name} is changed from {names[before]} to {names[after]}, but {names[before]} is a short cut "
                        "and has not run; release some of it, or change directly"
                    )
                unused = after if machine.is_short_cut[after] else NO_FAMILY
            unused = NO_FAMILY if running[period, unused] else unused
            for family in sorted(set(np.flatnonzero(running[period]).tolist()) - {first, *later}):
                routes = machine.route[(machine.family == family) & (releases[machine.route, period] > 0)]
                faults.append(
                    f"the schedule releases {model._routes[routes[0]].name}, but {name} is not set up for "
                    f"{names[family]}; add a change to it, or release it in another period"
                )
            yield from ((period, machine.resource, words) for words in faults)
