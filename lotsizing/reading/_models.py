"""Models: a JSON or TOML file, or a network's tables."""

import os
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from lotsizing._errors import InputError, naming
from lotsizing._limits import MAX_TABLE_BYTES
from lotsizing.model import Network, SupplyChain, validated
from lotsizing.reading._cells import read_bytes
from lotsizing.reading._documents import read_document
from lotsizing.reading._network import Findings, from_folder, from_frames, from_workbook, read_network
from lotsizing.reading._options import Reading
from lotsizing.reading._references import References

_WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


@dataclass(frozen=True)
class Loaded:
    """A model, the files that it came from, a line on each table that was read for it, and what may be misread."""

    chain: SupplyChain | Network
    files: tuple[Path, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...] = ()


def load(path: str | os.PathLike[str] | Mapping[str, pd.DataFrame], **options: Any) -> SupplyChain | Network:
    """Read a chain or a network from a JSON or TOML file, or a network from its tables.

    Any series in a file may be ``{file = "demand.csv", column = "store"}``, with the path relative to that file.

    Parameters
    ----------
    path
        The file; or a workbook, a folder of CSV files or a mapping to DataFrames with the tables items and demand, and
        any of the others, such as bom, routing, resources, stock, orders, receipts, calendar and columns.
    **options
        Those of `read_table`, for a network's table of demand.

    Raises
    ------
    InputError
        Naming the file, the echelon and the field at fault; or every mistake in the tables, by sheet and cell.

    Warns
    -----
    UserWarning
        Of each table, column or row that was left out or taken for granted, and might change the plan.
    """
    findings = Findings()
    if isinstance(path, Mapping):
        model = read_network(from_frames(path), Reading(**options), findings)
    else:
        model = read_model(Path(path), reading=Reading(**options), findings=findings).chain
    for message in findings.warnings:
        warnings.warn(message, stacklevel=2)
    return model


def read_model(
    path: Path, *, periods: Any = None, reading: Reading | None = None, findings: Findings | None = None
) -> Loaded:
    """As `load`, and tell what was read. A template may leave its periods out, and then gets `periods`.

    The caller's `findings` keep what was found in a network's tables even if they have mistakes.
    """
    reading, findings = reading or Reading(), findings or Findings()
    with naming(path):
        if (is_folder := os.path.isdir(path)) or path.suffix.lower() in _WORKBOOKS:  # noqa: PTH112
            sources = from_folder(path) if is_folder else from_workbook(path, read_bytes(path, MAX_TABLE_BYTES))
            model = read_network(sources, reading, findings)
            return Loaded(model, tuple(findings.files), tuple(findings.notes), tuple(findings.warnings))
        if reading != Reading():
            raise InputError("a model file takes no options for tables; put them in its references to those")
        data = read_document(path)
        if periods is not None:
            data.setdefault("periods", periods)
        references = References(path.parent, data)
        chain = validated(references.resolve())
    return Loaded(chain, (path, *references.files), references.notes)
