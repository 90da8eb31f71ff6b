"""Each resource's changeovers, from their table and from the families that the routing puts on it."""

from typing import Any

from lotsizing._wording import listing
from lotsizing.reading._network._findings import Findings
from lotsizing.reading._network._headings import CHANGE_COST, CHANGE_TIME
from lotsizing.reading._network._measures import convert_change
from lotsizing.reading._network._rows import Row
from lotsizing.reading._network._stocks import Listed, Resources, Stock, Stocks, Way

_ENDS = ("before", "after")
_Changes = dict[tuple[str, ...], list[Row]]
"""Rows by the families from and to, of which an empty one is any."""


class _Families:
    """Those on one resource. A release without one is a family by itself, which its item may name."""

    def __init__(self, resource: str, users: list[tuple[Stock, Way]], findings: Findings) -> None:
        self.resource, self.users = resource, users
        self.are_named = any("family" in way.uses[resource] for _, way in users)
        own = [self._of(stock, way) for stock, way in users]
        self.all, items = list(dict.fromkeys(own)), dict[str, set[str]]()
        for (stock, way), family in zip(users, own, strict=True):
            items.setdefault(stock.item, set()).add("" if "family" in way.uses[resource] else family)
        self._meant = {item: min(found) for item, found in items.items() if len(found) == 1 and min(found)}
        self._meant |= {family: family for family in self.all}
        self._names = Listed(self._meant, "family", f"the routing of {resource!r:.40}", findings)

    def _of(self, stock: Stock, way: Way) -> str:
        name = stock.name if way is stock.ways[0] else f"{stock.name}/{way.row['supplier']}"
        return str(way.uses[self.resource].get("family", name))

    def has(self, name: str) -> bool:
        return self._names.get(name) is not None

    def find(self, row: Row, field: str) -> str | None:
        """Empty for an empty cell, and None for no family. That is no mistake where nothing uses the resource."""
        if not row[field]:
            return ""
        return self._meant.get(self._names.find(row[field], row, field) or "") if self.users else None

    def keep_across_bills(self) -> None:
        """An item whose bill changes has an alternative for each, and going from one to the next is no changeover."""
        for stock, way in self.users:
            if way.bills[1:]:
                way.uses[self.resource]["family"] = self._of(stock, way)


def add_changeovers(rows: list[Row], stocks: Stocks, resources: Resources, findings: Findings) -> None:
    """A table by pairs, or a family to begin with, means that the setup is carried over unless that is denied."""
    if not rows and not any(way.row["carry_over"] or way.row["set_up_for"] for way in resources.ways.values()):
        return
    users: dict[str, list[tuple[Stock, Way]]] = {name: [] for name in resources.ways}
    for stock in stocks.all:
        for way in stock.ways:
            for name in way.uses:
                users[name].append((stock, way))
    families = {name: _Families(name, own, findings) for name, own in users.items()}
    changes = _by_resource(rows, families, resources, findings)
    for name, way in resources.ways.items():
        row, own = way.row, changes.get(name, {})
        needs_it = bool(row["set_up_for"]) or any(before for before, _ in own)
        carries = row.says_yes("carry_over", findings) if row["carry_over"] else needs_it
        if needs_it and not carries:
            findings.refuse(f"{row.place('carry_over')}: {name!r:.40} must know what ran last; write yes")
        if carries and not own and families[name].users:
            findings.warn(
                f"{row.page.name}: only a changeover is carried over, and no setup time or setup cost",
                f"; give {name!r:.40} rows in the table changeovers",
            )
        if own or carries:
            families[name].keep_across_bills()
            way.changeovers = {
                "time": _table(own, CHANGE_TIME, families[name], findings),
                "cost": _table(own, CHANGE_COST, families[name], findings),
                "carry_over": carries or needs_it,
                "initial": families[name].find(row, "set_up_for") or None,
            }
    items = stocks.all[0].ways[0].row.page
    if any(families[name].users and not families[name].are_named for name in changes):
        for at in (at for at in items.others if "famil" in items.headings[at].lower()):
            findings.warn(f"{items.place(at)} was left out; a family for changeovers stands in the routing")


def _by_resource(
    rows: list[Row], families: dict[str, _Families], resources: Resources, findings: Findings
) -> dict[str, _Changes]:
    """A row that names no resource is about those whose routing has its families, or else about the only one."""
    used = [own for own in families.values() if own.users]
    implied = [own for own in used if own.are_named] or used * (len(used) == 1)
    found: dict[str, _Changes] = {}
    for row in rows:
        if named := row["resource"] or _in_title(row, resources):
            meant = [families[name]] if (name := resources.names.find(named, row, "resource")) else []
        elif not implied or "resource" in row.page.columns:
            findings.refuse(f"{row.page.name}: not all its rows say which resource is changed; fill in that column")
            continue
        else:
            ends = [row[end] for end in _ENDS if row[end]]
            meant = [own for own in implied if all(map(own.has, ends))]
            meant = meant or implied[:1] * (not all(any(own.has(end) for own in implied) for end in ends))
        for own in meant:
            before, after = (own.find(row, end) for end in _ENDS)
            if before is not None and after is not None:
                converted = convert_change(row, resources.ways[own.resource], findings)
                found.setdefault(own.resource, {}).setdefault((before, after), []).append(converted)
    return found


def _in_title(row: Row, resources: Resources) -> str:
    """The resource that the corner of a matrix names."""
    side = min((row.page.columns[end] for end in _ENDS if end in row.page.columns), default=0)
    return resources.names.get(row.page.headings[side].partition("(")[0]) or ""


def _table(changes: _Changes, field: str, families: _Families, findings: Findings) -> Any:
    """As the model takes it. A row without from or to holds for every change that has no row of its own."""
    given: dict[tuple[str, ...], Row] = {}
    for ends, row in ((ends, row) for ends, rows in changes.items() for row in rows if field in row.values):
        if (twin := given.setdefault(ends, row)).values[field] != row.values[field]:
            findings.refuse(f"{row.place(field)}: this change is listed twice, first in {twin.place(field)}; keep one")
        elif ends[0] and ends[0] == ends[1] and row.values[field]:
            findings.refuse(
                f"{row.place(field)}: from a family to itself is no change; write 0, and give what each run takes as "
                "its setup time or setup cost"
            )
    names, lacking = families.all, []

    def value(before: str, after: str) -> float:
        for ends in (before, after), (before, ""), ("", after), ("", ""):
            if ends in given:
                return float(given[ends].values[field])
        # An empty cell in a list is none. A change that has no row at all may have been forgotten.
        if not any(field in row.page.columns for row in changes.get((before, after), ())):
            lacking.append(f"{before} to {after}".strip())
        return 0.0

    table: Any
    if any(before for before, _ in given):
        table = {before: {after: value(before, after) for after in names if after != before} for before in names}
    elif any(after for _, after in given):
        table = {after: value("", after) for after in names}
    else:
        return value("", "") if given else 0.0
    if lacking:
        findings.refuse(
            f"{next(iter(given.values())).page.name}: {families.resource!r:.40} has no "
            f"{'time' if field == CHANGE_TIME else 'cost'} for {listing(lacking)}; give each one, 0 if there is none"
        )
    return table
