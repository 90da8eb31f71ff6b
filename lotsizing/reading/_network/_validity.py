"""The periods in which each row of a bill or a routing holds, by the date of the release."""

import datetime
from bisect import bisect_left, bisect_right

from lotsizing._wording import counted, listing
from lotsizing.reading._network._days import Days, with_days
from lotsizing.reading._network._findings import Findings
from lotsizing.reading._network._horizon import UNDATED, Horizon
from lotsizing.reading._network._rows import Row

_EVER = datetime.date.min.toordinal(), datetime.date.max.toordinal()
_DAY_ONE = datetime.date(2000, 1, 1)


def in_force(rows: list[Row], part: str, horizon: Horizon, findings: Findings) -> dict[Row, range]:
    """The rows that hold in some period, with those periods. `part` is the field that says what a row takes."""
    whole = range(len(horizon))
    if not rows or horizon.lost or {"valid_from", "valid_to"}.isdisjoint((page := rows[0].page).columns):
        return dict.fromkeys(rows, whole)
    texts = {row[field] for row in rows for field in ("valid_from", "valid_to")} - {""}
    if not horizon.starts and texts and None not in horizon.find(list(texts)):
        # The rows name periods, and so any dates will do for those.
        horizon = Horizon(horizon.labels, horizon.span or "day", _DAY_ONE)
    starts = [start.toordinal() for start in horizon.starts]

    def periods(days: Days) -> list[range] | None:
        spans = _spans(rows, part, days, findings)
        if starts:
            return [range(bisect_left(starts, first), bisect_right(starts, last)) for first, last in spans]
        return [whole] * len(rows) if max(first for first, _ in spans) <= min(last for _, last in spans) else None

    if (found := with_days(rows, horizon, findings, periods)) is None:
        findings.refuse(f"{page.name}: its rows hold on different dates, but {UNDATED}")
        return dict.fromkeys(rows, whole)
    if texts and not starts:
        findings.warn(f"{page.name}: all its rows were counted, whatever their dates, since {UNDATED}")
    kept = {row: own for row, own in zip(rows, found, strict=True) if own}
    if len(kept) < len(rows):
        findings.notes.append(
            f"{page.name}: {counted(len(rows) - len(kept), 'row')} left out as not valid from {horizon}"
        )
    return kept


def _spans(rows: list[Row], part: str, days: Days, findings: Findings) -> list[tuple[int, int]]:
    """Each row's first and last day. That on which another row of the item begins is no longer its own."""
    firsts, lasts = (
        [day.toordinal() if (day := days.get(row[field])) else ever for row in rows]
        for field, ever in zip(("valid_from", "valid_to"), _EVER, strict=True)
    )
    parents = [(row["item"], row["location"], row["supplier"]) for row in rows]
    if "valid_to" in rows[0].page.columns:
        begins = set(zip(parents, firsts, strict=True))
        return [
            (first, last - (first < last and (own, last) in begins))
            for own, first, last in zip(parents, firsts, lasts, strict=True)
        ]
    # With no end to any row, a later version takes the place of an earlier one, and a later row that of the same part.
    groups: dict[object, dict[object, int]] = {}
    keys = [
        ((own, row["version"] == "" and row[part]), row["version"] or first)
        for own, row, first in zip(parents, rows, firsts, strict=True)
    ]
    for (group, member), first in zip(keys, firsts, strict=True):
        groups.setdefault(group, {})[member] = min(first, groups.get(group, {}).get(member, first))
    lasts = [
        min((own - 1 for own in groups[group].values() if own > groups[group][member]), default=_EVER[1])
        for group, member in keys
    ]
    for row in [row for row, last in zip(rows, lasts, strict=True) if last < _EVER[1]][:1]:
        findings.warn(
            f"{row.place('valid_from')}: such rows were taken to end where a later one begins; add a column valid to"
        )
    return list(zip(firsts, lasts, strict=True))


def check_together(rows: list[Row], part: str, findings: Findings) -> None:
    """The `rows` of one item that hold at one time add up. Versions must not, and rows for one part may not."""
    page = rows[0].page
    if "version" in page.columns and len(versions := {row["version"]: row for row in rows if row["version"]}) > 1:
        row = list(versions.values())[1]
        findings.refuse(
            f"{row.place('version')}: {row['item']!r:.60} has {listing(versions)} as its {page.heading('version')}, "
            "which must not be added up; keep one, tell them apart by a column active or by dates, or "
            f"{page.declaring(page.columns['version'])}"
        )
    if part == "resource":
        _warn_of_shared_operations(rows, findings)
    first: dict[str, Row] = {}
    for row in rows:
        if (twin := first.setdefault(row.values[part], row)) is not row:
            _warn_of_twins(twin, row, part, findings)


def _warn_of_shared_operations(rows: list[Row], findings: Findings) -> None:
    """One operation on two resources may need both, or either."""
    page = rows[0].page
    if numbering := [at for at in page.others if page.numbers_rows(at)]:
        first: dict[tuple[str, ...], Row] = {}
        for row in rows:
            twin = first.setdefault(key := tuple(page.body.texts(row.at, numbering)), row)
            if any(key) and twin["resource"] != row["resource"]:
                findings.warn(
                    f"{page.name}: rows with the same {page.headings[numbering[0]]!r:.40} each load their resource",
                    f", as {twin.cell()} and {row.cell()} do; remove those that are alternatives, or "
                    f"{page.declaring(numbering[0])}",
                )


def _warn_of_twins(first: Row, second: Row, part: str, findings: Findings) -> None:
    page = first.page
    cells = zip(page.body.texts(first.at), page.body.texts(second.at), strict=True)
    differing = [at for at, (one, other) in enumerate(cells) if one != other]
    suspect = [
        at for at in differing if at in page.others or (at == page.columns.get("valid_from") and part == "component")
    ]
    if (
        any(page.numbers_rows(at) for at in suspect)
        or (differing and not suspect)
        or (not differing and part != "component")
    ):
        return
    fault = f"differ in {listing(page.headings[at] for at in suspect)}" if suspect else "are alike"
    remedy = f", or {page.declaring(suspect[0])}" if suspect and suspect[0] in page.others else ""
    findings.warn(
        f"{page.name}: rows for one {part} were added up, though they {fault}",
        (f", as {first.cell()} and {second.cell()} for {first['item']!r:.60}; remove those that do not count{remedy}"),
    )
