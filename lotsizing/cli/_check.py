"""``lotsizing check``: how a model's tables are read, and what in it is worth a look before solving."""

import csv
import io
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lotsizing._errors import InputError
from lotsizing._wording import as_text, counted, printable, shortened
from lotsizing.cli._console import say_written
from lotsizing.cli._options import ModelArgument, ShortagesOption, TableOptions, allowing, with_option_groups
from lotsizing.writing import check_suffix, write_files

if TYPE_CHECKING:
    from lotsizing.reading import Findings

_MOST_TOLD = 1000


@with_option_groups
def check(
    model: ModelArgument,
    table: TableOptions,
    columns: Annotated[
        Path | None,
        typer.Option(
            "--columns", metavar="FILE", help="Write the table of columns as CSV, filled in as far as is known."
        ),
    ] = None,
    shortages: ShortagesOption = False,
) -> None:
    """Show how each table and column is taken, every mistake, and what looks odd. Nothing is solved."""
    from lotsizing.cli._oddities import oddities
    from lotsizing.reading import Findings, read_model

    if columns:
        check_suffix(columns, ".csv")
    findings, failure = Findings(_MOST_TOLD), None
    try:
        loaded = read_model(model, reading=table.reading(), findings=findings)
    except InputError as error:
        failure = error
    for title, taken in findings.taken.items():
        width = min(max(map(len, taken)), 40)
        lines = [f"{shortened(heading, 40):{width}}  {_told(*own)}" for heading, own in taken.items() if heading]
        _section(f"{title}: {_told(*taken[''])}", lines, always=True)
    _section("Read", findings.notes if failure else list(loaded.notes))
    _section("Warnings", findings.warnings)
    if not failure:
        _section("Worth a look", list(oddities(allowing(loaded.chain, shortages), findings.days)))
        sizes = counted(len(loaded.chain.echelons), "echelon"), counted(len(loaded.chain._labels), "period")
        print(f"No mistakes in {' over '.join(sizes)}.")
    if columns and (findings.taken or not failure):
        _write_columns(columns, findings)
    if failure:
        raise failure


def _told(means: str, how: str) -> str:
    if not means:
        return f"? {how}"
    return ("left out" if means == "ignore" else means) + f" ({how})" * bool(how)


def _section(title: str, lines: list[str], *, always: bool = False) -> None:
    if lines or always:
        print(printable(title), *(f"  {printable(line)}" for line in lines), "", sep="\n")


def _write_columns(path: Path, findings: "Findings") -> None:
    """A row for each table and heading. What is not known has an empty `means`, for the planner to fill in."""
    if not findings.taken:
        raise InputError("--columns is about a network's tables, but this is a model file; leave it out")
    text = io.StringIO()
    rows = [
        (title, heading, own.means)
        for title, taken in findings.taken.items()
        if taken[""].means != "columns"
        for heading, own in taken.items()
    ]
    csv.writer(text).writerows([("table", "heading", "means"), *(map(as_text, row) for row in rows)])
    write_files({path: text.getvalue().encode("utf-8-sig", "replace")}, inputs=findings.files)
    say_written([path])
