"""An MRP run: level by level, net, size the lots, offset by the lead time, and pass the releases on as requirements."""

import contextlib
import dataclasses
import math
import time

from lotsizing._arrays import Floats
from lotsizing._errors import InfeasibleError
from lotsizing.ledger import Ledger, balance_of, changes_of, checked_plan, is_shorter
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
        plan = _checked(sheet, strict, sheet.releases, sheet.lost)
    except InfeasibleError as error:
        try:
            plan, method = _levelled(sheet, rule, error), rule + LEVELLED
        except InfeasibleError:
            if not arrays.allow_shortages:
                raise
            plan, other = (_cut(sheet, arrays, each) for each in (unlevelled, sheet.releases))
            plan, method = (other, rule + LEVELLED) if is_shorter(plan._unpriced, other._unpriced) else (plan, rule)
    return dataclasses.replace(plan, method=method, seconds=time.perf_counter() - start)


def _levelled(sheet: Sheet, rule: str, error: InfeasibleError) -> Ledger:
    for releases, lost in levelled(sheet, RULES[rule]):
        with contextlib.suppress(InfeasibleError):
            return _checked(sheet, sheet.arrays, releases, lost)
    error.args = (f"{error} Levelling found no schedule that keeps every limit.",)
    raise error


def _checked(sheet: Sheet, arrays: ModelArrays, releases: Floats, lost: Floats | None = None) -> Ledger:
    """In a good order of changeovers; or, if none is found that fits, in that of the wheels."""
    if arrays.machines and (balance_of(arrays, releases, lost).loads > 1.001 * arrays.resource_capacity).any():
        # No order fits, and looking for a good one takes longer than the rule.
        return checked_plan(sheet.model, arrays, releases, lost, sheet.changes(releases))
    try:
        return checked_plan(sheet.model, arrays, releases, lost)
    except InfeasibleError as error:
        if error.resource and arrays.machines:
            with contextlib.suppress(InfeasibleError):
                return checked_plan(sheet.model, arrays, releases, lost, sheet.changes(releases))
        raise


def _cut(sheet: Sheet, arrays: ModelArrays, wished: Floats) -> Ledger:
    """A schedule as it would be carried out: each release waits for its parts and hours."""
    with contextlib.suppress(InfeasibleError):
        return _checked(sheet, arrays, wished)
    whole, changes = problem_of(arrays, costs_of(sheet.model)), sheet.changes(wished)
    plan = cut_to_fit(whole.problem, whole.plan(arrays, wished, 0.0, changes.steps), Budget(math.inf, 0.0))
    releases = whole.releases(arrays, rounded(whole.problem, arrays, plan))[0]
    return checked_plan(sheet.model, arrays, releases, None, changes_of(arrays, whole.steps(plan)))
