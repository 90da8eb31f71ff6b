"""``lotsizing roll``: next week's plan from last week's, and what to do differently."""

import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import lotsizing as ls
from lotsizing._errors import InputError
from lotsizing.cli._console import load_model, print_json, say_written
from lotsizing.cli._delivery import Delivery, ExcelOption, HtmlOption
from lotsizing.cli._interrupts import best_plan
from lotsizing.cli._options import (
    TABLE_FORMATS,
    DecimalCommaOption,
    JsonOption,
    ModelArgument,
    OutOption,
    SolverOptions,
    TableOptions,
    with_option_groups,
)
from lotsizing.writing import check_targets

if TYPE_CHECKING:
    from lotsizing.model import Model
    from lotsizing.planning import Plan, PlanChanges


@with_option_groups
def roll(
    model: ModelArgument,
    schedule: Annotated[
        Path, typer.Argument(metavar="SCHEDULE", help=f"Its plan: an exported schedule, {TABLE_FORMATS}.")
    ],
    demand: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A table of actual demand, new forecasts and new periods.")
    ] = None,
    periods: Annotated[int, typer.Option(metavar="N", help="How many periods have been carried out.")] = 1,
    freeze: Annotated[int, typer.Option(metavar="N", help="Keep the releases of so many coming periods.")] = 0,
    out: OutOption = None,
    excel: ExcelOption = None,
    html: HtmlOption = None,
    decimal_comma: DecimalCommaOption = False,
    as_json: JsonOption = False,
    *,
    solver: SolverOptions,
    table: TableOptions,
) -> None:
    """Roll a model forward from its plan and new demand, plan again, and list the orders that change."""
    from lotsizing.cli._news import read_demand
    from lotsizing.writing import csv_bytes

    if demand is None and table != TableOptions():
        raise InputError("the options for a table are about the one of --demand; add it, or leave them out")
    loaded = load_model(model)
    old = ls.evaluate(loaded.chain, ls.read_schedule(schedule, loaded.chain))
    news = read_demand(demand, table.reading(), loaded.chain) if demand else None
    rolled = ls.roll_forward(old, periods, freeze=freeze, demand=news)

    inputs = [*loaded.files, schedule, *filter(None, [demand])]
    delivery = _Actions(inputs, out, excel, html, decimal_comma, as_json, rolled, old=old)
    saved = f"rolled{'.toml' if model.suffix.lower() == '.toml' else '.json'}"
    check_targets([out / saved, out / "actions.csv"] if out else [], inputs=inputs)
    files = {out / saved: _model_bytes(rolled, saved)} if out else {}
    with best_plan(rolled, **vars(solver)) as plan:
        if out:
            files[out / "actions.csv"] = csv_bytes(ls.changes(old, plan).actions, decimal_comma=decimal_comma)
        delivery.deliver(plan, files)


@dataclass(frozen=True, kw_only=True)
class _Actions(Delivery):
    """Prints how a plan differs from the `old` one, in place of the plan."""

    old: "Plan"

    def _print(self, plan: "Plan", written: list[Path]) -> None:
        from lotsizing.ledger import table_text, title

        found = ls.changes(self.old, plan)
        if self.as_json:
            facts = {fact: getattr(plan, fact) for fact in ("status", "total_cost", "lower_bound", "gap")}
            costs = {fact: getattr(found, fact) for fact in ("old_cost", "cost", "cost_change", "added_cost")}
            print_json(facts | costs | {"rows": _rows(found)})
        else:
            listed = table_text(found.actions) if len(found.actions) else "No order changes."
            print(title(plan), listed, found._verdict, sep="\n\n")
        say_written(written)


def _rows(found: "PlanChanges") -> list[dict[str, object]]:
    import pandas as pd

    from lotsizing.model import label_text

    return [
        {
            str(name): None if pd.isna(cell) else label_text(cell) if str(name).endswith("period") else cell
            for name, cell in row.items()
        }
        for row in found.actions.to_dict("records")
    ]


def _model_bytes(model: "Model", name: str) -> bytes:
    """The model's file, to be written together with its plan or not at all."""
    with tempfile.TemporaryDirectory() as folder:
        ls.save(model, Path(folder, name))
        return Path(folder, name).read_bytes()
