"""Which way a table runs, judged by where its periods are. One that runs across is turned to run down."""

import re

import numpy as np

from lotsizing._errors import InputError
from lotsizing._wording import listing
from lotsizing.reading import _words as words
from lotsizing.reading._cells import NUMBER, TEXT, Sheet, check_periods, filled_down
from lotsizing.reading._columns import AMOUNTS, Column, columns_of, counts_up, meaning_of
from lotsizing.reading._header import HEAD_ROWS, KEYS, Headed, split_header
from lotsizing.reading._options import Reading, setting
from lotsizing.reading._periods import is_period, stamp_of
from lotsizing.reading._roles import Roles, roles_of
from lotsizing.reading._when import evidence, when_of

_OTHER_TABLES = {
    "a bill of materials": words.COMPONENT,
    "a routing, or a list of resources": words.RESOURCE,
    "a list of items with their costs or stocks": words.Words.of("setup holding lead stock"),
}


def find_roles(sheet: Sheet, reading: Reading, notes: list[str]) -> Roles:
    """The roles in the layout with the better evidence."""
    if min(sheet.codes.shape) < 3 and not reading.bucket:
        check_periods(max(sheet.codes.shape), spare=HEAD_ROWS)
    table = split_header(sheet)
    columns = columns_of(table)
    down, best = max(((evidence(column, columns), column) for column in columns), key=lambda pair: pair[0])
    row, across = _period_row(sheet)
    start = len(sheet.rows) - len(table.body.rows)
    headed = down > 1 and best.meaning == "period" and (row >= start or (not best.at and KEYS.make_up(best.name)))
    header = start - 1 if any(table.names) else None
    if not (reading.layout in ("down", "long") or reading.period_column or reading.value_column):
        # Below a row of periods, a column that merely counts up is one of quantities.
        to_beat = 0 if down == 1 and best.at and row <= start else down
        # One date beside a row of periods says when the table was made.
        keyed = across > 1 and row < start and any("item" in column.meaning for column in columns)
        stamped = len(best.texts) == 1 and best.dated and (keyed or (across > 1 and is_period(table.names[-1])))
        if reading.layout == "across" or stamped or (not headed and across > to_beat):
            return _across(sheet, row if across else header, reading, notes)
        if across == down > 0 and not headed:
            ways = f"along {sheet.line(row)} or down {sheet.flip().line(best.at)}"
            raise InputError(f"the periods may run {ways}; {setting('layout', 'across', 'down')}")
        if not down and _runs_across(table, columns):
            return _across(table.body if header is None else sheet, header, reading, notes)
    if down < 2 and not reading.period_column:
        _refuse_other_tables(columns)
    _note_numbers_above(sheet, start - 1, notes)
    notes.extend(["no header"] * (not any(table.names)))
    return roles_of(table, columns, when_of(table, columns, reading), reading)


def _note_numbers_above(sheet: Sheet, header: int, notes: list[str]) -> None:
    if header > 0 and len(above := np.flatnonzero(sheet.take(slice(header)).valued_rows)):
        notes.append(f"numbers above the table left out, down to {sheet.line(above[-1])}")


def _refuse_other_tables(columns: list[Column]) -> None:
    keyed = any(own.meaning in ("item", "item name") and len(own.texts) > 1 for own in columns)
    for kind, signs in _OTHER_TABLES.items():
        found = [own.name for own in columns if signs.appear_in(own.name) and words.is_vocabulary(own.name)]
        of_names = any(not own.numeric and own.name in found for own in columns)
        if found and (keyed or of_names or (found[1:] and signs is words.COMPONENT)):
            raise InputError(
                f"with {listing(found)} and no periods this is {kind}, not demand; give a table of demand, or a "
                "workbook or folder with all of a network's tables"
            )


def _period_row(sheet: Sheet) -> tuple[int, int]:
    """The row that is likeliest to hold the periods, and the evidence for it, as for a column."""
    best, head = (0, 0, 0), sheet.take(slice(2 * HEAD_ROWS), slice(2000))
    for row in range(min(len(head.rows) - 1, HEAD_ROWS)):
        below = head.kinds[row + 1 : row + HEAD_ROWS]
        over_numbers = (below == NUMBER).sum(axis=0) >= np.maximum((below == TEXT).sum(axis=0), 1)
        texts = head.texts(row, over_numbers & head.filled[row])
        headed = row and (head.kinds[row - 1, over_numbers] == TEXT).all()
        score, count = 2, len(set(filter(is_period, texts)))
        if count < 2:
            labels = [text for text in texts if stamp_of(text)] if KEYS.make_up(head.text(row, 0)) else texts
            score, count = int(len(labels) > 2 and not headed and counts_up(labels, in_order=True)), len(labels)
        if score:
            best = max(best, (score + any(map(KEYS.make_up, head.texts(row, slice(3)))), count, -row))
        elif row and head.numeric[row - 1 : row + 1].sum(axis=1).min() > 2:
            break
    return -best[2], best[0]


def _runs_across(table: Headed, columns: list[Column]) -> bool:
    """For a table whose periods are not recognised either way: its rows are items, and its headings are unknown."""
    numeric = [column for column in columns if column.cells.numeric.any()]
    if not any(table.names):
        return len(numeric) + len(table.names) - len(columns) > len(table.body.rows)
    plain = all(own.meaning == "unknown" and not words.STATISTIC.appear_in(own.name) for own in numeric if own.at)
    keyed = columns[0].meaning in ("item", "item name", "reference") or words.QUANTITY.make_up(table.body.text(0, 0))
    return plain and keyed and len(numeric) > 1 and not any(words.COMPONENT.appear_in(own.name) for own in columns)


def _across(sheet: Sheet, header: int | None, reading: Reading, notes: list[str]) -> Roles:
    """The rows of numbers below the periods, turned to run down."""
    _note_numbers_above(sheet, header or 0, notes)
    notes.append("periods across")
    start = 0 if header is None else header + 1
    table = Headed(sheet.take(slice(start, None)), [""] * len(sheet.columns) if header is None else sheet.texts(header))
    keys, chosen = _key_columns(table), table.find(reading.item_column)
    periods = sorted(set(range(len(table.names))) - {*chosen, *(key.at for key in keys)})
    rows = _series_rows(table.body.take(columns=periods))
    names, used = _row_names(Headed(table.body.take(rows), table.names), keys, chosen, reading.by_place)
    said = [f"items from {listing(map(table.title, used))}"] * any(table.names[at] for at in used)
    left = [key.title for key in keys if key.at not in used]
    top = [] if header is None else [header]
    turned = Headed(sheet.take(top + [start + row for row in rows], periods).flip(), [""] * len(top) + names)
    money = {name for name in names[:50] if meaning_of(name) in AMOUNTS[4:] and words.is_vocabulary(name)}
    values = list(range(len(top), len(turned.names)))
    return Roles(turned, [0] * len(top), [], values, frozenset(money), said, left)


def _key_columns(table: Headed) -> list[Column]:
    """The columns that name or describe the rows, and are no periods."""
    columns = [column for column in columns_of(table) if not is_period(column.name)]
    labelled = [at for at, name in enumerate(table.names[:100]) if stamp_of(name)]
    edge = table.body.take(columns=[0])
    coded = any(table.names) or not edge.numeric.all() or re.match(r"0\d", edge.text(0, 0))
    first = labelled[0] if len(labelled) > 1 else int(bool(coded))
    columns = [own for own in columns if len(labelled) < 2 or not stamp_of(own.name)]
    return [own for own in columns if own.at < first or (own.texts and not own.numeric) or own.meaning == "item"]


def _series_rows(cells: Sheet) -> list[int]:
    """From the first row with values to the last, without the header where a page break repeats it."""
    if not len(valued := np.flatnonzero(cells.valued_rows)):
        raise InputError(f"there are no numbers below the periods; {setting('layout')}")
    wordy = (cells.kinds == TEXT).any(axis=1) & ~cells.valued_rows
    last = int(np.flatnonzero(cells.filled.any(axis=1) & ~wordy)[-1])
    # Above the first numbers, words are units or a second set of labels. Among them, they are bad cells.
    headers = {row for row in np.flatnonzero(wordy).tolist() if row < valued[0] or is_period(cells.text(row, 0))}
    return [row for row in range(last + 1) if row not in headers]


def _row_names(table: Headed, keys: list[Column], chosen: list[int], by_place: bool) -> tuple[list[str], list[int]]:
    """From the item column or, where its codes repeat, from as many more columns as tell the rows apart."""

    def rank(key: Column) -> tuple[bool, ...]:
        idle = len(key.texts) < 2 or key.texts == [str(row + 1) for row in range(len(key.texts))]
        named = words.ITEM.make_up(key.name), key.meaning == "item", key.meaning == "reference"
        return *(not own for own in named), by_place and key.meaning != "place", idle

    ranked, body = sorted(keys, key=rank), table.body
    order = chosen or [key.at for key in ranked]
    least = len(chosen) or 1 + (by_place and any(key.meaning == "place" for key in ranked[1:2]))
    tried = []
    for count in range(least, len(order) + 1):
        columns = [np.array(values, object)[places] for places, values in map(body.labels, order[:count])]
        if count > 1:
            columns[0] = np.where(columns[1] != "", filled_down(columns[0], columns[0] == ""), columns[0])
        names = [" / ".join(filter(None, parts)) for parts in zip(*columns, strict=True)]
        if len(set(filter(None, names))) == len(list(filter(None, names))) and all(names[:-1]):
            return names, order[:count]
        tried.append((names, order[:count]))
    return tried[0] if tried else ([""] * len(body.rows), [])
