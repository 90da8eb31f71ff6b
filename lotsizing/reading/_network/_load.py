"""A network's tables, read one by one and put together."""

import re
from dataclasses import replace
from typing import Any

from pydantic import ValidationError

from lotsizing._errors import InputError
from lotsizing._limits import MAX_NETWORK_ECHELONS, MAX_NETWORK_PERIODS
from lotsizing._wording import listing
from lotsizing.model import Echelon, Network, Resource, SupplyChain, describe_errors, validated
from lotsizing.reading._network._catalogue import account_for_unknown, sort_sources, warn_of_absent_headings
from lotsizing.reading._network._changeovers import add_changeovers
from lotsizing.reading._network._closures import open_shares
from lotsizing.reading._network._data import Assembly
from lotsizing.reading._network._findings import Findings, declaring
from lotsizing.reading._network._headings import KINDS, SERIES
from lotsizing.reading._network._horizon import Horizon
from lotsizing.reading._network._lines import Lines, lines_of
from lotsizing.reading._network._links import add_inputs, add_uses, positions_of
from lotsizing.reading._network._matrix import matrix_rows
from lotsizing.reading._network._measures import check_headings, convert_item, convert_loads
from lotsizing.reading._network._pages import Page, page_of
from lotsizing.reading._network._rows import Row, read_rows
from lotsizing.reading._network._series import Series
from lotsizing.reading._network._settings import Settings, read_settings
from lotsizing.reading._network._sources import Source
from lotsizing.reading._network._stocks import Resources, Stocks, Way
from lotsizing.reading._network._terms import add_firm, add_stock, add_tiers, beyond_of
from lotsizing.reading._options import Reading
from lotsizing.reading._words import Names


def read_network(sources: list[Source], reading: Reading, findings: Findings) -> Network | SupplyChain:
    """The model, or an InputError with every mistake."""
    settings, rows, pages = _read_tables(sources, reading, findings)
    names = {source.kind: source.name for source in sources}
    stocks = Stocks(rows["items"], names["items"], findings)
    resources = Resources(rows["resources"], names.get("resources", "a table of resources"), findings)
    if len(stocks.all) > MAX_NETWORK_ECHELONS:
        raise InputError(
            f"{len(stocks.all):,} echelons are past the limit of {MAX_NETWORK_ECHELONS:,}; split the network"
        )
    parts: list[Lines] = []
    for page in pages:
        with findings.within(page.name):
            parts += lines_of(page, stocks, findings)
    if not rows["periods"] and all(lines.kind == "receipts" for lines in parts) and not findings.has_mistakes:
        findings.refuse(
            f"{names.get('demand') or names['orders']}: it has no open rows, and so the network has no periods"
        )
    horizon, periods = _relabelled(
        Series(stocks, settings, findings).add(parts, len(rows["periods"])), rows["periods"], findings
    )
    findings.days = float(horizon.days or 0) or None
    ways = [way for stock in stocks.all for way in stock.ways] + list(resources.ways.values())
    if len(ways) * len(horizon) > 3 * MAX_NETWORK_PERIODS:
        raise InputError(
            f"items and resources × periods are past the limit of {MAX_NETWORK_PERIODS:,}; use fewer periods"
        )
    for page in [
        *dict.fromkeys(row.page for own in rows.values() for row in own),
        *(own for own in pages if "item" in own.columns),
    ]:
        check_headings(page, horizon, findings)
    for stock in stocks.all:
        for row in (row for way in stock.ways for row in dict.fromkeys([way.row, *way.changes])):
            convert_item(row, stock, horizon, len(settings.working_days), findings)
    add_stock(rows["stock"], stocks, findings)
    add_inputs(rows["bom"], stocks, horizon, findings)
    if resources.ways or not findings.has_mistakes or "resources" not in names:
        convert_loads(rows["routing"], resources, findings)
        add_uses(rows["routing"], stocks, resources, horizon, findings)
        add_changeovers(rows["changeovers"], stocks, resources, findings)
    add_tiers(rows["price breaks"], stocks, resources, horizon, findings)
    add_firm(rows["firm orders"], stocks, horizon, findings)
    stocks.check_supply()
    changes = [row for way in ways for row in way.changes] + [row for row in rows["price breaks"] if row["period"]]
    shares = open_shares(rows["calendar"], stocks, resources, horizon, settings.working_days, findings)
    beyond = beyond_of(rows["beyond"], stocks, findings)
    assembly = Assembly(horizon, positions_of(changes, horizon, findings), shares, findings, beyond)
    data: dict[str, Any] = settings.model | {"periods": periods, "echelons": []}
    for at, stock in enumerate(stocks.all):
        echelon = assembly.echelon(stock, in_chain=at if settings.is_chain else None)
        data["echelons"].append(_checked(Echelon, echelon, stock.ways[0], findings))
    if resources.ways or not settings.is_chain:
        data["resources"] = [
            _checked(Resource, assembly.resource(way), way, findings) for way in resources.ways.values()
        ]
    data |= {"beyond": beyond} if beyond else {}
    findings.tell()
    return validated(data | ({} if settings.is_chain else {"kind": "network"}))


def _read_tables(
    sources: list[Source], reading: Reading, findings: Findings
) -> tuple[Settings, dict[str, list[Row]], list[Page]]:
    """The rows of each table with named columns, and the headers of the others. It goes no further without items."""
    for source in sources:
        source.choose({"separator": reading.separator, "encoding": reading.encoding})
    sort_sources(sources, findings)
    findings.files += dict.fromkeys(source.path for source in sources if source.path and source.kind in KINDS)
    settings, rows, pages = Settings(), {kind: list[Row]() for kind in KINDS}, list[Page]()
    for kind in list(KINDS)[1:]:
        for source in (source for source in sources if source.kind == kind):
            with findings.within(source.name):
                if kind in SERIES:
                    pages += filter(None, [page_of(source, KINDS[kind], findings)])
                elif kind == "changeovers" and (matrix := matrix_rows(source, findings)) is not None:
                    rows[kind] += matrix
                else:
                    rows[kind] += read_rows(source, findings)
            warn_of_absent_headings(source, findings)
        if kind == "settings":
            settings = read_settings(rows[kind], sources, reading, findings)
    account_for_unknown(
        sources,
        Names([row["item"] for row in rows["items"]] + [row["resource"] for row in rows["resources"]]),
        findings,
    )
    kinds = {source.kind for source in sources}
    for kind in ["items"] * ("items" not in kinds) + ["demand"] * kinds.isdisjoint({"demand", "orders"}):
        has = listing(source.name for source in sources) or "no table"
        findings.refuse(
            f"a network needs a table named {kind}, but it has {has}; rename one, or {declaring('NAME', '', kind)}"
        )
    if not rows["items"]:
        findings.tell()
        raise InputError(f"{next(source.name for source in sources if source.kind == 'items')}: it lists no item")
    return settings, rows, pages


def _relabelled(horizon: Horizon, rows: list[Row], findings: Findings) -> tuple[Horizon, Any]:
    """With the model's periods: a count for 1 to T, unless the table of periods has labels for them."""
    labels, texts = horizon.labels, [row["period"] for row in rows]
    if not rows or (kind := rows[0]["kind"].split(maxsplit=1) or ["text"]) == ["count"]:
        return horizon, len(labels) if labels == list(range(1, len(labels) + 1)) else labels
    periods: Any = texts
    match kind:
        case ["text" | "number"]:
            numbered = (own["kind"] == "number" and re.fullmatch(r"-?\d{1,30}", own["period"]) for own in rows)
            periods = [int(text) if is_number else text for text, is_number in zip(texts, numbered, strict=True)]
        case ["date", *zone]:
            periods = {"dates": texts} | ({"time_zone": zone[0]} if zone else {})
        case ["span", frequency]:
            periods = {"spans": texts, "frequency": frequency}
        case _:
            findings.refuse(f"{rows[0].place('kind')}: the kind is text, number, date, or span and a frequency")
    with findings.within(rows[0].page.name):
        if len(rows) != len(labels):
            raise InputError(f"it has {len(rows):,} rows, but the demand {len(labels):,}; make them agree")
        horizon = replace(horizon, shown=list(validated({"periods": periods, "echelons": [{"name": "any"}]})._labels))
    return horizon, periods


def _checked(kind: type[Echelon | Resource], data: dict[str, Any], way: Way, findings: Findings) -> Any:
    try:
        return kind.model_validate(data)
    except ValidationError as error:
        for line in describe_errors(error).splitlines():
            field = line.partition(":")[0].removeprefix("production.").removeprefix("transport.")
            findings.refuse(f"{way.row.place(field)}: {line}")
    return None
