"""A plan in which goods only move, with each release a whole count of the data's last decimal."""

import math

import numpy as np

from lotsizing._arrays import Floats
from lotsizing.solver._highs import Highs
from lotsizing.solver._network._costs import owners
from lotsizing.solver._network._problem import Problem, shifted, stock_of
from lotsizing.solver._program import ABSENT, Program
from lotsizing.solver._task import Budget

_NOISE = 1e-3
"""Counts."""


def in_whole_counts(problem: Problem, plan: Floats, decimals: int) -> Floats:
    """Annealing may leave a lot at any size, and rounding each by itself could then leave a supplier short.

    So each release and each stock is rounded down, and a linear program says which to round up instead. That is a flow
    problem with whole limits, and so its cheapest vertex is whole.
    """
    (stores, routes, inputs, *_), scale = problem, 10.0**decimals
    if np.abs(plan - plan.round(decimals)).max() * scale < _NOISE:
        return plan.round(decimals) + 0.0
    stock = stock_of(problem, plan) * scale
    released, stored, program = np.floor(plan * scale + _NOISE), np.floor(stock + _NOISE), Program()
    holding = np.where(stock < 0, -stores.backlog_costs.least_slope, stores.costs.least_slope)
    more, kept = (
        program.variables(name, np.zeros(left.shape), upper=1, cost=cost, where=left > _NOISE)
        for name, left, cost in (
            ("released", plan * scale - released, routes.costs.least_slope),
            ("stored", stock - stored, holding),
        )
    )
    lacking = np.diff(np.rint(stored - stock_of(problem, released / scale) * scale), axis=1, prepend=0.0)
    balance = program.constraints("balance", lacking, (-1, kept), lower=lacking, upper=lacking)
    program.add_terms(balance[:, 1:], 1, kept[:, :-1])
    program.add_terms(balance[routes.target], 1, shifted(more, routes.lead, ABSENT))
    program.add_terms(balance[inputs.echelon], -1, more[owners(inputs.first)])
    values = Highs(program, relaxed=True).run(Budget(math.inf, 0.0), solver="simplex").values
    if values is None:
        return plan.round(decimals) + 0.0
    return np.asarray((released + np.where(more == ABSENT, 0.0, np.rint(values[more]))) / scale)
