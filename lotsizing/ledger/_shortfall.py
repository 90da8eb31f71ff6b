"""By how much a plan falls short, kind by kind."""

import numpy as np
import pandas as pd

from lotsizing._arrays import Floats
from lotsizing._wording import amount
from lotsizing.ledger._stock import Balance, below_target
from lotsizing.model import ModelArrays

KINDS = LATE, LOST, BELOW, OVER, CUT = "late", "lost", "below safety", "over capacity", "firm cut"
IN_TURN = CUT, OVER, LATE, BELOW
"""The order in which the shortages without a price are made least."""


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


def unpriced_of(arrays: ModelArrays, balance: Balance) -> "pd.Series[float]":
    """The totals that only `allow_shortages` allows, `IN_TURN`."""
    short, has_price = shortfall_of(arrays, balance), np.repeat(arrays.has_backlog[:, None], len(balance.owed.T), 1)
    has_price[:, -1] = arrays.may_end_owing
    short |= {LATE: short[LATE] * ~has_price, BELOW: short[BELOW] * (arrays.least_stock > 0)}
    return pd.Series({kind: round(float(short[kind].sum()), 6) for kind in IN_TURN}).rename_axis("kind")


def is_shorter(one: "pd.Series[float]", other: "pd.Series[float]") -> bool:
    """Whether `one` of two such totals has more of the first kind in which they differ."""
    apart = (one - other)[~np.isclose(one, other, rtol=1e-7, atol=1e-4)]
    return bool(len(apart) and apart.iloc[0] > 0)


def in_words(totals: "pd.Series[float]") -> str:
    """As in "120 late, 30 below safety"."""
    return ", ".join(f"{amount(total, 3)} {kind}" for kind, total in totals.items() if total)
