"""Calls of the kernels that most networks need, on a tiny problem, in two shares."""

import math

import numpy as np

from lotsizing.solver._kernels import Rehearsals
from lotsizing.solver._network._best import Best
from lotsizing.solver._network._bound import bound_by_commodities
from lotsizing.solver._network._campaigns import follow_paths
from lotsizing.solver._network._costs import Costs, Terms
from lotsizing.solver._network._families import with_machines
from lotsizing.solver._network._items import deepen_tree
from lotsizing.solver._network._machines import NO_FAMILY, Machine
from lotsizing.solver._network._plans import Annealer
from lotsizing.solver._network._problem import Inputs, Problem, Resources, Routes, Stores, Uses
from lotsizing.solver._task import Budget


def _tiny() -> Best:
    """One echelon and two periods."""
    first, one, none = np.arange(2), np.zeros(1, dtype=np.int64), np.zeros(0, dtype=np.int64)
    zeros, free = np.zeros((1, 2)), Costs.of([Terms()], 2)
    problem = Problem(
        Stores(first, one, zeros, zeros + 1, zeros, zeros + np.inf, free, free, zeros, zeros, zeros),
        Routes(one, one, zeros, zeros + np.inf, zeros, np.zeros(1), free._replace(fixed=zeros + 1), zeros),
        Inputs(0 * first, none, np.zeros(0)),
        Uses(0 * first, none, zeros[none], zeros[none]),
        Resources(zeros[none], zeros[none], free.take(none)),
    )
    return Best(problem, Budget(math.inf, 0.0))


def _anneal() -> None:
    best = _tiny()
    annealer = Annealer(best, np.random.default_rng(0))
    annealer.start_from_plan(np.ones((1, 2)))
    list(annealer.cooling(1e-6, 0.0, 0.0))


def _start_and_climb() -> None:
    best, random = _tiny(), np.random.default_rng(0)
    list(bound_by_commodities(best, random))
    annealer = Annealer(best, random)
    annealer.cut(annealer.start_from_pattern())


def rehearse_the_rest() -> None:
    """The kernels that only some networks need."""
    machine = Resources(np.full((1, 2), 2.0), np.zeros((1, 2)), Costs.of([Terms()], 2))
    uses = Uses(np.arange(2), np.zeros(1, dtype=np.int64), np.zeros((1, 2)), np.ones((1, 2)))
    best = _tiny()
    best = Best(best.problem._replace(uses=uses, resources=machine), best.budget)
    next(deepen_tree(best, np.random.default_rng(0)))
    one, table, runs = np.zeros(1, dtype=np.int64), np.zeros((2, 1)), np.zeros((1, 2), dtype=bool)
    routes = best.problem.routes._replace(multiple=np.full(1, 2.0), upper=np.full((1, 2), 2.0))
    line = Machine(0, one + 1, table, table, True, NO_FAMILY, one, one, one > 0, runs)
    best = Best(with_machines(best.problem._replace(routes=routes), [line]), best.budget)
    Annealer(best, np.random.default_rng(0)).start_from_pattern()
    next(follow_paths(best, np.random.default_rng(0)))


REHEARSALS = Rehearsals(here=_anneal, there=_start_and_climb)
