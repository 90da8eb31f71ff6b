"""The cells of a workbook: XLSX, XLSB, XLS or ODS."""

import io
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import replace

from lotsizing._errors import InputError, naming
from lotsizing._wording import listing
from lotsizing.reading._cells._mending import NO_RESULT, mended
from lotsizing.reading._cells._sheet import Sheet, check_size, sheet_of
from lotsizing.reading._options import setting
from lotsizing.reading._words import QUANTITY, find_name


def is_workbook(data: bytes) -> bool:
    """Whether `data` starts as a ZIP archive or an old Office file does."""
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


class Workbook:
    """The `names` of a file's sheets, those that are `visible`, and their cells on demand."""

    def __init__(self, data: bytes) -> None:
        import python_calamine as calamine

        with _unless_damaged():
            data, self._binary, self._from_1904, self._too_large = mended(data)
            self._book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == calamine.SheetTypeEnum.WorkSheet]
        self.names = [sheet.name for sheet in sheets]
        self.visible = [sheet.name for sheet in sheets if sheet.visible == calamine.SheetVisibleEnum.Visible]

    def sheet(self, name: str) -> Sheet:
        if name in self._too_large:
            raise self._too_large[name]
        # Calamine does not tell which part a sheet is, but fails on just those that were taken out.
        with _unless_damaged(next(iter(self._too_large.values()), None)):
            page = self._book.get_sheet_by_name(name)
            check_size(*(last + 1 for last in page.end or (0, 0)))
            rows, merged = page.to_python(skip_empty_area=False), page.merged_cell_ranges
        # True would pass for 1.
        for row in (row for row in rows if bool in map(type, row)):
            row[:] = [cell if type(cell) is not bool else NO_RESULT if self._binary else str(cell) for cell in row]
        sheet = replace(sheet_of(rows), from_1904=self._from_1904)
        for (top, left), (bottom, right) in merged or ():
            sheet.codes[top + 1 : bottom + 1, left : left + 1] = 1
            sheet.codes[top : top + 1, left + 1 : right + 1] = 1
        return sheet

    def table(self, wanted: str | int | None, notes: list[str], usual: str | None) -> Sheet:
        """The `wanted` sheet, by name or by position from 0; or else the one named `usual`, or the one with a table."""
        if wanted is None:
            names = [name for name in self.names if name.lower() == usual] or self.visible or self.names
        elif isinstance(wanted, int) and 0 <= wanted < len(self.names):
            names = [self.names[wanted]]
        else:
            names = [self.names[find_name(str(wanted), self.names, "sheet")]]
        sheets = {}
        for name in names:
            with naming(f"sheet {name}") if names[1:] else nullcontext():
                sheets[name] = self.sheet(name)
        if not sheets:
            raise InputError("it has no sheet of cells")
        numbers = {name: sheet.trimmed().sample.numeric for name, sheet in sheets.items()}
        runs = {name: max(own.sum(axis=axis).max(initial=0) for axis in (0, 1)) for name, own in numbers.items()}
        tables = [name for name, run in runs.items() if run >= 3] or [max(runs, key=runs.__getitem__)]
        named = tables if len(tables) == 1 else [name for name in tables if QUANTITY.make_up(name)]
        if len(named) != 1:
            raise InputError(f"the sheets {listing(tables)} each hold a table; {setting('sheet')}")
        notes.extend([f"sheet {named[0]}"] * (len(self.names) > 1))
        return sheets[named[0]]


@contextmanager
def _unless_damaged(known: InputError | None = None) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in Rust is no Exception.
        raise known or InputError(
            f"this is not a readable XLSX, XLSB, XLS or ODS workbook ({error!s:.100}); save it again, with no password"
        ) from None
