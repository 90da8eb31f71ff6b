"""``lotsizing replay``: what is left of the optimum's savings when it is planned again every period."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import lotsizing as ls
from lotsizing._errors import InputError
from lotsizing._wording import money
from lotsizing.cli._console import load_model
from lotsizing.cli._exits import NO_PLAN
from lotsizing.cli._options import (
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
from lotsizing.cli._tables import TableDelivery

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True)
class _WindowOptions(SolverOptions):
    """A replay solves hundreds of windows."""

    time_limit: Annotated[
        float, typer.Option(help="Seconds to search in each window.", metavar="SECONDS", rich_help_panel="Solver")
    ] = 2


@with_option_groups
def replay(
    model: ModelArgument,
    window: Annotated[int, typer.Option(metavar="N", help="How many periods a planner sees.", show_default=False)],
    step: Annotated[int, typer.Option(metavar="N", help="How many are carried out before the next plan.")] = 1,
    tail: Annotated[
        int | None, typer.Option(metavar="N", help="Periods of mean demand after a window.", show_default="the window")
    ] = None,
    actual: Annotated[Path | None, typer.Option(metavar="FILE", help="A table of the demand as it turned out.")] = None,
    error: Annotated[
        float | None, typer.Option(metavar="SHARE", help="Make that up, with this standard deviation, such as 0.2.")
    ] = None,
    draws: Annotated[int, typer.Option(metavar="N", help="How many histories --error makes up.")] = 20,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed gives the same histories.")] = 0,
    rule: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Try only this rule. May repeat.")] = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="How many processes to use.", show_default="all cores")
    ] = None,
    out: OutOption = None,
    decimal_comma: DecimalCommaOption = False,
    as_json: JsonOption = False,
    shortages: ShortagesOption = False,
    *,
    solver: _WindowOptions,
    table: TableOptions,
) -> None:
    """Plan again period after period as the demand turns out, with the solver and with the MRP rules.

    A replay always allows shortages.
    """
    from lotsizing.cli._news import read_demand

    if actual is None and table != TableOptions():
        raise InputError("the options for a table are about the one of --actual; add it, or leave them out")
    loaded = load_model(model)
    inputs = [*loaded.files, *filter(None, [actual])]
    delivery = TableDelivery("replay", inputs, out, decimal_comma, as_json, "plot_replay")
    history = read_demand(actual, table.reading(), loaded.chain) if actual else None
    found = ls.replay(
        allowing(loaded.chain, shortages),
        window=window,
        step=step,
        tail=tail,
        actual=history,
        error=error,
        draws=draws,
        seed=seed,
        rules=rule or None,
        workers=workers,
        **vars(solver),
    )
    delivery.deliver(found)
    if found["status"].iloc[0] != "feasible":
        raise typer.Exit(NO_PLAN)
    if not as_json:
        print(f"\n{_verdict(found)}")


def _verdict(table: "pd.DataFrame") -> str:
    rules = table.iloc[1:].dropna(subset="saving")
    if rules.empty:
        return "No rule gives a plan."
    own, best = table.iloc[0], rules.sort_values("saving", kind="stable").iloc[0]
    amount = f"{money(abs(best['saving']))} ({abs(best['saving_percent']):.1f}%)"
    return (
        f"The optimum costs {amount} {'more' if best['saving'] < 0 else 'less'} than the cheapest rule, {best.name}. "
        f"It serves {own['on_time']:.1%} of the demand on time, and the rule {best['on_time']:.1%}."
    )
