"""Numbers and names as a planner reads them, in messages, tables and plots."""

import difflib
import re
from collections.abc import Iterable
from decimal import Decimal

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_MOST_NAMED = 8
_MOST_OFFERED = 60
_NEAR = 0.72
"""The share of their letters that two words must have in common, as flower and flour do."""
_FORMULA = r"""(?=\A'*(?:\s*[=+\-@]|[\t\r]))|(?<=[;,\t\r\n])(?=['"]*[=+\-@])"""
"""Where a spreadsheet would start to compute: also within a name, which one of another country splits elsewhere.

Apostrophes there count too, so that `as_written` can always undo `as_text`.
"""
_TO_MARK, _MARKED = re.compile(_FORMULA), re.compile(f"(?:{_FORMULA})'")


def amount(quantity: float, decimals: int = 7) -> str:
    """A quantity with thousands marks and without trailing zeros."""
    return f"{round(quantity, decimals) + 0.0:,.{decimals}f}".rstrip("0").rstrip(".")


def money(cost: float) -> str:
    """A cost to the cent, or to three digits where cents would hide it."""
    return f"{Decimal(f'{cost:.3g}'):f}" if 0 < abs(cost) < 0.1 else f"{cost + 0.0:,.2f}"


def shortened(name: str, most: int) -> str:
    """A user's name on one line of at most `most` characters."""
    line = printable(name)
    return line if len(line) <= most else f"{line[: most - 1]}…"


def printable(text: str) -> str:
    """`text` with a space for each line break, and for each code that would steer a terminal."""
    return _CONTROLS.sub(" ", text)


def counted(count: float, noun: str) -> str:
    """As in "1 period" and "12 periods"."""
    return f"{amount(count)} {noun}{'' if count == 1 else 's'}"


def listing(names: Iterable[object]) -> str:
    """The first few `names`, for a message."""
    shown = [f"{name!r:.40}" for name in names]
    more = f" and {len(shown) - _MOST_NAMED:,} more" if len(shown) > _MOST_NAMED else ""
    return ", ".join(shown[:_MOST_NAMED]) + more


def nearest(word: object, known: Iterable[str], likeness: float) -> str | None:
    """The known word of which `word` may be a misspelling."""
    folded = {name.casefold(): name for name in reversed(list(known))}
    found = difflib.get_close_matches(str(word)[:100].casefold(), folded, n=1, cutoff=likeness)
    return folded[found[0]] if found else None


def suggestion(word: object, known: Iterable[str]) -> str:
    """The end of a message about an unknown `word`: the nearest known one, or else a list of them."""
    known = list(known)
    if near := nearest(word, known, _NEAR):
        return f"did you mean {near!r}?"
    many = len(known) > _MOST_OFFERED
    return f"choose from {listing(known) if many else ', '.join(known)}" if known else "there is none to choose from"


def unknown(what: str, name: object, known: Iterable[str]) -> str:
    """The message for a `name` that is none of the `known` ones."""
    return f"there is no {what} {name!r:.60}; {suggestion(name, known)}"


def as_text(name: str) -> str:
    """`name`, with the apostrophe that marks text in a spreadsheet before all that could be taken for a formula."""
    return _TO_MARK.sub("'", name)


def as_written(cell: str) -> str:
    """The name that `as_text` turned into `cell`."""
    return _MARKED.sub("", cell) if "'" in cell else cell
