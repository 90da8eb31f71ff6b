"""The cells of a CSV, TSV or other delimited text file."""

import csv
import io
import itertools
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from lotsizing._errors import InputError
from lotsizing.reading._cells._numbers import SIGNS, is_well_spelt
from lotsizing.reading._cells._sheet import Sheet, check_size, sheet_of
from lotsizing.reading._cells._text import decode, guess_code_page
from lotsizing.reading._cells._values import COVERED, Pool, clean, is_number
from lotsizing.reading._options import Reading, setting

_SAMPLE = 100_000
_TALL = 20_000
_FENCE = re.compile(r"(?m)^ *(?:`{3,}|~{3,})[a-z]*[ ,;\t]*$")
"""What comes along when a table is copied from a chat or a wiki."""
_SPELT_DATE = re.compile(r"\b\d\d?\.? [^\W\d]{3,}\.? (19|20)\d\d *(,|;|\t|\||$)")
_ONE_COLUMN = "\x1f"
"""A separator that no table holds."""


def read_delimited(data: bytes, reading: Reading, notes: list[str]) -> Sheet:
    """Decode and split `data`."""
    if guess := None if reading.encoding else guess_code_page(data):
        notes.append(f"encoding taken to be {guess}")
    text = decode(data, reading.encoding or guess).replace("\0", "")
    if len(re.findall("[\x01-\x08\x0e-\x19]", text[:1000])) > 10 or re.match(r"(?i)\s*<(\?xml|!doc|html|table)", text):
        raise InputError("this is neither a table of text nor a workbook; save the table as CSV or XLSX")
    if "```" in text or "~~~" in text:
        text, fences = _FENCE.subn("", text)
        notes.extend(["code fences left out"] * bool(fences))
    separator = {"tab": "\t", "\\t": "\t"}.get(reading.separator or "", reading.separator)
    if declared := re.match(r'(?i)"?sep=(.)"?[,;\t]*\n', text):
        text, separator = text[declared.end() - 1 :], separator or declared[1]
    head = [line for line in text[:_SAMPLE].split("\n")[:200] if line.strip()]
    separator = separator or _separator(head)
    if len(separator) != 1 or separator in '"\n\r':
        raise InputError(f"separator is {separator!r:.20}; give one character, or 'tab'")
    # Bytes, because StringIO would keep four of them for each character.
    data = text.encode(errors="replace")
    lines = int(np.count_nonzero(np.frombuffer(data, np.uint8) == 10)) + (not text.endswith("\n"))
    width = max(map(len, _sample_rows(head, separator)), default=1) if lines > _TALL else 1
    check_size(lines, width)
    sheet = _tall_sheet(data, separator, width) if lines > _TALL and separator != " " else None
    sheet = sheet or sheet_of(_rows(data, separator), separator)
    if len(sheet.rows) < lines or text.count('"', -_SAMPLE) % 2:
        _refuse_stray_quotes(text, separator, len(sheet.columns))
    return sheet


def _rows(data: bytes, separator: str) -> Iterator[list[str]]:
    reader = csv.reader(io.TextIOWrapper(io.BytesIO(data), "utf-8"), delimiter=separator, skipinitialspace=True)
    try:
        yield from reader
    except csv.Error:
        raise InputError(f"a quote before line {reader.line_num} is never closed, or a cell is huge") from None


def _tall_sheet(data: bytes, separator: str, width: int) -> Sheet | None:
    """The same cells as `_rows` gives, by pandas and without a Python object for each. None where that fails."""
    spread = [data[at : at + 2000].split(b"\n", 2)[1:-1] for at in range(0, len(data), len(data) // 2000)]
    rows = _sample_rows([line.decode() for lines in spread for line in lines], separator)
    rows = [row for row in rows if len(row) == width]
    # A column of order numbers has no categories to share. It is kept as bytes, with room to spare.
    unshared = {at: cells for at, cells in enumerate(zip(*rows, strict=True)) if len(set(cells)) > 0.995 * len(cells)}
    room = {at: 2 * max(map(len, cells)) + 24 for at, cells in unshared.items() if max(map(len, cells)) < 40}
    types: Any = {at: f"S{room[at]}" if at in room else "category" for at in range(width)}
    plainly: Any = {"na_filter": False, "skipinitialspace": True, "skip_blank_lines": False, "low_memory": False}
    try:
        frame = pd.read_csv(io.BytesIO(data), sep=separator, names=range(width), dtype=types, engine="c", **plainly)
    except ValueError:
        return None
    codes, pools = np.empty(frame.shape, np.int32, "F"), [np.array(["", COVERED], "T")]
    places: Any
    for at in range(width):
        if at in room:
            cells = np.asarray(frame[at], types[at])
            if cells.view(np.uint8)[room[at] - 1 :: room[at]].any():
                return None
            places, blank = slice(None), cells.view(np.uint8)[:: room[at]] == 0
        else:
            places, cells = frame[at].cat.codes.to_numpy(), frame[at].cat.categories.to_numpy().astype("T")
            blank = np.strings.isspace(cells) | (cells == "")
        codes[:, at] = np.where(blank, 0, np.arange(len(cells), dtype=np.int32) + sum(map(len, pools)))[places]
        pools.append(cells)
    pool = np.concatenate(pools, dtype="T", casting="unsafe")
    return Sheet(codes, Pool(pool), np.arange(len(codes)), np.arange(width), separator)


def _refuse_stray_quotes(text: str, separator: str, width: int) -> None:
    """A cell may have line breaks. But one that is not properly closed, or holds whole rows, swallows them."""
    mark = re.escape(separator)
    for found in re.finditer(rf'"(?<![^\n {mark}]")((?:[^"]++|"")*+)("(?= *+(?:{mark}|$)))?', text, re.M):
        opens = text[max(found.start() - 50, 0) : found.start()].rstrip(" ")[-1:] in ("", "\n", separator)
        if opens and "\n" in found[1]:
            rows = [line.split(separator) for line in found[1].split("\n")[1:]]
            if not found[2] or all(len(row) == width and is_number(row[min(1, width - 1)]) for row in rows):
                line = text.count("\n", 0, found.start()) + 1
                raise InputError(f"line {line} opens a quote that it does not close; remove it, or close it")


def _separator(sample: list[str]) -> str:
    """The separator that leaves most digits in whole numbers. csv.Sniffer is misled by titles and decimal commas."""
    splits = {separator: _sample_rows(sample, separator) for separator in "\t;|, "}
    scores = {own: sum(_digits(cell) for row in splits[own] if len(row) > 1 for cell in row) for own in splits}
    best = max("\t;|,", key=scores.__getitem__)
    if not scores[best]:
        rows = [[cell for cell in row if cell] for row in splits[" "] if any(map(is_number, row))]
        regular = len({len(row) for row in rows[1:]}) <= 1 and rows and len(rows[-1]) > 1
        # The spaces in 20 Jan 2027 part no cells, unless the header has as many.
        regular = regular and (len(splits[" "][0]) == len(rows[-1]) or not all(map(_SPELT_DATE.search, sample[1:])))
        best = " " if regular else max("\t;|,", key="".join(sample).count)
    return _ONE_COLUMN if best in ", " and _is_one_column(sample, splits[best]) else best


def _digits(cell: str) -> int:
    number = str(clean(cell[:50])).strip(SIGNS)
    return len(number) * is_well_spelt(number)


def _sample_rows(lines: list[str], separator: str) -> list[list[str]]:
    return [next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in lines]


def _is_one_column(sample: list[str], rows: list[list[str]]) -> bool:
    """Whether the commas or spaces that split `rows` are the marks in one column of numbers, as in 770,99."""
    lines = list(map(str.strip, sample))
    body = [(line, row) for line, row in zip(lines, rows, strict=True) if any(map(is_number, row))]
    split = [line for line, row in body if len(row) > 1]
    if not split or not all(map(is_well_spelt, split)):
        return False
    firsts = [row[0] for _, row in body]
    if len(firsts) > 1 and all(a.isdecimal() and b == str(int(a[:18]) + 1) for a, b in itertools.pairwise(firsts)):
        return False
    above = lines.index(body[0][0]) - 1
    if above >= 0:
        return len(rows[above]) == 1 or " " in split[0]
    if len(split) == len(body):
        raise InputError(
            f"line 1, {split[0]!r:.40}, may be one number or two; add a header, or {setting('separator', ',', ';')}"
        )
    return True
