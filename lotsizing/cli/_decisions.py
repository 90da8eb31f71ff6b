"""``lotsizing compare``, ``sweep``, ``bottlenecks``, ``pegging`` and ``export``."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import lotsizing as ls
from lotsizing._errors import InfeasibleError, InputError, naming
from lotsizing._wording import money
from lotsizing.cli._console import load_model, say, say_written
from lotsizing.cli._interrupts import best_plan
from lotsizing.cli._options import (
    DecimalCommaOption,
    JsonOption,
    ModelArgument,
    OutOption,
    ShortagesOption,
    SolverOptions,
    allowing,
    with_option_groups,
)
from lotsizing.cli._schedules import read_plan
from lotsizing.cli._tables import TableDelivery
from lotsizing.writing import check_targets

if TYPE_CHECKING:
    import pandas as pd

    from lotsizing.model import Model


@with_option_groups
def compare(
    model: ModelArgument,
    schedule: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="A schedule of your own to set beside them. May repeat.")
    ] = None,
    out: OutOption = None,
    decimal_comma: DecimalCommaOption = False,
    as_json: JsonOption = False,
    shortages: ShortagesOption = False,
    *,
    solver: SolverOptions,
) -> None:
    """Show what the optimum saves against the rules that MRP systems use."""
    loaded, paths = load_model(model), schedule or []
    chain = allowing(loaded.chain, shortages)
    delivery = TableDelivery("comparison", (*loaded.files, *paths), out, decimal_comma, as_json, "plot_comparison")
    own = {str(path): _own_schedule(path, chain) for path in paths}
    table = ls.compare(chain, schedules=own, **vars(solver))
    delivery.deliver(table)
    if not as_json:
        print(f"\n{_against_the_best(table.iloc[1 + len(own) :], table.index[0])}")


@with_option_groups
def sweep(
    model: ModelArgument,
    parameter: Annotated[str | None, typer.Argument(metavar="[PARAMETER]", help="Such as plant.storage.cost.")] = None,
    values: Annotated[list[float] | None, typer.Argument(metavar="[VALUES]...", help="inf is no limit.")] = None,
    scenarios: Annotated[
        Path | None, typer.Option(metavar="FILE", help="TOML or JSON, with a table of changes for each scenario.")
    ] = None,
    out: OutOption = None,
    decimal_comma: DecimalCommaOption = False,
    as_json: JsonOption = False,
    shortages: ShortagesOption = False,
    *,
    solver: SolverOptions,
) -> None:
    """Solve a model again for each value of a parameter, or for each of some scenarios."""
    if bool(scenarios) == bool(parameter) or bool(parameter) != bool(values):
        raise InputError("give a parameter and its values, as in plant.production.capacity 200 300, or --scenarios")
    loaded = load_model(model)
    chain = allowing(loaded.chain, shortages)
    inputs = [*loaded.files, scenarios] if scenarios else loaded.files
    delivery = TableDelivery("sweep", inputs, out, decimal_comma, as_json, "plot_sweep")
    changes = _read_scenarios(scenarios) if scenarios else str(parameter)
    tried = [int(value) if math.isfinite(value) and value.is_integer() else value for value in values or ()]
    delivery.deliver(ls.sweep(chain, changes, tried or None, **vars(solver)))


@with_option_groups
def bottlenecks(
    model: ModelArgument,
    increase: Annotated[float, typer.Option(help="The share to add to each capacity.")] = 0.1,
    most: Annotated[
        int | None, typer.Option(metavar="N", help="Try only so many, the most promising.", show_default=False)
    ] = None,
    out: OutOption = None,
    decimal_comma: DecimalCommaOption = False,
    as_json: JsonOption = False,
    shortages: ShortagesOption = False,
    *,
    solver: SolverOptions,
) -> None:
    """Rank a model's capacities by what more of each would save."""
    loaded = load_model(model)
    chain = allowing(loaded.chain, shortages)
    delivery = TableDelivery("bottlenecks", loaded.files, out, decimal_comma, as_json, "plot_bottlenecks")
    table = ls.bottlenecks(chain, increase=increase, most=most, **vars(solver))
    delivery.deliver(table)
    if table.empty:
        say("No capacity binds: none is ever full, and removing any one saves nothing.")
    elif left := int((table["status"] == "not tried").sum()):
        say(f"{left:,} of these looked less promising and were not tried; raise --most to try them.")


@with_option_groups
def pegging(
    model: ModelArgument,
    schedule: Annotated[Path | None, typer.Option(metavar="FILE", help="Peg this schedule, not the optimum.")] = None,
    direct: Annotated[bool, typer.Option("--direct", help="Go one step only, to the release that takes it.")] = False,
    out: OutOption = None,
    decimal_comma: DecimalCommaOption = False,
    as_json: JsonOption = False,
    shortages: ShortagesOption = False,
    *,
    solver: SolverOptions,
) -> None:
    """Show which demand each release serves, first in, first out."""
    loaded = load_model(model)
    chain = allowing(loaded.chain, shortages)
    inputs = [*loaded.files, schedule] if schedule else loaded.files
    delivery = TableDelivery("pegging", inputs, out, decimal_comma, as_json)
    if schedule:
        delivery.deliver(ls.pegging(read_plan(schedule, chain), direct=direct))
    else:
        with best_plan(chain, **vars(solver)) as plan:
            delivery.deliver(ls.pegging(plan, direct=direct))


def export(
    model: ModelArgument,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Ends in .mps or .lp.")],
    shortages: ShortagesOption = False,
) -> None:
    """Write a model as a mixed-integer program, to add constraints of your own."""
    loaded = load_model(model)
    chain = allowing(loaded.chain, shortages)
    check_targets([file], inputs=loaded.files)
    ls.export_milp(chain, file)
    say_written([file])


def _own_schedule(path: Path, model: "Model") -> Any:
    """The plan; or else the releases, whose breach is to be a row of the comparison."""
    try:
        return read_plan(path, model)
    except InfeasibleError:
        return ls.read_schedule(path, model)


def _against_the_best(rules: "pd.DataFrame", name: str) -> str:
    has_plan, rules = (
        rules["total_cost"].notna().any(),
        rules.dropna(subset="saving").sort_values("saving", kind="stable"),
    )
    if rules.empty:
        return (
            "No saving is claimed, since the cheaper plan is the shorter one." if has_plan else "No rule gives a plan."
        )
    best = rules.iloc[0]
    rule = f"the best rule, {best.name}{' after levelling' * bool(best['levelled'])}"
    if best["saving"] < 0:
        return f"The {name} costs {money(-best['saving'])} more than {rule}; raise --time-limit."
    return f"The {name} saves {money(best['saving'])} ({best['saving_percent']:.1f}%) against {rule}."


def _read_scenarios(path: Path) -> dict[str, Any]:
    from lotsizing.reading import read_document

    with naming(path):
        scenarios = read_document(path)
        for name, changes in scenarios.items():
            if not isinstance(changes, dict) or any("." not in key and key != "name" for key in changes):
                raise InputError(
                    f'the scenario {name!r:.60} must be a table of whole paths in quotes, such as "plant.demand" = 40'
                )
    return scenarios
