"""A model cut off after some period, and the first period that it cannot get through."""

from collections.abc import Callable
from typing import Any

import numpy as np

from lotsizing.model import ModelArrays
from lotsizing.solver import Budget

_NOTHING_LATER = ("demand", "receipts", "least_stock", "min_lot", "resource_minimum", "transit")


def through(arrays: ModelArrays, last: int) -> ModelArrays:
    """`arrays` that ask nothing after period `last`, and run on only until its releases arrive."""
    more = min(arrays.demand.shape[1] - last - 1, max(arrays.lead_time))

    def cut(rows: Any, later: Any = 0.0) -> Any:
        return np.hstack([rows[:, : last + 1], np.broadcast_to(later, (len(rows), more))])

    return arrays._replace(
        **{field: cut(getattr(arrays, field)) for field in _NOTHING_LATER},
        target_stock=cut(arrays.least_stock),
        storage_capacity=cut(arrays.storage_capacity, np.inf),
        release_capacity=cut(arrays.release_capacity),
        firm=cut(arrays.firm, np.nan),
        may_owe=cut(arrays.may_owe, arrays.may_owe[:, last, None]),
        uses=arrays.uses._replace(setup=cut(arrays.uses.setup), unit=cut(arrays.uses.unit)),
        resource_capacity=cut(arrays.resource_capacity),
    )


def first_failing(fails: Callable[[int], object], last: int, budget: Budget) -> int:
    """The first number that `fails`, as all after it do up to `last`. Short of time, the first that is known to."""
    passes = -1
    while passes + 1 < last and budget.remaining > 0:
        middle = (passes + last) // 2
        passes, last = (passes, middle) if fails(middle) else (middle, last)
    return last
