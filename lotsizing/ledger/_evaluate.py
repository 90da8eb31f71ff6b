"""A schedule checked and priced from the model's own rules, without the grid or any solver."""

import time

from lotsizing._arrays import Floats
from lotsizing.ledger._breaches import check_rules
from lotsizing.ledger._ledger import Ledger
from lotsizing.ledger._ordering import good_order
from lotsizing.ledger._pricing import prices_of
from lotsizing.ledger._sequence import Changes
from lotsizing.ledger._stock import balance_of
from lotsizing.model import Model, ModelArrays


def checked_plan(
    model: Model, arrays: ModelArrays, releases: Floats, lost: Floats | None = None, changes: Changes | None = None
) -> Ledger:
    """Check well-formed releases (routes × periods) and lost sales (echelons × periods), and price them.

    Without `changes`, the machines are changed over in a good order.
    """
    start = time.perf_counter()
    balance = balance_of(arrays, releases, lost)
    if arrays.machines:
        changes = good_order(model, arrays, balance.releases, balance.loads) if changes is None else changes
        balance = balance.with_changes(arrays, changes)
    check_rules(model, arrays, balance)
    total_cost = prices_of(model, arrays, balance).total
    return Ledger(model, "feasible", total_cost, 0.0, "evaluate", time.perf_counter() - start, balance, None, None)
