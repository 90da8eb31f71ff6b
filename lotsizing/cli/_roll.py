"""``lotsizing roll``: next week's plan from last week's, and what to do differently."""

import shutil
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import lotsizing as ls
from lotsizing._errors import InputError
from lotsizing._wording import counted
from lotsizing.cli._console import load_model, print_json, say, say_written
from lotsizing.cli._delivery import Delivery, ExcelOption, HtmlOption, as_rows
from lotsizing.cli._interrupts import best_plan
from lotsizing.cli._options import (
    TABLE_FORMATS,
    DecimalCommaOption,
    JsonOption,
    ModelArgument,
    OutOption,
    ShortagesOption,
    SolverOptions,
    TableOptions,
    allowing,
    with_option_groups,
)
from lotsizing.cli._schedules import read_plan
from lotsizing.cli._start import KeepOption
from lotsizing.writing import check_targets

if TYPE_CHECKING:
    from lotsizing.model import Model
    from lotsizing.planning import Plan


@with_option_groups
def roll(
    model: ModelArgument,
    schedule: Annotated[
        Path, typer.Argument(metavar="SCHEDULE", help=f"Its plan: an exported schedule, {TABLE_FORMATS}.")
    ],
    demand: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A table of actual demand, new forecasts and new periods.")
    ] = None,
    news: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="A table of counts, slips, short orders and new limits: name, what, period, value."
        ),
    ] = None,
    periods: Annotated[int, typer.Option(metavar="N", help="How many periods have been carried out.")] = 1,
    freeze: Annotated[int, typer.Option(metavar="N", help="Keep the releases of so many coming periods.")] = 0,
    out: OutOption = None,
    excel: ExcelOption = None,
    html: HtmlOption = None,
    decimal_comma: DecimalCommaOption = False,
    as_json: JsonOption = False,
    shortages: ShortagesOption = False,
    *,
    solver: SolverOptions,
    keep: KeepOption = 0.0,
    table: TableOptions,
) -> None:
    """Roll a model forward from its plan and new demand, plan again, and list the orders that change."""
    from lotsizing.cli._news import read_demand
    from lotsizing.model import label_text
    from lotsizing.reading import read_news
    from lotsizing.writing import csv_bytes

    if demand is None and table != TableOptions():
        raise InputError("the options for a table are about the one of --demand; add it, or leave them out")
    loaded = load_model(model)
    chain = allowing(loaded.chain, shortages)
    old = read_plan(schedule, chain)
    forecast = read_demand(demand, table.reading(), chain) if demand else None
    labels = list(dict.fromkeys([*chain._labels, *(() if forecast is None else forecast.index)]))
    told = read_news(news, chain, labels) if news else None
    rolled = ls.roll_forward(old, periods, freeze=freeze, demand=forecast, news=told)
    if added := len(labels) - len(chain._labels):
        say(f"The horizon grows by {counted(added, 'period')}, to {label_text(labels[-1])}.")

    inputs = [*loaded.files, schedule, *filter(None, [demand, news])]
    delivery = _Actions(inputs, out, excel, html, decimal_comma, as_json, rolled, old=old)
    files = _model_files(rolled, model, out) if out else {}
    check_targets([*files, out / "actions.csv"] if out else [], inputs=inputs)
    with best_plan(rolled, start=old, keep=keep, **vars(solver)) as plan:
        if out:
            files[out / "actions.csv"] = csv_bytes(ls.changes(old, plan).actions, decimal_comma=decimal_comma)
        delivery.deliver(plan, files)


@dataclass(frozen=True, kw_only=True)
class _Actions(Delivery):
    """Prints how a plan differs from the `old` one, in place of the plan."""

    old: "Plan"

    def _print(self, plan: "Plan", written: list[Path]) -> None:
        from lotsizing.ledger import first_busy, running_order, table_text, title

        found = ls.changes(self.old, plan)
        if self.as_json:
            facts = {fact: getattr(plan, fact) for fact in ("status", "total_cost", "lower_bound", "gap")}
            costs = {fact: getattr(found, fact) for fact in ("old_cost", "cost", "cost_change", "added_cost")}
            print_json(facts | costs | {"rows": as_rows(found.actions)})
        else:
            listed = table_text(found.actions) if len(found.actions) else "No order changes."
            print(title(plan), listed, found._verdict, sep="\n\n")
            if plan._arrays.machines:
                print("", "Running order:", table_text(running_order(plan, [first_busy(plan)]).fillna("")), sep="\n")
        say_written(written)


def _model_files(rolled: "Model", source: Path, out: Path) -> dict[Path, bytes]:
    """The model's file, and its tables if it came as such. They are written together with its plan or not at all."""
    suffix = source.suffix.lower()
    with tempfile.TemporaryDirectory() as name:
        whole, tables = (Path(name, each) for each in ("whole", "tables"))
        ls.save(rolled, whole / f"rolled{'.toml' if suffix == '.toml' else '.json'}")
        if source.is_dir() or suffix not in (".toml", ".json"):
            place = "rolled" if source.is_dir() else "rolled.xlsx"
            try:
                _save_tables(rolled, tables / place, out / place)
                shutil.copytree(tables, whole, dirs_exist_ok=True)
            except InputError as error:
                reason = str(error).replace(str(tables), str(out))
                say(f"Warning: {reason}\nSo no tables are written; go on from {out / 'rolled.json'}.")
        return {out / path.relative_to(whole): path.read_bytes() for path in sorted(whole.rglob("*.*"))}


def _save_tables(rolled: "Model", draft: Path, target: Path) -> None:
    """Raise InputError unless they give the model back, beside any tables that the `target` has already."""
    if target.is_dir():
        draft.mkdir(parents=True)
        for table in target.glob("*.csv"):
            shutil.copyfile(table, draft / table.name)
    ls.save(rolled, draft)
    if ls.load(draft) != rolled:
        raise InputError(f"{draft} would not hold all of the new model")
