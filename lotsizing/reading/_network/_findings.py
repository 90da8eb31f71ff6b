"""All that reading a network's tables brings to light."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from lotsizing._errors import InputError

IGNORE = "ignore"


class Taken(NamedTuple):
    """What a column or a table `means`, as the table of columns would say it, and `how` that is known."""

    means: str
    how: str = ""


class Findings:
    """Mistakes, which are told at once and up to the `most`; what might be one; and how each table was read.

    Attributes
    ----------
    notes
        A line on each table.
    taken
        By table and heading. The empty heading stands for the table itself.
    files
        Those that were read.
    days
        In a period, if that is known.
    """

    def __init__(self, most: int = 50) -> None:
        self.notes: list[str] = []
        self.taken: dict[str, dict[str, Taken]] = {}
        self.files: list[Path] = []
        self.days: float | None = None
        self._most, self._mistakes, self._doubts = most, dict[str, Callable[[], str]](), dict[str, Callable[[], str]]()

    def refuse(self, message: str, ending: Callable[[], str] = str) -> None:
        """The `ending`, such as a nearest match, is worked out only if the message is shown."""
        self._mistakes.setdefault(message, ending)

    def warn(self, message: str, example: str = "") -> None:
        """Of warnings with one `message`, the first `example` is kept. So a whole column is told of once."""
        self._doubts.setdefault(message, lambda: example)

    @contextmanager
    def within(self, place: str) -> Iterator[None]:
        """Note an InputError as a mistake, and go on."""
        try:
            yield
        except InputError as error:
            self.refuse(f"{place}: {error}")

    @property
    def has_mistakes(self) -> bool:
        return bool(self._mistakes)

    @property
    def warnings(self) -> list[str]:
        return self._lines(self._doubts)

    def tell(self) -> None:
        if lines := self._lines(self._mistakes):
            raise InputError("\n".join([f"{len(self._mistakes):,} mistakes"] * (len(lines) > 1) + lines))

    def _lines(self, found: dict[str, Callable[[], str]]) -> list[str]:
        lines = [message + ending() for message, ending in list(found.items())[: self._most]]
        return lines + [f"and {len(found) - len(lines):,} more"] * (len(found) > len(lines))


def declaring(table: str, heading: str, means: str = IGNORE) -> str:
    """The remedy in a message: a row for the table of columns."""
    cells = (f'"{cell}"' if "," in cell else cell for cell in (table[:100], heading[:100], means))
    return f"add the row `{','.join(cells)}` to the table columns"
