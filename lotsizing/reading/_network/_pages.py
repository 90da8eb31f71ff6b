"""A table's header: which column holds which field, and an account of every other one."""

import re
from dataclasses import dataclass, field

from lotsizing._wording import listing, nearest
from lotsizing.reading._cells import Sheet
from lotsizing.reading._fields import key_of
from lotsizing.reading._header import HEAD_ROWS
from lotsizing.reading._network._findings import IGNORE, Findings, Taken, declaring
from lotsizing.reading._network._headings import KINDS, NAMES, SERIES, TEXTS, Kind
from lotsizing.reading._network._sources import Source
from lotsizing.reading._network._units import Measure, is_unit_word, measure_of
from lotsizing.reading._totals import refuse_split_numbers
from lotsizing.reading._words import AMOUNT, ID, ITEM, NAME, Words, fold, name_key, words_of

YES, NO = Words.of("yes y true 1 x ja j oui si wahr"), Words.of("no n false 0 nein non falsch")
_POSITIONS = Words.of("line position pos operation op step sequence seq find designator")
_NUMBERING = ID | _POSITIONS
_CODES = _NUMBERING | Words.of("level ean gtin")
"""Under a heading with one of these, numbers may be no figures."""
_REMARKS = NAME | Words.of("note notes comment comments remark remarks reason")
_HARMLESS = _NUMBERING | Words.of(
    "ean gtin upc barcode guid rowguid uuid drawing image picture url colour color weight length width height brand "
    "category subcategory group family class abc planner buyer modified updated changed created"
)
_BESIDE = ITEM | Words.of("net gross last date by on at low level component parent")
_HARMLESS_IN = {"stock": Words.of("bin shelf rack aisle lot batch serial"), "calendar": Words.of("holiday weekday")}
_OTHER_WAY = "for a second way to make it, give the item a further row with a supplier, and name that here"
_BY_PRODUCT = "a by-product cannot be planned; remove its row, and list what you expect of it under receipts"
_UNPLANNED = {
    "bom": {
        Words.of("substitute substitutes substitution alternate alternative alt ersatz"): (
            f"a substitute would be needed as well as the part; remove its row or, {_OTHER_WAY}"
        ),
        Words.of("byproduct coproduct output kuppelprodukt nebenprodukt"): _BY_PRODUCT,
    },
    "routing": {
        Words.of("substitute alternate alternative alt"): (
            f"an alternative resource would be loaded as well as the usual one; remove its row or, {_OTHER_WAY}"
        )
    },
}
"""What changes the meaning of a row in a way that a network cannot hold, and how to state it."""
_NOT_NEEDED = re.compile(r"(?i)substitut|alternat(e|ive)|\b(by|co).?product|instead|replace[sd]|optional")


@dataclass(eq=False)
class Page:
    """The `cells` of a table, the row of its `header`, the place of each field, and the places of `others`."""

    source: Source
    cells: Sheet
    header: int
    headings: list[str]
    body: Sheet
    columns: dict[str, int] = field(default_factory=dict)
    others: list[int] = field(default_factory=list)
    measures: dict[str, Measure] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.source.name

    def heading(self, field: str) -> str:
        return self.headings[self.columns[field]]

    def declared(self, at: int) -> str:
        return self.source.means.get(heading_key(self.headings[at]), "")

    def place(self, at: int) -> str:
        """As in "items.csv, column C: 'Weight'"."""
        return f"{self.name}, {self.body.flip().line(at)}: {self.headings[at]!r:.40}"

    def declaring(self, at: int, means: str = IGNORE) -> str:
        return declaring(self.source.title, self.headings[at], means)

    def numbers_rows(self, at: int) -> bool:
        """Whether a column plainly tells positions or operations apart."""
        return _POSITIONS.appear_in(self.headings[at]) and is_harmless(self.headings[at], "")

    def holds_numbers(self, at: int) -> bool:
        cells = self.body.sample.take(columns=[at])
        return bool(cells.numeric.sum() > cells.filled.sum() / 2)


def heading_key(heading: str) -> str:
    return name_key(fold(heading))


def page_of(source: Source, kind: Kind, findings: Findings) -> Page | None:
    """The table below the row with most of the headings that `kind` knows. None if it has no cells."""
    if not len((cells := source.cells).rows):
        return None

    def field_of(heading: str) -> str | None:
        means = source.means.get(heading_key(heading), heading)
        return IGNORE if means == IGNORE and heading_key(heading) in source.means else kind.field_of(means)

    def rank(row: int) -> tuple[int, ...]:
        texts = cells.texts(row, slice(200))
        known = set(map(field_of, texts)) - {None}
        return len(known.intersection(kind.required)), len(known), 0 if known else min(sum(map(bool, texts)), 2)

    header = max(range(len(cells.rows))[:HEAD_ROWS], key=rank)
    page = Page(source, cells, header, cells.texts(header), cells.take(slice(header + 1, None)))
    # What is declared comes first, and a code before a name.
    for at in sorted(
        range(len(page.headings)), key=lambda at: (not page.declared(at), NAME.appear_in(page.headings[at]))
    ):
        _add_column(page, at, field_of(page.headings[at]), findings)
    page.others.sort()
    if source.kind == "bom" and "level" in page.columns and "component" not in page.columns and "item" in page.columns:
        page.columns["component"] = page.columns.pop("item")
    taken = dict.fromkeys(range(len(page.headings)), Taken(IGNORE, "declared"))
    taken |= dict.fromkeys(page.others, Taken("", "not known"))
    for own, at in page.columns.items():
        taken[at] = (
            Taken(page.declared(at), "declared")
            if page.declared(at)
            else Taken(kind.title(own.removeprefix("second_")))
        )
        if own not in TEXTS:
            stated = measure_of(page.declared(at))
            page.measures[own] = stated if any(stated) else measure_of(page.headings[at])
    findings.taken.setdefault(source.title, {}).update(
        (page.headings[at], taken[at]) for at in taken if page.headings[at]
    )
    return page


def _add_column(page: Page, at: int, field: str | None, findings: Findings) -> None:
    heading = page.headings[at]
    if field == "uom" and page.source.kind == "items" and page.holds_numbers(at):
        field = "cost.unit" if key_of(page.declared(at) or heading) == "unit" else None
    elif field in ("uom", "version") and not page.body.codes[:, at].any():
        field = None
    elif field == "status" and field in page.columns:
        field = "second_status"
    if field == IGNORE or (field and page.columns.setdefault(field, at) == at):
        return
    if field and page.source.kind not in SERIES and (field in NAMES or field not in TEXTS):
        first = page.columns[field]
        if page.declared(at) or not (page.declared(first) or NAME.appear_in(heading)):
            remedy = f"keep one, or {page.declaring(at)} with what it means"
            findings.refuse(f"{page.place(at)} says the same as {page.headings[first]!r:.40}; {remedy}")
            return
    page.others.append(at)


def is_harmless(heading: str, kind: str) -> bool:
    """Whether a column plainly describes or numbers its row, and no more."""
    said, harmless = words_of(key_of(heading)), _HARMLESS | _HARMLESS_IN.get(kind, Words())
    plain = all(word in harmless or word in _BESIDE or is_unit_word(word) for word in said)
    return heading == "#" or (bool(said) and said[-1] in _REMARKS) or (plain and not harmless.isdisjoint(said))


def account_for_others(page: Page, findings: Findings) -> None:
    """Refuse each column that would change the plan, and warn of those that might."""
    name, kind, doubtful = page.source.kind, KINDS[page.source.kind], []
    for at in page.others:
        heading, taken = page.headings[at], findings.taken[page.source.title]
        if not heading:
            with findings.within(page.name):
                refuse_split_numbers(page.body, at)
        if not page.body.take(columns=[at]).filled.any():
            taken |= {heading: Taken("", "empty")} if heading else {}
        elif _refuse_unplanned(page, at, findings):
            continue
        elif is_harmless(heading, name) and not (name in _UNPLANNED and _remarks_on_use(page, at)):
            taken[heading] = Taken(IGNORE, "harmless")
        elif heading and not kind.field_of(heading) and (near := nearest(key_of(heading), kind.fields, 0.85)):
            means = kind.title(kind.fields[near])
            findings.refuse(f"{page.place(at)} is not known; did you mean {means!r}? Then {page.declaring(at, means)}")
        elif heading and page.holds_numbers(at) and not _CODES.appear_in(heading):
            remedy = f"{page.declaring(at)}, or put a heading of ours in the place of ignore"
            in_money = AMOUNT.appear_in(heading) or measure_of(heading).money
            if name == "items" and in_money and {"min", "minimum"} & set(words_of(heading)):
                remedy = f"{IN_MONEY}; then {page.declaring(at)}"
            findings.refuse(f"{page.place(at)} is not known, and may be a cost or a limit; {remedy}")
        else:
            doubtful.append(at)
    warn_of(page, doubtful, findings)


IN_MONEY = (
    "state an amount of money on a resource for the supplier, as its minimum or its free from, and give the item's "
    "price as its time per unit in the routing"
)


def _remarks_on_use(page: Page, at: int) -> bool:
    """Whether a column of notes says somewhere that its row is not needed with the others."""
    return not NAME.appear_in(page.headings[at]) and any(map(_NOT_NEEDED.search, page.body.labels(at).values))


def warn_of(page: Page, columns: list[int], findings: Findings) -> None:
    """Tell of the `columns` that were left out, though it is not known what they mean."""
    if columns:
        titles = listing(page.headings[at] or page.body.flip().line(at) for at in columns)
        named = [at for at in columns if page.headings[at]]
        remedy = f"{page.declaring(named[0])}, or put a heading of ours in the place of ignore" if named else "head it"
        findings.warn(f"{page.name}: left out {titles}, which may matter; {remedy}")


def _refuse_unplanned(page: Page, at: int, findings: Findings) -> bool:
    """A heading such as "substitute for" counts where its cell is filled, and a value such as "by-product" anywhere."""
    signs = _UNPLANNED.get(page.source.kind, {})
    if not signs and page.source.kind != "calendar":
        return False
    (places, texts), heading = page.body.labels(at), page.headings[at]
    if not signs:
        if flagged := all(fold(text) in YES | NO for text in filter(None, texts)):
            findings.refuse(
                f"{page.place(at)} says yes or no, but each row is a closed day; list only those, without it"
            )
        return flagged
    for words, remedy in signs.items():
        headed = (words.appear_in(heading) or "".join(words_of(heading)) in words) and not is_harmless(heading, "")
        for place, text in enumerate(texts if len(texts) < 100 or headed else ()):
            if "".join(words_of(text)).removesuffix("s") in words or (headed and text and fold(text) not in NO):
                cell = f"{page.name}, cell {page.body.address(int((places == place).argmax()), at)}"
                other = f". If the column means something else, {page.declaring(at)}"
                findings.refuse(f"{cell}: {heading!r:.40} is {text!r:.40}, but {remedy}{other}")
                return True
    return False
