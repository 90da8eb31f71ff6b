"""The ways in which a network's plans and bounds are looked for."""

import math
from functools import partial

from lotsizing._arrays import Floats
from lotsizing.solver._kernels import compiler
from lotsizing.solver._network._best import Best
from lotsizing.solver._network._bound import bound_by_commodities, bound_by_lines
from lotsizing.solver._network._campaigns import follow_paths
from lotsizing.solver._network._items import deepen_tree, reopen_setups
from lotsizing.solver._network._lane import Way
from lotsizing.solver._network._plans import (
    cool_afresh,
    cool_start,
    first_plan,
    flip_setups,
    mend_hints,
    reheat,
    solve_windows,
)
from lotsizing.solver._network._programs import (
    linear_prices,
    prove,
    solve_plainly,
    solve_tightly,
)
from lotsizing.solver._network._rehearsals import REHEARSALS
from lotsizing.solver._network._scheduler import Scheduler

WAYS = (
    Way(deepen_tree, trust=(2.0, 0)),
    Way(bound_by_commodities, trust=(0.06, 0)),
    Way(cool_afresh, trust=(0.04, 0.3)),
    Way(bound_by_lines, trust=(0.3, 0)),
    Way(solve_plainly, trust=(0.5, 0)),
    Way(solve_tightly, trust=(0.6, 0)),
    Way(reopen_setups, trust=(0.1, 2.0)),
    Way(mend_hints, trust=(0, 0.3)),
    Way(reheat, trust=(0.03, 0.2)),
    Way(solve_windows, trust=(0.01, 0.1)),
    Way(follow_paths, trust=(3.0, 0)),
    Way(flip_setups, trust=(0.15, 0.1)),
)
"""The first lane mostly bounds, and the second plans. Each way says for itself whether it suits a problem."""

SMALL = 130
"""Releases. HiGHS gets the first try at a problem up to this size, which it mostly proves before kernels would load."""
_FIRST_WORK = 0.6
"""The work in that try."""
_NEARLY_FIRST = 30
"""A problem of this many times the releases that are worth compiling for still gets its first plans uncompiled."""
_MOST_PRICED = 3000
"""Releases. Up to this size, a linear program gives the prices of a problem that HiGHS has solved."""


def expect_first_plans(best: Best) -> None:
    compiler.expect(best.problem.size // _NEARLY_FIRST, best.budget.clock, REHEARSALS)


def search(best: Best, method: str, cores: int, start: Floats | None = None) -> None:
    """Improve `best` until it is done, first of all from any `start`."""
    size = best.problem.size
    if best.bound == math.inf:
        return
    by_highs = method == "milp" or not compiler.can_run(size, best.budget.clock)
    expect_first_plans(best)
    first_plan(best)
    best.report()
    if size <= SMALL or by_highs or best.done:
        if not best.done:
            prove(best, math.inf if by_highs else _FIRST_WORK)
        if best.plan is not None and best.prices.size and size <= _MOST_PRICED and (best.done or by_highs):
            best.prices = linear_prices(best, best.budget)
        if best.done or by_highs:
            return
    prepare = partial(compiler.expect, max(size, SMALL), best.budget.clock, REHEARSALS)
    prepare()
    if start is not None:
        cool_start(best, start)
    Scheduler(best, WAYS, prepare).run(cores)
