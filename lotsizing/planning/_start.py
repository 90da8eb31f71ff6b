"""An earlier plan as the start of a search, and as the orders to leave where they are."""

import contextlib
import dataclasses
import itertools
import numbers
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lotsizing._arrays import Floats, Ints
from lotsizing._errors import InfeasibleError, InputError
from lotsizing.ledger import Ledger, changes_of, checked_plan, is_shorter, read_releases
from lotsizing.model import LOST, Model, ModelArrays, label_text
from lotsizing.planning._priced import ledger_of, plan_of
from lotsizing.solver import Budget, as_short_as, calmed
from lotsizing.translate import Translated, costs_of, problem_of


class Start(NamedTuple):
    """Routes × periods of earlier releases, NaN for what is new; their changeovers; and both as a plan, if they fit."""

    releases: Floats
    steps: Ints
    plan: Ledger | None

    def rows(self, arrays: ModelArrays, whole: Translated) -> Floats:
        """As a plan of the `whole` problem, which keeps each release's own limits."""
        if self.plan:
            return plan_of(self.plan, whole)
        routes = whole.problem.routes
        return np.clip(whole.plan(arrays, np.nan_to_num(self.releases), 0.0, self.steps), routes.lower, routes.upper)

    def beats(self, other: Ledger | None, keep: float) -> bool:
        """Whether it is less short than an `other` plan, or as short and within the share to `keep` of its cost."""
        if self.plan is None or other is None:
            return self.plan is not None
        own, theirs = self.plan._unpriced, other._unpriced
        # With more of any kind, the bound of the other plan would not hold for it.
        if any(own[kind] > theirs[kind] + 1e-4 for kind in own):
            return False
        return is_shorter(theirs, own) or self.plan.total_cost <= other.total_cost * (1 + keep) * (1 + 1e-12)


def start_of(model: Model, arrays: ModelArrays, start: Any, keep: object) -> Start | None:
    """Line a plan or a table of releases up with `model`, by name and period."""
    if isinstance(keep, bool) or not (isinstance(keep, numbers.Real) and 0 <= float(keep) < np.inf):
        raise InputError(f"keep is {keep!r:.40}; give a share of the cost, such as 0.02 for 2%")
    if start is None:
        if keep:
            raise InputError("keep leaves the orders of a start in their periods; give a start too")
        return None
    given, lost = (start.releases, start.lost_sales) if isinstance(start, Ledger) else (start, None)
    is_known = np.ones(arrays.firm.shape, dtype=bool)
    if isinstance(given, Mapping):
        is_known &= np.array([route.name in given for route in model._routes])[:, None]
        given = dict.fromkeys(model._names, 0.0) | {name: given[name] for name in _columns(model) if name in given}
    elif isinstance(given, pd.DataFrame) and not given.columns.equals(pd.RangeIndex(len(is_known))):
        given = _lined_up(model, given if lost is None else given.join(lost.add_suffix(f"/{LOST}")))
        is_known, given = given.notna().to_numpy().T[: len(is_known)], given.fillna(0.0)
    if not is_known.any():
        raise InputError("start has no echelon and period in common with the model; name and label them alike")
    releases, losses = read_releases(model, given)
    steps, plan = _steps(model, arrays, start), None
    orders = [None, changes_of(arrays, steps)] if len(steps) else [None]
    for each in itertools.product([None] if losses is None else [None, losses], orders):
        with contextlib.suppress(InfeasibleError):
            other = checked_plan(model, arrays, releases, *each)
            plan = other if Start(releases, steps, other).beats(plan, 0.0) else plan
    return Start(np.where(is_known, releases, np.nan), steps, plan)


def _steps(model: Model, arrays: ModelArrays, start: Any) -> Ints:
    """Rows of machine, period and family: those changes of an earlier plan that the model still has names for."""
    steps = []
    if arrays.machines and isinstance(start, Ledger):
        periods = {label_text(label): at for at, label in enumerate(model._labels)}
        machines = {model._resources[each.resource].name: at for at, each in enumerate(arrays.machines)}
        for name, label, family in start.changeovers[["resource", "period", "after"]].itertuples(index=False):
            names = arrays.machines[machines[name]].names if name in machines else ()
            if family in names and label_text(label) in periods:
                steps.append((machines[name], periods[label_text(label)], names.index(family)))
    return np.array(steps, dtype=int).reshape(-1, 3)


def _columns(model: Model) -> list[str]:
    losing = (echelon.name for echelon in model.echelons if echelon.lost_sales is not None)
    return [*(route.name for route in model._routes), *(f"{name}/{LOST}" for name in losing)]


def _lined_up(model: Model, table: pd.DataFrame) -> pd.DataFrame:
    labels = [label_text(label) for label in model._labels]
    by_position = table.index.equals(pd.RangeIndex(len(labels))) and "0" not in labels
    table = table.set_axis(labels if by_position else list(map(label_text, table.index)))
    if table.index.has_duplicates or table.columns.has_duplicates:
        raise InputError("start has a period or an echelon twice; give each once")
    return table.reindex(index=labels, columns=_columns(model)).set_axis(model.index)


def calmest(best: Ledger, start: Start, keep: float, budget: Budget, cores: int) -> Ledger:
    """The plan with the fewest orders new or gone, of those found that cost at most the share to `keep` more."""
    model, arrays = best.chain, best._arrays
    whole = problem_of(arrays, costs_of(model))
    rows, old = plan_of(best, whole), whole.plan(arrays, start.releases, np.nan, start.steps)
    problem = as_short_as(whole.problem, rows)
    for plan in calmed(problem, whole.curves, rows, old, keep, budget, cores):
        with contextlib.suppress(InfeasibleError):
            found = ledger_of(model, arrays, whole._replace(problem=problem), plan)
            if plan is not rows and found.total_cost <= best.total_cost * (1 + keep):
                return in_place_of(best, found)
        if plan is rows:
            break
    return best


def in_place_of(best: Ledger | None, other: Ledger) -> Ledger:
    """An `other` plan, with what the search for the `best` has learnt."""
    return other if best is None else dataclasses.replace(best, total_cost=other.total_cost, _balance=other._balance)
