"""A plan printed, and written to the files that were asked for."""

from collections.abc import Collection, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import lotsizing as ls
from lotsizing._unbroken import unbroken
from lotsizing.cli._console import print_json, say_written
from lotsizing.cli._options import OUTPUT_PANEL, check_decimal_comma
from lotsizing.cli._pictures import write_picture
from lotsizing.writing import check_suffix, check_targets, write_files

if TYPE_CHECKING:
    import pandas as pd

    from lotsizing.model import Model
    from lotsizing.planning import Plan

ExcelOption = Annotated[
    Path | None,
    typer.Option("--excel", metavar="FILE.xlsx", help="Write a formatted workbook.", rich_help_panel=OUTPUT_PANEL),
]
HtmlOption = Annotated[
    Path | None,
    typer.Option("--html", metavar="FILE.html", help="Write a self-contained report.", rich_help_panel=OUTPUT_PANEL),
]

_PLOT = "plan.png"
_PERIODS = ("period", "old_period", "due", "to")


@dataclass(frozen=True)
class Delivery:
    """Where a plan is to go. A place that cannot take it is refused at once, rather than after a long solve."""

    inputs: Collection[Path] = ()
    out: Path | None = None
    excel: Path | None = None
    html: Path | None = None
    decimal_comma: bool = False
    as_json: bool = False
    chain: "Model | None" = None

    def __post_init__(self) -> None:
        from lotsizing.writing import csv_paths, plan_tables

        check_decimal_comma(self.decimal_comma, self.out)
        if self.excel:
            check_suffix(self.excel, ".xlsx")
        if self.excel and self.chain:
            from lotsizing.writing import check_fits_workbook

            check_fits_workbook(self.chain)
        if self.html:
            check_suffix(self.html, ".html", ".htm")
        folder = [*csv_paths(plan_tables(self.chain), self.out).values(), self.out / _PLOT] if self.out else []
        check_targets(filter(None, [*folder, self.excel, self.html]), inputs=self.inputs)

    def deliver(
        self, plan: "Plan", also: Mapping[Path, bytes] | None = None, actions: "pd.DataFrame | None" = None
    ) -> None:
        """Write the plan's tables and the files in `also`, all or none. Then draw it, and print it whatever happens.

        Any `actions` that lead to it from an earlier plan are written and printed with it.
        """
        written: list[Path] = []
        if self.out and actions is not None:
            from lotsizing.writing import csv_bytes

            also = {**(also or {}), self.out / "actions.csv": csv_bytes(actions, decimal_comma=self.decimal_comma)}
        with ExitStack() as at_last:
            with unbroken(patience=1):
                files = {**(also or {}), **self._tables(plan)}
                write_files(files, inputs=self.inputs)
                written += files
                at_last.callback(self._print if actions is None else partial(self._print_with, actions), plan, written)
            if self.out:
                written += write_picture(self.out / _PLOT, lambda: ls.plots.plan_image(plan))
            if self.html:
                plan.to_html(self.html)
                written.append(self.html)

    def _print(self, plan: "Plan", written: list[Path]) -> None:
        if self.as_json:
            print_json(_as_data(plan))
        else:
            print(plan)
        say_written(written)

    def _print_with(self, actions: "pd.DataFrame", plan: "Plan", written: list[Path]) -> None:
        from lotsizing.ledger import table_text

        if self.as_json:
            print_json(_as_data(plan) | {"actions": as_rows(actions)})
        else:
            print(plan, table_text(actions) if len(actions) else "No order changes.", sep="\n\n")
        say_written(written)

    def _tables(self, plan: "Plan") -> dict[Path, bytes]:
        files = {}
        if self.out:
            from lotsizing.writing import csv_files, plan_tables

            files = csv_files(plan, plan_tables(plan.chain), self.out, decimal_comma=self.decimal_comma)
        if self.excel:
            from lotsizing.writing import workbook_bytes

            files[self.excel] = workbook_bytes(plan)
        return files


def _as_data(plan: "Plan") -> dict[str, Any]:
    from lotsizing.model import label_text

    facts = ("status", "total_cost", "lower_bound", "gap", "method", "seconds")
    return {fact: getattr(plan, fact) for fact in facts} | {
        "periods": [label_text(label) for label in plan.chain._labels],
        "releases": _by_name(plan.releases),
        "stock": _by_name(plan.stock),
        "costs": plan.costs.to_dict("index"),
        "loads": _by_name(plan.loads),
        "changeovers": as_rows(plan.changeovers),
        "lost_sales": _by_name(plan.lost_sales),
        "service": plan.service.to_dict("index"),
        "shortages": as_rows(plan.shortages),
        "unavoidable": plan.unavoidable.to_dict("index"),
        "advice": as_rows(plan.advice),
    }


def as_rows(table: "pd.DataFrame") -> list[dict[str, object]]:
    """A table's rows for JSON, with periods as text."""
    import pandas as pd

    from lotsizing.model import label_text

    return [
        {
            str(name): None if pd.isna(cell) else label_text(cell) if name in _PERIODS else cell
            for name, cell in row.items()
        }
        for row in table.to_dict("records")
    ]


def _by_name(table: "pd.DataFrame") -> dict[str, list[float]]:
    return dict(zip(table.columns, table.to_numpy().T.tolist(), strict=True))
