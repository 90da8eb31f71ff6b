"""An earlier schedule, whose echelons and periods need not be those of today's model."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from lotsizing._errors import InputError, naming
from lotsizing.model import LOST, Model
from lotsizing.reading._cells import read_sheet
from lotsizing.reading._options import Reading
from lotsizing.reading._periods import find_labels
from lotsizing.reading._schedules import exported_columns, exported_values, positions_of
from lotsizing.reading._table import table_of

_EXPORT = "start from an exported schedule.csv"


def read_start(path: Path, model: Model) -> pd.DataFrame:
    """The releases in those of the model's periods that the file has, and any sales that it gives up.

    Echelons that are gone keep the file's names.
    """
    reading = Reading()
    with naming(path):
        sheet = read_sheet(path, reading, [], usual_sheet="schedule")
        if (body := exported_columns(sheet.trimmed())) is not None:
            names, labels, values = exported_values(body, reading)
            releases, lost = values[0].T, values[1:]
        else:
            try:
                table, lost = table_of(path, sheet, replace(reading, missing="skip"), []), np.zeros(0)
            except InputError as error:
                fault = str(error).partition("; set ")[0]
                raise InputError(f"{fault}; {_EXPORT}") from None
            for fault in table.faults.values():
                raise InputError(fault)
            names, labels, releases = table.frame.columns.tolist(), table.frame.index.tolist(), table.frame.to_numpy()
        periods = find_labels(labels, model._labels)
        own = {at: name for name, at in positions_of(names, [route.name for route in model._routes]).items()}
        if not own or not any(at is not None for at in periods):
            lacking = "period" if own else "echelon"
            raise InputError(f"it has no {lacking} of the {model._noun}; name them alike in both, or {_EXPORT}")
    is_there, rows = np.array([at is not None for at in periods]), [at for at in periods if at is not None]
    losing = {echelon.name for echelon in model.echelons if echelon.lost_sales is not None}
    columns = {own.get(at, name): releases[rows, at] for at, name in enumerate(names)}
    columns |= {f"{name}/{LOST}": each[at, rows] for each in lost for at, name in own.items() if name in losing}
    return pd.DataFrame(columns, model.index[is_there])
