"""Which rows count: those that are not closed, cancelled, inactive or blocked."""

import numpy as np

from lotsizing._arrays import Bools
from lotsizing._wording import counted, listing
from lotsizing.reading._network._findings import Findings
from lotsizing.reading._network._pages import NO, YES, Page
from lotsizing.reading._words import Words, fold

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
_PARTLY = Words.of("partial partially partly part")
_UNSURE = _PARTLY | Words.of("not un non to be")


def live_rows(page: Page, findings: Findings) -> Bools:
    """A state that is not known counts, with a warning. The table's note counts the rows that do not."""
    live = np.ones(len(page.body.rows), bool)
    for field in [field for field in ("status", "active", "closed") if field in page.columns]:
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
    return live


def _counts(text: str, field: str, page: Page) -> bool | None:
    if field != "status" and fold(text) in YES | NO:
        return (fold(text) in YES) == (field == "active")
    if _UNSURE.appear_in(text):
        return (_PARTLY.appear_in(text) and not {"open", "done"}.isdisjoint(page.columns)) or None
    return False if _OVER[page.source.kind].appear_in(text) else _LIVE.appear_in(text) or None
