"""One cell's value, cleaned, and whether it is a number, text or a placeholder."""

import datetime
import re
import unicodedata
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lotsizing._arrays import Ints
from lotsizing._wording import as_written
from lotsizing.model import label_text

Value = str | float
"""Text, or a workbook's fraction, whose decimal mark is not in doubt."""

EMPTY, NUMBER, PLACEHOLDER, TEXT = range(4)
COVERED = "\ue000"
"""The value of a cell that a merged cell covers. Its code is 1, and that of the empty cell is 0."""

_PLAIN = re.compile(r"[0-9A-Za-z][!-~]*")
_NUMBER = re.compile(r"(?i)[-−+(]?[$€£¥]? ?(?:[.,]?\d(?:[\d.,'’ ]{0,40})(?:e[-+]?\d{1,3})?|inf|infinity) ?[$€£¥]?[-)]?")
_DOTTED_DATE = re.compile(r"\d{1,4}\. ?\d\d?\. ?\d{0,4}\.?")
_PLACEHOLDER = re.compile(r"(?i)tb[acd]|n[./]a\.?|nan|null|none|\?+|#[^\W\d].{1,12}|#{3,}|=.*")
_UNSEEN = re.compile(f"[\x00-\x08\x0e-\x1f\x7f\u200b\u200e\u200f\ufeff{COVERED}]")
_HOUR = re.compile(r"[ T,]+\d\d?:$")
_NARROW = {0xFEE0 + ord(sign): sign for sign in ",-.0123456789"}
"""From the full-width forms that East Asian keyboards type."""
_DRESSED = re.compile(r"""="(.*)"|(?:[$€£¥] ?)?[-–—]""")


class Pool:
    """The values of a file as it has them, and what each has been found to be."""

    def __init__(self, raw: NDArray[Any]) -> None:
        self.raw, self.values, self._kinds = raw, np.empty(len(raw), object), np.full(len(raw), -1, np.int8)

    def kinds(self, codes: NDArray[Any]) -> NDArray[np.int8]:
        """The kinds of the values at `codes`, whose cleaned `values` are then known too."""
        if len(new := pd.unique(codes[self._kinds[codes] < 0])):
            # A tall file's pool may hold a value many times.
            places, raw = pd.factorize(self.raw[new].astype(object), use_na_sentinel=False)
            values = np.fromiter(map(clean, raw), object)
            self.values[new], self._kinds[new] = values[places], np.fromiter(map(kind_of, values), np.int8)[places]
        return np.asarray(self._kinds[codes])


def clean(value: Any) -> Value:
    """Without stray spaces, and without what keeps a spreadsheet from taking text for a number or a formula."""
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else value if value == value else "nan"
    if not isinstance(value, str):
        return label_text(value) if isinstance(value, datetime.date) else clean(str(value))
    if _PLAIN.fullmatch(value) and "'" not in value:
        return value
    text = " ".join(_UNSEEN.sub("", as_written(value)).split())
    text = text.translate(_NARROW) if is_number(text.translate(_NARROW)) else text
    if dressed := _DRESSED.fullmatch(text):
        text = dressed[1] or ""
    return unicodedata.normalize("NFC", text)


def kind_of(value: Value) -> int:
    if isinstance(value, float) or is_number(value):
        return NUMBER
    return EMPTY if not value else PLACEHOLDER if _PLACEHOLDER.fullmatch(value) else TEXT


def is_number(text: str) -> bool:
    """Whether `text` looks like a number in some spelling. Its marks are judged when it is read."""
    return bool(_NUMBER.fullmatch(text)) and not _DOTTED_DATE.fullmatch(text)


def days_of(values: list[Any]) -> tuple[Ints, list[str]]:
    """For each value the place of its day, and the days. Minutes go first and cheaply, since all may differ."""
    hours, hour = pd.factorize(np.array(list(map(_hour, values)), object))
    days, day = pd.factorize(np.array([_HOUR.sub("", str(clean(own))) for own in hour], object))
    return days[hours], day.tolist()


def _hour(value: Any) -> Any:
    if isinstance(value, str):
        return value[: value.find(":") + 1] or value
    return value.date() if isinstance(value, datetime.datetime) else value // 1 if isinstance(value, float) else value
