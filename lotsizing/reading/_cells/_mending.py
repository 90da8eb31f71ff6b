"""What calamine would get wrong in a workbook, put right before it sees the file.

It reads an error such as #REF!, and a formula without a result, as an empty cell, which is no demand. It drops the
zeros that a format shows before an item code, and it allocates every cell between the first and the last.
"""

import html
import io
import re
import zipfile
from typing import NamedTuple

from lotsizing._errors import InputError, naming
from lotsizing._limits import MAX_SHEET_BYTES, MAX_TABLE_BYTES
from lotsizing.reading._cells._sheet import check_size, column_number
from lotsizing.reading._cells._text import check_bytes
from lotsizing.reading._cells._values import COVERED

NO_RESULT = "#ERROR"

_CELL = re.compile(rb"<(?P<x>(?:\w+:)?)c(?P<tag>(?: [^<>]*)?)(?<!/)>(?P<inner>(?:[^<]++|<(?!/?(?P=x)c\b))*+)</(?P=x)c>")
_FORMULA = re.compile(rb"<(?:\w+:)?f\b[^<>]*>([^<]*)")
_RESULT = re.compile(rb"<(?:\w+:)?(?:v|t)\b[^<>]*>([^<]*)")
_ODS_CELL = re.compile(rb"<table:(covered-)?table-cell\b([^<>]*?)(?:/>|>((?:[^<]++|<(?!/?table:))*+)</table:[-\w]+>)")
_ERRORS = rb"[\x00\x07\x0f\x17\x1d\x24\x2a\x2b]"
_TEXT = b'<table:table-cell %b office:value-type="string" office:string-value="%b"/>'


class Mended(NamedTuple):
    """A workbook's bytes. In a `binary` one, each cell without a result has become a truth value.

    Sheets that are `too_large` have been taken out, and their faults kept: by name in ODS, and else by their part's.
    """

    data: bytes
    binary: bool
    from_1904: bool
    too_large: dict[str, InputError]


def mended(data: bytes) -> Mended:
    """An XLSX, XLSB, XLS or ODS file that calamine reads safely and rightly."""
    if not data.startswith(b"PK"):
        # Records as [MS-XLS] specifies them: cells past its 256 columns, BoolErr, Formula and Date1904.
        far_cell = rb"(?s)(?:\x03\x02\x0e|\x7e\x02\x0a|\xfd\x00\x0a)\x00(..)(.[\x01-\x3f]).\x00"
        for row, column in re.findall(far_cell, data):
            check_size(int.from_bytes(row, "little"), int.from_bytes(column, "little"))
        data = re.sub(rb"(?s)(\x05\x02\x08\x00.{6})" + _ERRORS + rb"\x01", b"\\1\x01\x00", data)
        no_result = rb"(?s)(\x06\x00.[\x00-\x20].{6})[\x02\x03]\x00.\x00{3}\xff\xff"
        data = re.sub(no_result, b"\\1\1\0\1\0\0\0\xff\xff", data)
        return Mended(data, True, b"\x22\x00\x02\x00\x01\x00" in data, {})
    parts = _unpacked(data)
    book, styles = parts.get("xl/workbook.xml", b""), parts.get("xl/styles.xml", b"")
    stale = bool(re.search(rb"""fullCalcOnLoad=["'][1t]""", book))
    new, too_large = dict(parts), dict[str, InputError]()
    for name in filter(_is_sheet, parts):
        if name == "content.xml":
            new[name] = _mended_ods(new[name], too_large)
            continue
        try:
            new[name] = _mended_xlsb(new[name]) if name.endswith(".bin") else _mended_xlsx(new[name], styles, stale)
        except InputError as error:
            too_large[name] = error
            del new[name]
    if new != parts:
        with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
            for name, part in new.items():
                archive.writestr(name, part)
        data = packed.getvalue()
    flags = re.search(rb"(?s)\x99\x01.(.)", parts.get("xl/workbook.bin", b""))
    from_1904 = flags[1][0] & 1 if flags else re.search(rb"""date1904=["'][1t]""", book)
    return Mended(data, bool(flags), bool(from_1904), too_large)


def _is_sheet(name: str) -> bool:
    return name == "content.xml" or bool(re.fullmatch(r"(?i)xl/(worksheets/[^/]+|sheet[^/]*)\.(xml|bin)", name))


def _unpacked(data: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for sheets, most in (True, MAX_SHEET_BYTES), (False, MAX_TABLE_BYTES):
            with naming("unpacked"):
                check_bytes(sum(own.file_size for own in archive.infolist() if _is_sheet(own.filename) == sheets), most)
        parts = {part.filename: archive.open(part).read(part.file_size) for part in archive.infolist()}
    if any(b"<!ENTITY" in part[:100_000] for part in parts.values()):
        raise InputError("it declares XML entities, which no spreadsheet does; save it again as XLSX")
    return parts


def _mended_xlsx(xml: bytes, styles: bytes, stale: bool) -> bytes:
    # Cells that have only a border or a colour take no room.
    end = max(xml.rfind(tag) for tag in (b"v>", b"is>", b"f>")) + 1
    columns = set(re.compile(rb' r="([A-Z]+)\d+"[^<>/]{0,200}+>(?!</)').findall(xml, 0, end))
    rows = re.compile(rb' r="[A-Z]+(\d{1,9})"[^<>/]{0,200}+>').findall(xml, max(end - 100_000, 0), end)
    rows = rows or [xml.count(b"row>", 0, end)]
    check_size(max(map(int, rows)), max((column_number(own[-4:].decode()) for own in columns), default=1))
    zeros = {style: count for style, count in _leading_zeros(styles).items() if b' s="%b"' % style in xml}
    formulas = _FORMULA.findall(xml) if b"<f" in xml or b":f" in xml else []
    if not (zeros or formulas or b't="e"' in xml or b"t='e'" in xml):
        return xml
    # A program that cannot calculate saves 0 or nothing for a formula, and marks the workbook as stale.
    results = (_RESULT.search(cell["inner"]) for cell in _CELL.finditer(xml) if _FORMULA.search(cell["inner"]))
    worked_out = any(result and result[1] not in (b"", b"0") for result in results)
    gives_nothing = any(b'""' in text or b"&quot;&quot;" in text for text in formulas)
    may_be_empty = (worked_out and gives_nothing) if stale else (worked_out or gives_nothing)

    def mend(cell: re.Match[bytes]) -> bytes:
        tag = dict(re.findall(rb"""(\w+)=["']([^"']*)""", cell["tag"]))
        formula, result = _FORMULA.search(cell["inner"]), _RESULT.search(cell["inner"])
        text, kind = result[1] if result else b"", tag.get(b"t", b"n")
        lacks_result = not text and not (result and kind == b"str" and may_be_empty)
        if formula and (lacks_result or (stale and text in (b"0", b"0.0"))):
            text = b"=" + formula[1]
        elif kind == b"n" and text.isdigit() and tag.get(b"s") in zeros:
            text = text.zfill(zeros[tag[b"s"]])
        elif kind != b"e":
            return cell[0]
        place, x = b' r="%b"' % tag[b"r"] if b"r" in tag else b"", cell["x"]
        return b'<%bc%b t="str"><%bv>%b</%bv></%bc>' % (x, place, x, text or NO_RESULT.encode(), x, x)

    return _CELL.sub(mend, xml)


def _leading_zeros(styles: bytes) -> dict[bytes, int]:
    """The styles with a format such as 0000, by which a sheet shows the item code 0012, and their digits."""
    formats = (dict(re.findall(rb'(\w+)="([^"]*)', tag)) for tag in re.findall(rb"numFmt [^<>]*", styles))
    codes = ((own.get(b"numFmtId"), own.get(b"formatCode", b"")) for own in formats)
    digits = {number: len(code) for number, code in codes if re.fullmatch(b"0{2,30}", code)}
    used = re.findall(rb'<(?:\w+:)?xf\b(?:[^<>]*?numFmtId="(\d+)")?', b"".join(styles.split(b"cellXfs")[1:2]))
    return {b"%d" % style: digits[number] for style, number in enumerate(used) if number in digits}


def _mended_xlsb(records: bytes) -> bytes:
    """[MS-XLSB] lays out BrtCellError and BrtFmlaError as it does the truth values, so only the type changes."""
    mended, at, extent = bytearray(records), 0, [0, 0]
    row = 0
    while at < len(records) and (head := re.match(rb"(?s)([\x80-\xff]?.)([\x80-\xff]{0,3}.)", records[at : at + 6])):
        mended[at] = {3: 4, 11: 10}.get(records[at], records[at])
        # A row's record starts with its number, and a filled cell's with that of its column.
        if records[at] <= 11 and records[at] != 1:
            number = int.from_bytes(records[at + head.end() : at + head.end() + 4], "little") + 1
            if records[at]:
                extent = [max(extent[0], row), max(extent[1], number)]
            else:
                row = number
        at += head.end() + sum((byte & 127) << 7 * place for place, byte in enumerate(head[2]))
    check_size(*extent)
    return bytes(mended)


def _checked_ods(table: bytes, too_large: dict[str, InputError]) -> bytes:
    """A sheet as it is, or without its rows."""
    (head, *rows), height, width = re.split(rb"<table:table-row\b", table), 0, 0
    try:
        for row in rows:
            height += _repeats(row[: row.find(b">")], b"rows")
            if (end := row.rfind(b"value-type=")) > 0:
                cells = row[: row.find(b">", end)]
                width = max(width, _repeats(cells, b"columns") + cells.count(b"value-type=") - 1)
                check_size(height, width)
    except InputError as error:
        if not (name := re.match(rb"""<table:table\s[^<>]*?table:name=(["'])(.*?)\1[^<>]*>""", head)):
            raise
        too_large[html.unescape(name[2].decode(errors="replace"))] = error
        return name[0] + table[table.rfind(b"</table:table>") :]
    return table


def _mended_ods(xml: bytes, too_large: dict[str, InputError]) -> bytes:
    xml = b"".join(_checked_ods(table, too_large) for table in re.split(rb"(?=<table:table\s)", xml))

    def mend(cell: re.Match[bytes]) -> bytes:
        repeats = b"".join(re.findall(rb'table:number-columns-repeated="\d\d?"', cell[2]))
        if cell[1] and (repeats or b"repeated" not in cell[2]):
            return _TEXT % (repeats, COVERED.encode())
        unsaved = b"table:formula=" in cell[2] and b"value-type=" not in cell[2] and cell[3] is None
        is_error = b'value-type="error"' in cell[2] or re.search(rb">(#[A-Z/0]+[!?]?|Err:\d+)<", cell[3] or b"")
        return _TEXT % (repeats, NO_RESULT.encode()) if unsaved or is_error else cell[0]

    return _ODS_CELL.sub(mend, xml) if b"formula=" in xml or b"covered-" in xml else xml


def _repeats(xml: bytes, what: bytes) -> int:
    return 1 + sum(int(count) - 1 for count in re.findall(what + rb'-repeated="(\d{1,12})', xml))
