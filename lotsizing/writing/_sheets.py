"""Which tables a plan is written as, the same for CSV files and a workbook."""

from collections.abc import Callable

import pandas as pd

from lotsizing.ledger import Ledger, load_lines, lost_lines, running_order
from lotsizing.model import Model

BATCH_TABLES = ("summary", "orders", "schedule")
_BUILT: dict[str, Callable[[Ledger], pd.DataFrame]] = {
    "loads": load_lines,
    "lost_sales": lost_lines,
    "running_order": running_order,
}


def plan_tables(model: Model | None) -> list[str]:
    """The names of the tables of any plan for `model`; without one, those that every plan has."""
    names = ["causes", "shortages", "advice"] if model and model.format > 2 else []
    names += ["production", "shipments", "schedule", "costs"]
    if model and model._resources:
        names.append("loads")
    if model and any(resource.changeovers for resource in model._resources):
        names += ["changeovers", "running_order"]
    if model and any(echelon.lost_sales is not None for echelon in model.echelons):
        names.append("lost_sales")
    # Programs rely on what is written for a chain of the first format.
    return [*names, "service"] if model and model.format > 1 else names


def table_of(result: object, name: str) -> pd.DataFrame:
    """A table of a plan or a batch, as it is written."""
    return _BUILT[name](result) if isinstance(result, Ledger) and name in _BUILT else getattr(result, name)
