"""``lotsizing batch``."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import lotsizing as ls
from lotsizing._errors import InputError
from lotsizing.cli._console import say, say_written
from lotsizing.cli._exits import BAD_INPUT, INFEASIBLE, INTERRUPTED, NO_PLAN
from lotsizing.cli._options import (
    TABLE_FORMATS,
    DecimalCommaOption,
    JsonOption,
    OutOption,
    ShortagesOption,
    SolverOptions,
    TableOptions,
    allowing,
    check_decimal_comma,
    with_option_groups,
)
from lotsizing.cli._tables import show_table
from lotsizing.writing import check_targets, write_files

if TYPE_CHECKING:
    import pandas as pd

    from lotsizing.model import Model

_STATUSES = {
    "invalid": BAD_INPUT,
    "infeasible": INFEASIBLE,
    "no plan": NO_PLAN,
    "failed": NO_PLAN,
    "unfinished": NO_PLAN,
}
_MOST_SHOWN = 20
_CONNECT_SECONDS = 10


@with_option_groups
def batch(
    model: Annotated[Path, typer.Argument(metavar="MODEL", help="The template for every item: a chain or a network.")],
    demand: Annotated[
        Path, typer.Argument(metavar="DEMAND", help=f"A table with the demand of every item, {TABLE_FORMATS}.")
    ],
    *,
    items: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A table with a row an item: setup, holding, initial and so on.")
    ] = None,
    echelon: Annotated[
        str | None, typer.Option(metavar="NAME", help="Where the demand is, if not at the end of the line.")
    ] = None,
    workers: Annotated[int | None, typer.Option(help="Processes to use. By default all cores, if that pays.")] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Solve on this Dask cluster.")] = None,
    out: OutOption = None,
    decimal_comma: DecimalCommaOption = False,
    as_json: JsonOption = False,
    shortages: ShortagesOption = False,
    solver: SolverOptions,
    table: TableOptions,
) -> None:
    """Plan many items with one model as their template. Exit status 0 means that every item has a plan."""
    from lotsizing.reading import read_items
    from lotsizing.writing import BATCH_TABLES, csv_files, csv_paths

    check_decimal_comma(decimal_comma, out)
    chains, inputs, notes = read_items(model, demand, items, echelon, table.reading())
    say("\n".join(notes))
    if shortages:
        chains = {name: partial(_allowing_shortages, build) for name, build in chains.items()}
    check_targets(csv_paths(BATCH_TABLES, out).values() if out else (), inputs=inputs)
    with _cluster(scheduler) as executor:
        result = ls.solve_many(chains, executor=executor, workers=workers, **vars(solver))
        if out:
            files = csv_files(result, BATCH_TABLES, out, decimal_comma=decimal_comma)
            write_files(files, inputs=inputs)
            say_written(files)
    summary = result.summary
    show_table(summary if as_json or not out else _to_look_at(summary), as_json=as_json)
    say(repr(result))
    failures = [_STATUSES[status] for status in summary["status"].unique() if status in _STATUSES]
    raise typer.Exit(INTERRUPTED if result.interrupted else min(failures, default=0))


def _allowing_shortages(build: "Callable[[], Model]") -> "Model":
    return allowing(build(), shortages=True)


def _to_look_at(summary: "pd.DataFrame") -> "pd.DataFrame":
    """The first few items without a plan, and then the shortest. The file has them all."""
    from lotsizing.ledger import SHORT

    kinds = [kind for kind in SHORT if kind in summary]
    faulty = summary["total_cost"].isna() & (summary["status"] != "unfinished")
    table = summary.loc[faulty | summary[kinds].any(axis=1), ["status", *kinds, "reason"]]
    return table.sort_values(kinds, ascending=False, na_position="first").head(_MOST_SHOWN)


@contextmanager
def _cluster(address: str | None) -> Iterator[Executor | None]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask; install it with: pip install distributed") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        if not client.nthreads():
            say(f"The cluster at {address} has no workers yet; waiting for one.")
        # Without `pure`, Dask would hash every chunk to look for repeats.
        yield client.get_executor(pure=False)
