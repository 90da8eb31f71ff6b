"""An MRP run: level by level, net, size the lots, offset by the lead time, and pass the releases on as requirements."""

import contextlib
import dataclasses
import math
import time

from lotsizing._arrays import Floats
from lotsizing._errors import InfeasibleError
from lotsizing.ledger import Ledger, checked_plan, is_shorter
from lotsizing.model import Model, ModelArrays
from lotsizing.planning._rules._levelling import levelled
from lotsizing.planning._rules._orders import Policy, plan_echelon
from lotsizing.planning._rules._sheet import Sheet
from lotsizing.planning._rules._sizing import RULES
from lotsizing.solver import Budget, cut_to_fit
from lotsizing.translate import costs_of, problem_of, rounded

LEVELLED = ", levelled"
"""Ends the method of a plan that had to be levelled."""


def run_mrp(model: Model, arrays: ModelArrays, rule: str) -> Ledger:
    """The plan of one of `RULES`; see `lotsizing.apply_rule`."""
    start, strict = time.perf_counter(), arrays._replace(allow_shortages=False)
    sheet, method = Sheet(model, strict), rule
    for echelon in sheet.customers_first:
        plan_echelon(sheet, echelon, Policy(RULES[rule]))
    sheet.meet_minimums()
    unlevelled = sheet.releases.copy()
    try:
        plan = checked_plan(model, strict, sheet.releases, sheet.lost)
    except InfeasibleError as error:
        try:
            plan, method = _levelled(sheet, rule, error), rule + LEVELLED
        except InfeasibleError:
            if not arrays.allow_shortages:
                raise
            plan, other = (_cut(model, arrays, each) for each in (unlevelled, sheet.releases))
            plan, method = (other, rule + LEVELLED) if is_shorter(plan._unpriced, other._unpriced) else (plan, rule)
    return dataclasses.replace(plan, method=method, seconds=time.perf_counter() - start)


def _levelled(sheet: Sheet, rule: str, error: InfeasibleError) -> Ledger:
    for releases, lost in levelled(sheet, RULES[rule]):
        with contextlib.suppress(InfeasibleError):
            return checked_plan(sheet.model, sheet.arrays, releases, lost)
    error.args = (f"{error} Levelling found no schedule that keeps every limit.",)
    raise error


def _cut(model: Model, arrays: ModelArrays, releases: Floats) -> Ledger:
    """A schedule as it would be carried out: each release waits for its parts and hours."""
    with contextlib.suppress(InfeasibleError):
        return checked_plan(model, arrays, releases)
    whole = problem_of(arrays, costs_of(model))
    plan = cut_to_fit(whole.problem, whole.plan(arrays, releases), Budget(math.inf, 0.0))
    return checked_plan(model, arrays, whole.releases(arrays, rounded(whole.problem, arrays, plan))[0])
