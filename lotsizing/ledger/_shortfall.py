"""By how much a plan falls short, kind by kind."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from lotsizing._arrays import Bools, Floats
from lotsizing._wording import amount
from lotsizing.ledger._stock import Balance, below_target
from lotsizing.model import ModelArrays

KINDS = LATE, LOST, BELOW, OVER, CUT = "late", "lost", "below safety", "over capacity", "firm cut"
IN_TURN = CUT, OVER, LATE, BELOW
"""The order in which the shortages without a price are made least."""
SHORT = [kind.replace(" ", "_") for kind in IN_TURN]
"""Their columns, in a table with a row for each plan."""


def shortfall_of(arrays: ModelArrays, balance: Balance) -> dict[str, Floats]:
    """Echelons × periods of each kind."""
    over, cut = balance.held - arrays.storage_capacity, np.zeros(balance.stock.shape)
    np.add.at(cut, arrays.target, cut_from_firm(arrays, balance))
    over = np.where(over > balance.stock_slack, over, 0.0).round(balance.decimals)
    return {LATE: balance.owed, LOST: balance.lost, BELOW: below_target(arrays, balance), OVER: over, CUT: cut}


def cut_from_firm(arrays: ModelArrays, balance: Balance) -> Floats:
    """Routes × periods."""
    cut = arrays.firm - balance.releases
    return np.where(cut > balance.slack, cut, 0.0).round(balance.decimals)


def may_owe(arrays: ModelArrays) -> Bools:
    """Echelons × periods: where lateness has a price."""
    has_price = np.repeat(arrays.has_backlog[:, None], arrays.demand.shape[1], 1)
    has_price[:, -1] = arrays.may_end_owing
    return has_price


def unpriced_of(arrays: ModelArrays, balance: Balance) -> dict[str, float]:
    """The totals that only `allow_shortages` allows, `IN_TURN`."""
    short = shortfall_of(arrays, balance)
    short |= {LATE: short[LATE] * ~may_owe(arrays), BELOW: short[BELOW] * (arrays.least_stock > 0)}
    return {kind: round(float(short[kind].sum()), 6) for kind in IN_TURN}


def is_shorter(one: Mapping[str, float], other: Mapping[str, float]) -> bool:
    """Whether `one` of two such totals has more of the first kind in which they differ."""
    apart = (kind for kind in IN_TURN if not math.isclose(one[kind], other[kind], rel_tol=1e-7, abs_tol=1e-4))
    return next((one[kind] > other[kind] for kind in apart), False)


def serves_less(one: Mapping[str, float], other: Mapping[str, float]) -> bool:
    """Whether `one` is shorter, or is later for the sake of an earlier kind."""
    return is_shorter(one, other) or is_shorter({**other, LATE: one[LATE]}, other)


def in_words(totals: Mapping[str, float]) -> str:
    """As in "120 late, 30 below safety"."""
    return ", ".join(f"{amount(total, 3)} {kind}" for kind, total in totals.items() if total)


def short_by(table: pd.DataFrame) -> list[str]:
    """`in_words` for each row of a table of plans. It is empty for a plan that is not short."""
    totals = table.reindex(columns=SHORT).fillna(0.0).to_numpy().tolist()
    return [in_words(dict(zip(IN_TURN, row, strict=True))) for row in totals]
