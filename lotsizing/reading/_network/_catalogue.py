"""Which source is which table, by its name or by the table of columns; and an account of every other one."""

from contextlib import suppress

from lotsizing._errors import InputError
from lotsizing._wording import listing, nearest, suggestion
from lotsizing.reading._fields import key_of
from lotsizing.reading._header import HEAD_ROWS
from lotsizing.reading._network._findings import IGNORE, Findings, Taken, declaring
from lotsizing.reading._network._headings import KINDS
from lotsizing.reading._network._pages import heading_key
from lotsizing.reading._network._rows import Row, read_rows
from lotsizing.reading._network._sources import TABLES, Source, kind_of
from lotsizing.reading._periods import is_period
from lotsizing.reading._words import MONTH, QUARTER, WEEK, Names, Words

_SELLING = Words.of("customer customers client kunde so sales")
_BUYING = Words.of("supplier vendor lieferant po purchase")
_PERIODS = WEEK | MONTH | QUARTER | Words.of("period")
_SEVERAL = ("receipts", "orders", "stock")
"""The tables that may be spread over several sources, if the table of columns says so."""


def sort_sources(sources: list[Source], findings: Findings) -> None:
    """Give each source its kind, and what is declared of its headings."""
    rows, declared = list[Row](), set[Source]()
    for source in sources:
        source.kind = kind_of(source.title) if source.path or "." not in source.title else ""
        if source.kind == "columns":
            with findings.within(source.name):
                rows += [row for row in read_rows(source, findings) if row["means"]] if _has_means(source) else []
    for row in (row for row in rows if not row["heading"] and row.has(("table",), findings)):
        if not (kind := IGNORE if key_of(row["means"]) == IGNORE else kind_of(row["means"])):
            findings.refuse(
                f"{row.place('means')}: there is no table {row['means']!r:.40}; {suggestion(row['means'], KINDS)}"
            )
        for source in called(sources, row, findings) if kind else ():
            source.kind = kind
            declared.add(source)
    first: dict[str, Source] = {}
    for source in sources:
        if source not in declared and key_of(source.title) in ("orders", "open_orders"):
            _tell_orders_from_receipts(source, findings)
        elif source not in declared and key_of(source.title) == "calendar" and _lists_periods(source):
            source.kind = ""
        findings.taken.setdefault(source.title, {})[""] = Taken(source.kind, "declared" * (source in declared))
        other = first.setdefault(source.kind, source)
        if (
            source.kind in KINDS
            and other is not source
            and not (source.kind in _SEVERAL and {other, source} & declared)
            and (source.kind != "changeovers" or other.title == source.title)
        ):
            remedy = declaring(source.title if other.title != source.title else source.name, "")
            findings.refuse(f"{other.name} and {source.name} are both the table {source.kind}; {remedy}")
            source.kind = IGNORE
    for row in (row for row in rows if row["heading"]):
        _declare(row, called(sources, row, findings) if row["table"] else sources, findings)


def _has_means(source: Source) -> bool:
    """A sheet named Columns may as well explain them in words."""
    source.kind = "columns" if any("means" in map(key_of, row) for row in _top(source)) else ""
    return bool(source.kind)


def called(sources: list[Source], row: Row, findings: Findings) -> list[Source]:
    """The sources that a row's `table` is about: by their own name, or else by their kind."""
    key = heading_key(row["table"])
    found = [own for own in sources if key in (heading_key(own.name), heading_key(own.title))]
    found = found or [own for own in sources if own.kind and own.kind == kind_of(row["table"])]
    if not found and key_of(row["means"]) != IGNORE:
        titles = [own.title for own in sources]
        findings.refuse(
            f"{row.place('table')}: there is no table {row['table']!r:.40}; {suggestion(row['table'], titles)}"
        )
    return found


def _declare(row: Row, sources: list[Source], findings: Findings) -> None:
    key, means = heading_key(row["heading"]), IGNORE if key_of(row["means"]) == IGNORE else row["means"]
    sources = [source for source in sources if source.kind in KINDS and source.kind != "columns"]
    fitting = [source for source in sources if means == IGNORE or KINDS[source.kind].field_of(means)]
    if sources and not fitting:
        kind = KINDS[sources[0].kind]
        hint = suggestion(means, map(kind.title, kind.columns))
        findings.refuse(f"{row.place('means')}: {sources[0].kind} has no column {means!r:.40}; {hint}")
    for source in fitting:
        if source.means.setdefault(key, means) != means:
            findings.refuse(f"{row.place('heading')}: {row['heading']!r:.40} is declared twice; keep one row")
        source.promised += [row["heading"]] * bool(row["table"] and means != IGNORE)


def warn_of_absent_headings(source: Source, findings: Findings) -> None:
    """An export that has lost a column would be planned without it."""
    present = set(map(heading_key, findings.taken[source.title]))
    if absent := [heading for heading in source.promised if heading_key(heading) not in present]:
        findings.warn(f"{source.name}: it has no column {listing(absent)}, which the table columns declares")


def _top(source: Source) -> list[list[str]]:
    with suppress(InputError):
        return [source.cells.texts(row, slice(200)) for row in range(len(source.cells.rows))[:HEAD_ROWS]]
    return []


def _lists_periods(source: Source) -> bool:
    """A sheet named Calendar may as well say which week or month each day is in."""
    return any(_PERIODS.make_up(text) for row in _top(source) if sum(map(bool, row)) > 1 for text in row)


def _tell_orders_from_receipts(source: Source, findings: Findings) -> None:
    """Open orders may be the customers' or our own. Their headings show which."""
    headings = next((row for row in _top(source) if any(KINDS["orders"].field_of(text) for text in row)), [])
    sells, buys = (any(map(words.appear_in, headings)) for words in (_SELLING, _BUYING))
    remedy = f"{declaring(source.title, '', 'orders')} if they are customers' orders, or with receipts if they arrive"
    if source.kind == "orders" and buys and not sells:
        findings.refuse(f"{source.name}: it names suppliers or purchases; {remedy}")
    elif source.kind == "receipts" and sells and not buys:
        source.kind = "orders"
    elif source.kind == "receipts" and sells == buys:
        findings.warn(f"{source.name}: taken as receipts; {remedy}")


def account_for_unknown(sources: list[Source], names: Names, findings: Findings) -> None:
    """Warn of each table that has figures, dates, or the `names` of items or resources. Mere text is harmless."""
    kinds = {source.kind for source in sources}
    for source in (source for source in sources if not source.kind):
        near, top = TABLES.get(nearest(key_of(source.title).replace("_", ""), TABLES, 0.8) or ""), _top(source)
        remedy = f"{declaring(source.title, '', near or IGNORE)}" + ", or name our table there" * (not near)
        findings.taken[source.title][""] = Taken("", "not known")
        for kind in (kind for kind in ("bom", "routing") if kind not in kinds):
            if any(set(map(KINDS[kind].field_of, row)) >= set(KINDS[kind].required) for row in top):
                findings.refuse(
                    f"{source.name} has the columns of the table {kind}; {declaring(source.title, '', kind)}"
                )
        try:
            sample = source.cells.sample.take(columns=slice(200))
        except InputError as error:
            findings.warn(f"{source.name}: left out, and {error}. Or {remedy}")
            continue
        texts = list(map(str, sample.distinct.values))
        ours = [text for text in texts if names.get(text) is not None]
        if key_of(source.title).replace("_", "") == "readme" or not (
            ours or sample.numeric.any() or any(map(is_period, texts))
        ):
            findings.taken[source.title][""] = Taken(IGNORE, "harmless")
        else:
            has = f"names {listing(ours)}" if ours else "holds figures or dates"
            findings.warn(f"{source.name}: left out, though it {has}; {remedy}")
