"""What each resource with changeovers does, one step after another."""

from collections import defaultdict
from collections.abc import Container, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from lotsizing.ledger._ledger import Ledger
from lotsizing.ledger._sequence import by_period
from lotsizing.ledger._tables import tidy


class Step(NamedTuple):
    """A change to a family, which has no `echelon`, or a release of one of its members. Periods count from 0."""

    resource: str
    period: int
    family: str
    echelon: str | None
    quantity: float
    time: float


def steps_of(plan: Ledger, periods: Container[int] | None = None) -> Iterator[Step]:
    """Resource by resource and in order, in some `periods` or all. A family's members run in the model's order."""
    arrays, routes = plan._arrays, plan._tables.routes
    for number, machine in enumerate(arrays.machines):
        name, own = plan.chain._resources[machine.resource].name, arrays.uses.resource == machine.resource
        released = plan._releases[machine.route]
        times = arrays.uses.setup[own] + arrays.uses.unit[own] * released
        for period, (first, later) in enumerate(by_period(machine, number, plan._balance.changes, released.shape[1])):
            if periods is not None and period not in periods:
                continue
            members = defaultdict[int, list[tuple[str, float, float]]](list)
            for at in np.flatnonzero(released[:, period]).tolist():
                run = routes[machine.route[at]].name, released[at, period], times[at, period]
                members[machine.family[at]].append(run)
            # A short cut that is come back to and left again has to run in between.
            if not (first in later[:-1] and machine.is_short_cut[first]):
                yield from (Step(name, period, machine.names[first], *run) for run in members.pop(first, ()))
            for before, after in zip([first, *later], later, strict=False):
                yield Step(name, period, machine.names[after], None, np.nan, machine.time[before, after])
                yield from (Step(name, period, machine.names[after], *run) for run in members.pop(after, ()))


def running_order(plan: Ledger, periods: Container[int] | None = None) -> pd.DataFrame:
    """A row for each of `steps_of`, with its action and with its start, as the load of its period before it."""
    steps = pd.DataFrame(steps_of(plan, periods), columns=list(Step._fields))
    steps = steps.astype({"period": int, "quantity": float, "time": float})
    ends = steps.groupby(["resource", "period"])["time"].cumsum()
    steps.insert(2, "action", np.where(steps["echelon"].isna(), "change to", "run"))
    steps.insert(6, "start", (ends - steps["time"]).round(9).abs())
    return steps.assign(period=plan.chain.index[steps["period"]], time=tidy(steps["time"].to_numpy()))


def first_busy(plan: Ledger) -> int:
    """The first period with a release or a changeover, or else the very first."""
    is_busy = np.asarray(plan._releases.any(axis=0))
    is_busy[plan._balance.changes.period] = True
    return int(np.argmax(is_busy))
