"""The parent of each row of a bill that is indented, or that names each parent once."""

import re
from collections import Counter

from lotsizing._wording import counted
from lotsizing.reading._network._findings import Findings
from lotsizing.reading._network._rows import Row

_LEVEL = re.compile(r"(?i)[.*_>+ -]*(?:l|level ?)?(\d{1,4})[. ]*")
_NUMBERED = re.compile(r"\d+(\.\d+)+")
_PARENT = ("item", "location", "supplier")


def flattened(rows: list[Row], findings: Findings) -> list[Row]:
    """The rows that count, each with its item, component and quantity, and each subassembly's once."""
    if rows and "level" in rows[0].page.columns:
        rows = _once_each(_by_level(rows, findings), findings)
    else:
        above: dict[str, str] = {}
        for row in rows:
            if "item" in row.values:
                above = row.values
            else:
                row.values |= {field: above[field] for field in _PARENT if field in above and field not in row.values}
    # A row may name no more than the parent of those that follow.
    rows = [row for row in rows if row.live and ("component" in row.values or "quantity" in row.values)]
    return [row for row in rows if row.has(("item", "component", "quantity"), findings)]


def _levels(rows: list[Row], findings: Findings) -> list[int]:
    """From 2, ..2 or L2; or, where rows are numbered 1.1.2, from how many parts that has."""
    texts = {row["level"]: row for row in rows[::-1]}
    numbered, levels = any(map(_NUMBERED.fullmatch, texts)), {"": 0}
    for text, row in texts.items():
        if numbered and text:
            levels[text] = text.count(".") + (text != "0")
        elif found := _LEVEL.fullmatch(text):
            levels[text] = int(found[1])
        elif text and not row["item"]:
            findings.refuse(f"{row.place('level')}: {text!r:.40} is no level; write a whole number")
    return [levels.get(row["level"], 0) for row in rows]


def _by_level(rows: list[Row], findings: Findings) -> list[tuple[Row, int]]:
    """Each row with its level. One without a parent gets the nearest row above that has a lower level."""
    levels, path, found = _levels(rows, findings), list[tuple[int, str]](), []
    # Some systems name the finished product in every row, however deep it is.
    steps = [
        (before, after)
        for before, after, *own in zip(rows, rows[1:], levels, levels[1:], strict=False)
        if own[1] > own[0] > 0
    ]
    deeper = [after for before, after in steps if before["item"] == after["item"] != "" and before["component"]]
    by_top = bool(deeper) and {row["item"] for row in rows}.isdisjoint(
        row["component"] for row in rows if row["item"] != row["component"]
    )
    for row in deeper[: not by_top]:
        findings.warn(f"{row.place('level')}: the level rises, but the parent is the same; it was taken as it is named")
    top, above = min(levels), ""
    for row, level in zip(rows, levels, strict=True):
        if row["item"] == "NULL" and not level:
            del row.values["item"]
        while path and path[-1][0] >= level:
            path.pop()
        if row["item"] and not (by_top and path and path[-1][0] > 0):
            above = row["item"]
        elif path and level == path[-1][0] + 1:
            row.values["item"] = path[-1][1]
        elif above and level and not path:
            row.values["item"] = above
        elif level > top or (level and row.values.get("quantity", 1) != 1):
            findings.refuse(
                f"{row.place('level')}: no row of level {level - 1} stands above it; add that of its parent"
            )
        if not path and not row["item"] and row.values.get("quantity", 1) not in (0, 1):
            findings.warn(
                f"{row.page.name}: the rows below a finished product were taken to be for one unit of it",
                f", though {row.cell('quantity')} is {row.values['quantity']:g}; if they are for as many, say so in "
                "a column base quantity",
            )
        path.append((level, row["component"] or row["item"]))
        if row["item"] and (level or row["item"] != row["component"]) and (level or row["component"]):
            found.append((row, level))
    return found


def _once_each(rows: list[tuple[Row, int]], findings: Findings) -> list[Row]:
    """A subassembly stands with all its rows under each of its parents. Those of its first place are kept."""
    seen, times, kept = Counter[str](), Counter[tuple[object, ...]](), []
    first: dict[tuple[object, ...], tuple[object, Row]] = {}
    for row, level in rows:
        place = seen[row["item"]], level
        key = tuple(map(row.values.get, (*_PARENT, "component", "version", "valid_from", "valid_to")))
        times[*key, row.live, place] += 1
        _, twin = first.setdefault((*key, row.live, times[*key, row.live, place]), (place, row))
        if twin is row:
            kept.append(row)
        elif (twin.numbers, twin["uom"]) != (row.numbers, row["uom"]):
            findings.refuse(
                f"{row.place('quantity')}: {row['item']!r:.60} takes another quantity of {row['component']!r:.60} in "
                f"{twin.cell('quantity')}; give what one unit of the parent takes, not of the finished product"
            )
        seen[row["component"]] += 1
    if len(kept) < len(rows):
        findings.notes.append(
            f"{kept[0].page.name}: {counted(len(rows) - len(kept), 'repeated row')} of subassemblies counted once"
        )
    return kept
