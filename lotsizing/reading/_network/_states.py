"""Which rows count: those that are not closed, cancelled, inactive or blocked."""

import numpy as np

from lotsizing._arrays import Bools
from lotsizing._wording import counted, listing
from lotsizing.reading._network._findings import Findings
from lotsizing.reading._network._headings import STATES
from lotsizing.reading._network._pages import NO, YES, Page
from lotsizing.reading._words import NAME, VOID, Words, fold

_VOID = Words.of("closed cancelled canceled void voided deleted rejected inactive obsolete expired storniert")
_DONE = _VOID | Words.of("complete completed done finished fulfilled delivered invoiced erledigt")
_SERVED, _RETIRED = _DONE | Words.of("shipped"), _VOID | Words.of("draft superseded retired archived")
_OVER = {
    "demand": _SERVED,
    "orders": _SERVED,
    "receipts": _DONE | Words.of("received"),
    "bom": _RETIRED,
    "routing": _RETIRED,
    "stock": _VOID | Words.of("blocked quarantine quarantined damaged scrap scrapped gesperrt"),
}
_LIVE = Words.of(
    "open active released confirmed approved certified firm pending ordered shipped transit backorder backordered "
    "overdue late current valid available unrestricted ok forecast offen aktiv frei"
)
_MOST_COLUMNS = 50
"""Those that are searched for states. A table with more has its periods across."""
_MOST_STATES = 500
"""In the sample of a column. One with more values holds codes."""
_RETURNED = VOID | Words.of("credit note memo quote quotation")
_PARTLY = Words.of("partial partially partly part")
_UNSURE = _PARTLY | Words.of("not un non to be")


def live_rows(page: Page, findings: Findings) -> Bools:
    """A state that is not known counts, with a warning. The table's note counts the rows that do not."""
    live = np.ones(len(page.body.rows), bool)
    for field in [field for field in STATES if field in page.columns]:
        at = page.columns[field]
        places, texts = page.body.labels(at)
        counts = [text in ("", "NULL", page.headings[at]) or _counts(text, field, page) for text in texts]
        if field == "active" and "" in texts and False not in counts and len(texts) > 1:
            # Beside nothing but crosses, an empty cell is a no.
            counts[texts.index("")] = False if "x" in map(fold, texts) else None
        if odd := [text for text, own in zip(texts, counts, strict=True) if own is None]:
            findings.warn(
                f"{page.place(at)} is {listing(odd)} in some rows, which were counted in full; remove those that "
                f"do not count, or {page.declaring(at)}"
            )
        over = np.array([own is False for own in counts], bool)
        if left := int((over[places] & live).sum()):
            states = listing(text for text, own in zip(texts, over, strict=True) if own)
            page.source.said.append(f"{counted(left, 'row')} left out where {page.headings[at]} is {states}")
        live &= ~over[places]
    _warn_of_hidden_states(page, live, findings)
    return live


def _warn_of_hidden_states(page: Page, live: Bools, findings: Findings) -> None:
    """A remark that says "cancelled", or a bin named "quarantine", is no status until it is declared one."""
    places = [at for field, at in page.columns.items() if field == "location" and page.source.kind == "stock"]
    over, body = _OVER.get(page.source.kind, Words()), page.body
    signs = over | _RETURNED if page.source.kind in ("demand", "orders") else over
    for at in page.others[:_MOST_COLUMNS] + places if over else ():
        if len(body.sample.labels(at).values) < _MOST_STATES and not NAME.appear_in(page.headings[at]):
            rows, texts = body.labels(at)
            if found := [texts[own] for own in np.unique(rows[live]) if signs.make_up(texts[own])]:
                findings.warn(
                    f"{page.place(at)} is {listing(found)} in some rows, which were counted in full; remove those "
                    f"that do not count, or {page.declaring(at, 'status')}"
                )


def _counts(text: str, field: str, page: Page) -> bool | None:
    if not field.endswith("status") and fold(text) in YES | NO:
        return (fold(text) in YES) == (field == "active")
    if _UNSURE.appear_in(text):
        return (_PARTLY.appear_in(text) and not {"open", "done"}.isdisjoint(page.columns)) or None
    return False if _OVER[page.source.kind].appear_in(text) else _LIVE.appear_in(text) or None
