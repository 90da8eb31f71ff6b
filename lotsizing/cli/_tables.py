"""A table of results, printed and written."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import lotsizing as ls
from lotsizing._wording import printable
from lotsizing.cli._console import print_json, say_written
from lotsizing.cli._options import check_decimal_comma
from lotsizing.cli._pictures import write_picture
from lotsizing.writing import check_targets, write_files

if TYPE_CHECKING:
    import pandas as pd

_TOLD_BY_COLUMNS = re.compile(r"^it is short: [^;]*(; )?")


def show_table(table: "pd.DataFrame", *, as_json: bool) -> None:
    """Print `table`, with each reason on a line of its own below it, or as one JSON object with its `rows`."""
    from lotsizing.ledger import SHORT, cell_texts, flat, table_text

    if as_json:
        cells = flat(table).astype(object).map(_plain)
        print_json({"rows": cells.to_dict("records")})
    elif len(table):
        unused = [kind for kind in SHORT if kind in table and not table[kind].any()]
        print(table_text(table.drop(columns=["reason", *unused], errors="ignore")))
        notes = (_TOLD_BY_COLUMNS.sub("", reason) for reason in table.get("reason", ()))
        reasons = zip(cell_texts(table.index.to_series()), notes, strict=False)
        if lines := [printable(f"{label}: {reason}") for label, reason in reasons if reason]:
            print("", *lines, sep="\n")


def _plain(cell: object) -> object:
    import pandas as pd

    from lotsizing.model import label_text

    return None if cell is pd.NA else label_text(cell) if isinstance(cell, pd.Timestamp) else cell


@dataclass(frozen=True)
class TableDelivery:
    """Where the table `name` is to go, with its plot if it has one. A place that cannot take it is refused at once."""

    name: str
    inputs: Collection[Path]
    out: Path | None
    decimal_comma: bool
    as_json: bool
    plot: str | None = None

    def __post_init__(self) -> None:
        check_decimal_comma(self.decimal_comma, self.out)
        check_targets(self._paths(), inputs=self.inputs)

    def deliver(self, table: "pd.DataFrame") -> None:
        from lotsizing.writing import csv_bytes

        paths = self._paths()
        if paths:
            write_files({paths[0]: csv_bytes(table, decimal_comma=self.decimal_comma)}, inputs=self.inputs)
        if paths[1:]:
            paths[1:] = write_picture(paths[1], lambda: ls.plots.table_image(getattr(ls.plots, str(self.plot)), table))
        show_table(table, as_json=self.as_json)
        say_written(paths)

    def _paths(self) -> list[Path]:
        kinds = ("csv", "png") if self.plot else ("csv",)
        return [self.out / f"{self.name}.{kind}" for kind in kinds] if self.out else []
