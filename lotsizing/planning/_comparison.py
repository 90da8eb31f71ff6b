"""A plan set beside the MRP rules."""

from collections.abc import Mapping
from functools import partial

import pandas as pd

from lotsizing.ledger import Ledger
from lotsizing.planning._attempts import Attempt, add_saving, attempt, found, table_of
from lotsizing.planning._rules import LEVELLED, RULES, run_mrp


def beside_rules(plan: Ledger, name: str, others: Mapping[str, Attempt] | None = None) -> pd.DataFrame:
    """The table of `compare`, for a plan that is already there and is to be called `name`."""
    rows = {name: found(plan), **(others or {})}
    rows |= {rule: attempt(partial(run_mrp, plan.chain, plan._arrays, rule)) for rule in RULES}
    table = table_of(rows.values(), pd.Index(list(rows), name="rule"))
    add_saving(table, plan, by_row=False)
    return table.assign(levelled=[bool(row.plan and row.plan.method.endswith(LEVELLED)) for row in rows.values()])
