"""A ledger as a planner gets it: with its plots and files at hand."""

import os
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Self

import pandas as pd

from lotsizing._errors import InputError
from lotsizing._wording import unknown
from lotsizing.ledger import Ledger, Records, as_html, as_plain_text
from lotsizing.planning._comparison import beside_rules

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Ledger):
    """A schedule that obeys every rule of its chain, with its cost.

    Each table is built when it is asked for, so changing one does not change the plan.

    Attributes
    ----------
    status
        "optimal" if that is proved within the gap asked for. "feasible" if the search stopped early, or the schedule
        was not optimised.
    lower_bound
        No plan for the chain costs less, unless it is shorter than this one.
    method, seconds
        What found the plan, and how long it took.
    """

    @classmethod
    def _of(cls, ledger: Ledger) -> Self:
        return cls(**ledger._fields)

    def mrp_record(self, echelon: str) -> pd.DataFrame:
        """The named echelon's record as an MRP system keeps it, with a row for each period.

        The columns are gross_requirement (its demand, and what other echelons take), scheduled_receipts,
        planned_receipts, lost_sales where it may have any, stock and releases. Each alternative's share of the
        releases follows as ``releases/NAME``.
        """
        names = self.chain._names
        if echelon not in names:
            raise InputError(unknown("echelon", echelon, names))
        return pd.DataFrame(Records(self).of(names.index(echelon)), index=self.chain.index, copy=True)

    def plot(self) -> "Figure":
        """Draw releases, stock and loads against their limits; of a large network, an overview."""
        from lotsizing.plots import plot_plan

        return plot_plan(self)

    def to_csv(self, folder: str | os.PathLike[str], *, decimal_comma: bool = False) -> None:
        """Write production.csv, shipments.csv, schedule.csv and costs.csv: all of them, or none.

        A network, or a chain with a field of format 2, also gets service.csv, and where it has such things loads.csv
        and lost_sales.csv. A model with a field of format 3 also gets causes.csv, shortages.csv and advice.csv,
        and one with changeovers changeovers.csv and running_order.csv.

        Parameters
        ----------
        decimal_comma
            Write ``1,5;2`` for ``1.5,2``, as Excel expects in much of Europe and South America.
        """
        from lotsizing.writing import csv_files, named_like_a_file, plan_tables, write_files

        if note := named_like_a_file(Path(folder)):
            warnings.warn(f"{note}; for one file, use plan.schedule.to_csv", stacklevel=2)
        write_files(csv_files(self, plan_tables(self.chain), Path(folder), decimal_comma=decimal_comma))

    def to_excel(self, path: str | os.PathLike[str]) -> None:
        """Write a formatted ``.xlsx`` workbook, with a summary and a sheet for each table."""
        from lotsizing.writing import check_suffix, workbook_bytes, write_files

        check_suffix(Path(path), ".xlsx")
        write_files({Path(path): workbook_bytes(self)})

    def to_html(self, path: str | os.PathLike[str]) -> None:
        """Write a report in one ``.html`` file: summary, savings against the MRP rules, plots and schedules."""
        from lotsizing.writing import check_suffix, write_files

        check_suffix(Path(path), ".html", ".htm")
        write_files({Path(path): self._report()})

    def _report(self) -> bytes:
        from lotsizing.plots import report_bytes

        return report_bytes(self, beside_rules(self, "this plan"))

    def __repr__(self) -> str:
        return as_plain_text(self)

    def _repr_html_(self) -> str:
        return as_html(self)
