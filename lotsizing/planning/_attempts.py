"""Tries at a plan that may fail, and the table that sets them side by side."""

import math
from collections.abc import Callable, Collection
from typing import NamedTuple

import numpy as np
import pandas as pd

from lotsizing._errors import InfeasibleError, NoPlanError
from lotsizing.ledger import IN_TURN, SHORT, Ledger, in_words, serves_less, unpriced_of
from lotsizing.model import arrays_of
from lotsizing.solver import FINEST_GAP, METHODS


class Attempt(NamedTuple):
    """A plan, or the reason why there is none."""

    status: str
    plan: Ledger | None = None
    reason: str = ""


def attempt(find: Callable[[], Ledger]) -> Attempt:
    """What comes of calling `find`. Errors in the input are not caught."""
    try:
        return found(find())
    except InfeasibleError as error:
        return Attempt("infeasible", reason=str(error))
    except NoPlanError as error:
        return Attempt("no plan", reason=str(error))


def found(plan: Ledger) -> Attempt:
    """A plan as an attempt, which says so if its search was cut short."""
    stopped = plan.status != "optimal" and plan.method in METHODS
    better = "less short" if plan.chain.allow_shortages and plan.gap <= 1e-6 else f"up to {plan.gap:.3%} cheaper"
    reasons = [f"the search stopped early; a plan may be {better}"] * stopped
    short = in_words(unpriced_of(arrays_of(plan.chain), plan._balance)) if plan.chain.allow_shortages else ""
    return Attempt(plan.status, plan, "; ".join([f"it is short: {short}"] * bool(short) + reasons))


def table_of(attempts: Collection[Attempt], index: pd.Index) -> pd.DataFrame:
    """A row an attempt: status, total_cost, orders, the kinds of shortage where those are allowed, and reason."""
    plans = [each.plan for each in attempts]
    columns = {
        "status": [each.status for each in attempts],
        "total_cost": np.array([plan.total_cost if plan else math.nan for plan in plans]),
        "orders": pd.array([np.count_nonzero(plan._releases) if plan else None for plan in plans], dtype="Int64"),
    }
    if any(plan and plan.chain.allow_shortages for plan in plans):
        none = dict.fromkeys(IN_TURN, math.nan)
        totals = [unpriced_of(arrays_of(plan.chain), plan._balance) if plan else none for plan in plans]
        columns |= {
            column: np.array([each[kind] for each in totals]) for kind, column in zip(IN_TURN, SHORT, strict=True)
        }
    return pd.DataFrame(columns | {"reason": [each.reason for each in attempts]}, index=index)


def add_saving(table: pd.DataFrame, other: Ledger | None, *, by_row: bool) -> None:
    """Put saving and saving_percent after the total cost: what is saved `by_row`, or else by the `other` plan.

    Nothing is saved by serving less.
    """
    cost = other.total_cost if other else math.nan
    before, after = (cost, table["total_cost"]) if by_row else (table["total_cost"], cost)
    saving = pd.Series(before - after, index=table.index)
    # Equal costs that were added up in another order differ by float noise.
    saving = saving.mask(saving.abs() <= FINEST_GAP * before, 0.0).round(9)
    if other and SHORT[0] in table:
        own, rows = other._unpriced, [dict(zip(IN_TURN, row, strict=True)) for row in table[SHORT].to_numpy()]
        pairs = zip(rows, table["total_cost"] < cost, strict=True)
        is_unfair = [serves_less(row, own) if cheaper else serves_less(own, row) for row, cheaper in pairs]
        saving = saving.mask(np.array(is_unfair, dtype=bool) & (saving != 0))
    table.insert(2, "saving", saving)
    table.insert(3, "saving_percent", (100 * saving / before).mask(saving == 0, 0.0).round(2))
