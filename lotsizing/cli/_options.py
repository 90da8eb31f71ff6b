"""The options that several commands take."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from lotsizing._errors import InputError
from lotsizing.cli._console import say
from lotsizing.writing import named_like_a_file

if TYPE_CHECKING:
    from lotsizing.model import Model
    from lotsizing.reading import Reading

OUTPUT_PANEL = "Output"
TABLE_FORMATS = "as CSV, XLSX, XLSB, XLS or ODS"

ModelArgument = Annotated[
    Path, typer.Argument(metavar="MODEL", help="A model file, TOML or JSON; or a network's workbook or folder.")
]
ShortagesOption = Annotated[
    bool, typer.Option("--allow-shortages", help="Where not all limits can be kept, be as little short as can be.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON object.", rich_help_panel=OUTPUT_PANEL)]


def allowing(model: "Model", shortages: bool) -> "Model":
    """The model as the flag `--allow-shortages` leaves it."""
    from lotsizing.model import vary

    return vary(model, {"allow_shortages": True}) if shortages else model


def _folder(out: Path | None) -> Path | None:
    if out and (note := named_like_a_file(out)):
        say(f"Warning: {note}")
    return out


OutOption = Annotated[
    Path | None,
    typer.Option(
        "--out", metavar="DIR", help="Write files to this folder.", callback=_folder, rich_help_panel=OUTPUT_PANEL
    ),
]
DecimalCommaOption = Annotated[
    bool,
    typer.Option("--decimal-comma", help="Write CSV with semicolons and decimal commas.", rich_help_panel=OUTPUT_PANEL),
]


def _solver(text: str, metavar: str) -> Any:
    return typer.Option(help=text, metavar=metavar, rich_help_panel="Solver")


@dataclass(frozen=True, kw_only=True)
class SolverOptions:
    """The options of `solve`."""

    method: Annotated[str, _solver("auto, engine, columns or milp.", "NAME")] = "auto"
    time_limit: Annotated[float, _solver("Seconds to search, or inf for no limit.", "SECONDS")] = 60
    gap: Annotated[float, _solver("Stop once no plan can save more than this share.", "SHARE")] = 1e-6


def _table(text: str, metavar: str) -> Any:
    return typer.Option(help=text, metavar=metavar, show_default=False, rich_help_panel="Reading a table")


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """The options of `read_table`."""

    sheet: Annotated[str | None, _table("A workbook's sheet.", "NAME")] = None
    cells: Annotated[str | None, _table("The table's range, such as A3:M15.", "RANGE")] = None
    layout: Annotated[str | None, _table("Periods run down or across, or the table is long.", "WORD")] = None
    period_column: Annotated[str | None, _table("The column of the periods.", "NAME")] = None
    item_column: Annotated[str | None, _table("The column of the items, or several: A,B.", "NAME")] = None
    value_column: Annotated[str | None, _table("The column of a long table's quantities.", "NAME")] = None
    decimal: Annotated[str | None, _table("The decimal mark: '.' or ','.", "MARK")] = None
    date_order: Annotated[str | None, _table("dmy, mdy or ymd.", "ORDER")] = None
    missing: Annotated[str | None, _table("zero plans a missing period, skip leaves it out.", "WORD")] = None
    repeated: Annotated[str | None, _table("sum adds up entries for the same period.", "WORD")] = None
    separator: Annotated[str | None, _table("One character, or 'tab'.", "MARK")] = None
    encoding: Annotated[str | None, _table("Such as utf-8 or cp1250.", "NAME")] = None
    bucket: Annotated[str | None, _table("Add order lines up by day, week, month or quarter.", "WORD")] = None
    start: Annotated[str | None, _table("Lines before this date are due in the first bucket.", "DATE")] = None
    end: Annotated[str | None, _table("Lines after this date are left out.", "DATE")] = None

    def reading(self) -> "Reading":
        from lotsizing.reading import Reading

        return Reading(**vars(self))


def with_option_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Give Typer an option for each field of those of the command's parameters that are dataclasses."""
    own = inspect.signature(command).parameters
    groups: dict[str, Any] = {name: p.annotation for name, p in own.items() if is_dataclass(p.annotation)}

    @functools.wraps(command)
    def spread(**options: Any) -> None:
        made = {name: group(**{f.name: options.pop(f.name) for f in fields(group)}) for name, group in groups.items()}
        command(**options, **made)

    parameters = [parameter for name, parameter in own.items() if name not in groups]
    parameters += [p for group in groups.values() for p in inspect.signature(group).parameters.values()]
    spread.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    spread.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return spread


def check_decimal_comma(decimal_comma: bool, out: Path | None) -> None:
    if decimal_comma and not out:
        raise InputError("--decimal-comma is about the CSV files that --out writes; add --out DIR")
