"""The result of solving many items."""

import math
import os
import warnings
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from types import MappingProxyType
from typing import Any

import pandas as pd

from lotsizing._wording import counted, money
from lotsizing.ledger import short_by
from lotsizing.planning._attempts import Attempt, table_of
from lotsizing.planning._combined import Combined
from lotsizing.planning._plan import Plan


@dataclass(frozen=True, eq=False, repr=False)
class BatchResult:
    """A plan for each item that has one, and the reason for each that has none.

    Attributes
    ----------
    interrupted
        Whether Ctrl-C ended the run.
    """

    _attempts: Mapping[Any, Attempt]
    interrupted: bool

    @property
    def plans(self) -> Mapping[Any, Plan]:
        """The plans, by item."""
        return MappingProxyType(self._plans)

    @property
    def summary(self) -> pd.DataFrame:
        """A row an item: status, total_cost, lower_bound, orders and reason.

        The status is that of its plan, or "infeasible", "invalid", "no plan" (in the time), "failed" or "unfinished".
        """
        attempts = self._attempts.values()
        table = table_of(attempts, pd.Index(list(self._attempts), name="item", tupleize_cols=False))
        table.insert(2, "lower_bound", [each.plan.lower_bound if each.plan else math.nan for each in attempts])
        return table

    @property
    def orders(self) -> pd.DataFrame:
        """A row for each production order and shipment: item, echelon, period, quantity, arrival and cost."""
        return self._combined.orders()

    @property
    def schedule(self) -> pd.DataFrame:
        """A row for each item, echelon and period: released, arrivals, receipts, demand, closing_stock, total_cost."""
        return self._combined.schedule()

    def to_csv(self, folder: str | os.PathLike[str], *, decimal_comma: bool = False) -> None:
        """Write summary.csv, orders.csv and schedule.csv: all of them, or none. See `Plan.to_csv`."""
        from lotsizing.writing import BATCH_TABLES, csv_files, named_like_a_file, write_files

        if note := named_like_a_file(Path(folder)):
            warnings.warn(f"{note}; for one file, use batch.schedule.to_csv", stacklevel=2)
        write_files(csv_files(self, BATCH_TABLES, Path(folder), decimal_comma=decimal_comma))

    @cached_property
    def _plans(self) -> dict[Hashable, Plan]:
        return {item: Plan._of(attempt.plan) for item, attempt in self._attempts.items() if attempt.plan}

    @cached_property
    def _combined(self) -> Combined:
        return Combined(self._plans)

    def __repr__(self) -> str:
        summary = self.summary
        counts = "".join(f", {count:,} {status}" for status, count in summary["status"].value_counts().items())
        items = f"{counted(len(summary), 'item')}{counts.replace(',', ':', 1)}"
        short = sum(map(bool, short_by(summary)))
        alarm = f" {short:,} of them {'is' if short == 1 else 'are'} short." * bool(short)
        return f"{items}. The plans cost {money(summary['total_cost'].sum())} in all.{alarm}"
