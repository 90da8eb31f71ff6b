"""``lotsizing solve`` and ``lotsizing evaluate``."""

from pathlib import Path
from typing import Annotated

import typer

from lotsizing.cli._console import announced, load_model
from lotsizing.cli._delivery import Delivery, ExcelOption, HtmlOption
from lotsizing.cli._interrupts import best_plan
from lotsizing.cli._one_stage import OneStage, read_input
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
from lotsizing.cli._start import KeepOption, StartOptions, actions_from, read_earlier


@with_option_groups
def solve(
    model: Annotated[
        Path,
        typer.Argument(
            metavar="MODEL",
            help=f"A model file, TOML or JSON; a network's workbook or folder; or a table of demand, {TABLE_FORMATS}.",
        ),
    ],
    out: OutOption = None,
    excel: ExcelOption = None,
    html: HtmlOption = None,
    decimal_comma: DecimalCommaOption = False,
    as_json: JsonOption = False,
    shortages: ShortagesOption = False,
    workers: Annotated[
        int | None, typer.Option(help="Cores for a network. By default all.", metavar="N", rich_help_panel="Solver")
    ] = None,
    *,
    solver: SolverOptions,
    keep: KeepOption = 0.0,
    stage: OneStage,
    table: StartOptions,
) -> None:
    """Find the cheapest plan for a model, or for one stage from a table of demand."""
    schedule, options = table.apart()
    loaded = announced(read_input(model, stage, options))
    chain = allowing(loaded.chain, shortages)
    start = read_earlier(schedule, chain) if schedule else None
    # Next week's plan may well take the place of the schedule that it starts from.
    delivery = Delivery(loaded.files, out, excel, html, decimal_comma, as_json, chain)
    with best_plan(chain, workers=workers, start=start, keep=keep, **vars(solver)) as plan:
        delivery.deliver(plan, actions=None if start is None else actions_from(start, plan))


@with_option_groups
def evaluate(
    model: ModelArgument,
    schedule: Annotated[
        Path, typer.Argument(metavar="SCHEDULE", help=f"The releases: an exported schedule, {TABLE_FORMATS}.")
    ],
    table: TableOptions,
    out: OutOption = None,
    excel: ExcelOption = None,
    html: HtmlOption = None,
    decimal_comma: DecimalCommaOption = False,
    as_json: JsonOption = False,
    shortages: ShortagesOption = False,
    changeovers: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Their order: resource, period, after. By default the exported one, if it fits."
        ),
    ] = None,
) -> None:
    """Check a schedule against the rules of a model, and price it."""
    loaded = load_model(model)
    chain = allowing(loaded.chain, shortages)
    delivery = Delivery(
        (*loaded.files, schedule, *filter(None, [changeovers])), out, excel, html, decimal_comma, as_json, chain
    )
    delivery.deliver(read_plan(schedule, chain, changeovers, **vars(table)))
