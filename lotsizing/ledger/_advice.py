"""What to do about the orders that are already placed: pull them in, push them out, or cancel them."""

from typing import Any

import numpy as np
import pandas as pd

from lotsizing._arrays import Floats, Ints
from lotsizing._wording import amount
from lotsizing.ledger._stock import Balance, arrivals_of
from lotsizing.model import Model, ModelArrays, label_text

PULL_IN, PUSH_OUT, CANCEL = "pull in", "push out", "cancel"
_COLUMNS = {"echelon": int, "due": int, "quantity": float, "action": str, "to": int, "spares": str, "saving": float}


def advice_on_receipts(
    model: Model, arrays: ModelArrays, balance: Balance, shortages: pd.DataFrame, steps: Ints
) -> pd.DataFrame:
    """See `Plan.advice`. `steps` are those of the `shortages`' trace."""
    labels, arrivals, lines = model._labels, arrivals_of(arrays, balance.releases), list[tuple[Any, ...]]()
    steps = steps[:, np.lexsort((steps[2], steps[1]))]
    for row in np.flatnonzero(arrays.receipts.any(axis=1)).tolist():
        # What the echelon lacks in each period for a shortage, and for which; and then what new orders bring.
        own, wants = steps[:, slice(*np.searchsorted(steps[1], [row, row + 1]))], dict[int, str]()
        for period in np.flatnonzero(arrivals[row]).tolist():
            wants[period] = f"the order of {amount(arrivals[row, period], 3)} due in {label_text(labels[period])}"
        for period, at in zip(*np.unique(own[2], return_index=True), strict=True):
            echelon, when, quantity, kind = shortages.iloc[own[0, at], :4]
            wants[period] = f"{echelon}: {amount(quantity, 3)} {kind} in {label_text(when)}"
        is_short = np.isin(np.arange(len(labels)), own[2])
        lines += [(row, *line) for line in _advice(model, arrays, balance, row, arrivals[row], is_short, wants)]
    lines.sort(key=lambda line: (line[3] != PULL_IN, -line[6], line[4]))
    table = pd.DataFrame(lines, columns=list(_COLUMNS)).astype(_COLUMNS)
    index = model.index.astype("Int64") if model.index.dtype.kind == "i" else model.index
    return table.assign(
        echelon=pd.Index(model._names)[table["echelon"]],
        due=model.index[table["due"]],
        to=index[table["to"] % len(index)].where(table["to"] < len(index)),
        saving=table["saving"].round(9),
    )


def _advice(
    model: Model,
    arrays: ModelArrays,
    balance: Balance,
    row: int,
    arrivals: Floats,
    is_short: Any,
    wants: dict[int, str],
) -> list[tuple[int, float, str, int, str, float]]:
    """The earliest receipts are pulled in first, and the latest pushed out first. Each leaves the next what is left."""
    receipts, storage, lines = arrays.receipts[row], model.echelons[row].storage, []
    spare, held = balance.stock[row] - arrays.target_stock[row], balance.held[row].copy()
    slack, kept = min(balance.stock_slack, 1e-6), []
    for due in np.flatnonzero(receipts).tolist():
        quantity = float(receipts[due])
        for period in sorted(period for period in wants if period < due):
            # A new order is spared until the receipt was due, if the receipt can stand in for all that is needed of it.
            if is_short[period] or spare[period:due].min() + quantity + slack >= arrivals[period]:
                lines.append((due, quantity, PULL_IN, period, wants.pop(period), 0.0))
                covered = [at for at in wants if at < due and is_short[at] and -quantity <= spare[at] < 0]
                wants = {at: want for at, want in wants.items() if at not in covered}
                break
        else:
            kept.append(due)
    for due in reversed(kept):
        quantity = float(receipts[due])
        needed = due + int(np.argmax(np.append(spare[due:] + slack < quantity, True)))
        if needed > due:
            before = storage.cost._price(held).sum()
            spare[due:needed], held[due:needed] = spare[due:needed] - quantity, (held[due:needed] - quantity).clip(0)
            saving = float(before - storage.cost._price(held).sum())
            lines.append((due, quantity, PUSH_OUT if needed < len(spare) else CANCEL, needed, "", saving))
    return lines
