"""What calamine alone would read as an empty cell, as 0 or as another date, in each format."""

import io
import re
import struct
import zipfile
from pathlib import Path

import pandas as pd
import pytest
import xlsxwriter

import lotsizing as ls
from tests.reading.test_hostile_input import zipped

XLS = Path(__file__).parent / "files" / "three_sheets.xls"
"""Made up, with xlwt: serial dates of 1904, and in B3 a number, an error or a formula without a result."""
SHEET = "xl/worksheets/sheet1.xml"


def xlsx(rows, edit=lambda sheet: None, **options):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, options) as book:
        sheet = book.add_worksheet()
        for at, row in enumerate(rows):
            sheet.write_row(at, 0, row)
        edit(sheet)
    with zipfile.ZipFile(data) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def ods(*rows):
    def cell(value):
        plain = f'office:value-type="float" office:value="{value}"'
        text = f'office:value-type="string" office:string-value="{value}"'
        return (
            value if str(value).startswith("<") else f"<table:table-cell {text if isinstance(value, str) else plain}/>"
        )

    body = "".join(
        row if isinstance(row, str) else f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows
    )
    content = (
        '<office:document-content xmlns:office="o" xmlns:table="t" xmlns:text="x"><office:body><office:spreadsheet>'
        f'<table:table table:name="a">{body}</table:table></office:spreadsheet></office:body></office:document-content>'
    )
    manifest = '<manifest:manifest xmlns:manifest="m"/>'
    return {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "content.xml": content,
        "META-INF/manifest.xml": manifest,
    }


def xlsb(*cells):
    """One column of records, each a type and its value, as [MS-XLSB] lays them out."""

    def record(kind, body=b""):
        return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(body)]) + body

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    rows = b"".join(
        record(0, struct.pack("<I", at) + bytes(21)) + record(kind, bytes(8) + value)
        for at, (kind, value) in enumerate(cells)
    )
    book = (
        record(153, bytes(12))
        + record(156, bytes(8) + text("rId1") + text("a"))
        + record(144)
        + record(157, bytes(26))
        + record(132)
    )
    link = '<Relationships><Relationship Id="rId1" Type="{}" Target="{}"/></Relationships>'
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
    return {
        "_rels/.rels": link.format(kinds + "officeDocument", "xl/workbook.bin"),
        "xl/workbook.bin": book,
        "xl/_rels/workbook.bin.rels": link.format(kinds + "worksheet", "worksheets/sheet1.bin"),
        "xl/worksheets/sheet1.bin": record(129)
        + record(148, bytes(16))
        + record(145)
        + rows
        + record(146)
        + record(130),
    }


@pytest.fixture
def read(tmp_path):
    def read(parts, **options):
        (tmp_path / "book").write_bytes(zipped(parts))
        return ls.read_table(tmp_path / "book", **options)

    return read


TABLE = [["week", "qty"], [1, 5], [2, "=B2*2"], [3, 7]]
FORMULA = b'<c r="B3"><f>B2*2</f><v>0</v></c>'


@pytest.mark.parametrize("prefixed", [False, True])
@pytest.mark.parametrize(
    "cell",
    [
        FORMULA,
        b'<c r="B3"><f>B2*2</f></c>',
        b'<c r="B3" t="str"><f>B2*2</f><v></v></c>',
        b'<c r="B3" t="str"><f t="shared" si="0"/><v/></c>',
        b'<c t="n"><f>B2*2</f><v/></c>',
    ],
)
def test_a_formula_that_was_never_calculated_is_refused(read, cell, prefixed):
    parts = xlsx(TABLE)
    parts[SHEET] = parts[SHEET].replace(FORMULA, cell)
    if prefixed:
        parts[SHEET] = re.sub(rb"<(/?)(?=\w)", rb"<\1x:", parts[SHEET]).replace(b"xmlns=", b"xmlns:x=")
    with pytest.raises(ls.InputError, match=r"cell B3 .*no saved result"):
        read(parts)


def test_a_zero_or_empty_text_is_no_demand_only_if_it_was_calculated(read):
    parts = xlsx([*TABLE, [4]], lambda sheet: sheet.write_formula("B5", "=B4", None, 7))
    with pytest.raises(ls.InputError, match=r"cell B3 .*no saved result"):
        read(parts)
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b' fullCalcOnLoad="1"', b"")
    assert read(parts)["qty"].tolist() == [5, 0, 7, 7]
    parts[SHEET] = parts[SHEET].replace(FORMULA, b'<c r="B3" t="str"><f>IF(1,"",2)</f><v></v></c>')
    assert read(parts)["qty"].tolist() == [5, 0, 7, 7]


def test_serial_dates_of_1904_are_the_same_days(read):
    days = list(pd.date_range("2027-03-01", periods=3))
    assert read(xlsx([["date", "qty"], [44985, 5], [44986, 6], [44987, 7]], date_1904=True)).index.tolist() == days
    assert ls.read_table(XLS, "good").index.tolist() == days


def test_a_merged_period_counts_for_each_row_that_it_covers(read):
    rows, covered = (
        [["week", "item", "qty"], [1, "A", 5], [None, "B", 6], [2, "A", 7], [None, "B", 8]],
        "<table:covered-table-cell/>",
    )

    def merge(sheet):
        for first, week in (1, 1), (3, 2):
            sheet.merge_range(first, 0, first + 1, 0, week, None)

    for parts in xlsx(rows, merge), ods(*([cell or covered for cell in row] for row in rows)):
        assert read(parts).to_dict("list") == {"A": [5, 7], "B": [6, 8]}


def test_an_escaped_line_break_is_no_part_of_a_name(read):
    parts = xlsx([["week", "north\r\nshop"], [1, 5], [2, 6]])
    assert b"_x000D_" in parts["xl/sharedStrings.xml"]
    assert read(parts).columns.tolist() == ["north shop"]


@pytest.mark.parametrize(
    "cell",
    [
        '<table:table-cell table:formula="of:=B2"/>',
        '<table:table-cell table:formula="of:=1/0" office:value-type="string" office:string-value="">'
        "<text:p>#DIV/0!</text:p></table:table-cell>",
    ],
)
def test_an_ods_cell_without_a_result_is_refused(read, cell):
    assert read(ods(*TABLE[:2], [2, 6]))["qty"].tolist() == [5, 6]
    with pytest.raises(ls.InputError, match=r"cell B3 .*no saved result"):
        read(ods(*TABLE[:2], [2, cell], [3, 7]))


@pytest.mark.parametrize("sheet", ["error", "formula"])
def test_an_xls_cell_without_a_result_is_refused(sheet):
    with pytest.raises(ls.InputError, match=r"cell B3 .*no saved result"):
        ls.read_table(XLS, sheet)


@pytest.mark.parametrize("error", [(3, b"\x17"), (11, b"\x07" + bytes(10))])
def test_an_xlsb_error_is_refused(read, error):
    numbers = [(5, struct.pack("<d", value)) for value in (5, 9.5, 7)]
    assert read(xlsb(*numbers)).iloc[:, 0].tolist() == [5, 9.5, 7]
    with pytest.raises(ls.InputError, match=r"cell A3 .*no saved result"):
        read(xlsb(*numbers[:2], error, numbers[2]))


def test_a_small_file_that_spans_too_many_cells_is_refused_unread(read):
    many = '<table:table-cell office:value-type="float" office:value="1" table:number-columns-repeated="90"/>'
    for parts in (
        xlsx(TABLE, lambda sheet: sheet.write("CL1000000", 1)),
        ods(f'<table:table-row table:number-rows-repeated="1000000">{many}</table:table-row>'),
    ):
        with pytest.raises(ls.InputError, match="past the limit"):
            read(parts)


def test_a_far_cell_in_a_binary_workbook_is_refused_unread(read, tmp_path):
    data = XLS.read_bytes()
    at = data.rindex(b"\xfd\x00\x0a\x00") + 4
    (tmp_path / "far.xls").write_bytes(data[:at] + struct.pack("<HH", 65535, 400) + data[at + 4 :])
    with pytest.raises(ls.InputError, match="past the limit"):
        ls.read_table(tmp_path / "far.xls", "good")
    parts = xlsb(*[(5, bytes(8))] * 2000)
    name = "xl/worksheets/sheet1.bin"
    parts[name] = parts[name].replace(b"\x05\x10\x00\x00", b"\x05\x10\xff\x3f", 1)
    with pytest.raises(ls.InputError, match="past the limit"):
        read(parts)


WIDE = [["item", *range(1, 53)], *([name, *[5] * 52] for name in "abcde")]


@pytest.mark.parametrize("ending", [b"/>", b"></c>"])
def test_cells_with_only_a_border_take_no_room(read, ending):
    parts = xlsx(WIDE)
    rows = b"".join(b'<row r="%d"><c r="A%d" s="0"%b</row>' % (row, row, ending) for row in range(7, 400_001))
    parts[SHEET] = parts[SHEET].replace(b"</sheetData>", rows + b"</sheetData>")
    assert read(parts).shape == (52, 5)


def test_a_far_cell_matters_only_on_a_sheet_that_is_read(read):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        book.add_worksheet("a").write_column(0, 0, ["qty", 5, 6, 7])
        book.add_worksheet("notes").write_column("XFD1000000", ["x"])
    with zipfile.ZipFile(data) as archive:
        in_xlsx = {name: archive.read(name) for name in archive.namelist()}
    down, across = 'table:number-rows-repeated="999999"', 'table:number-columns-repeated="999"'
    far = f"<table:table-row {down}/>", [f"<table:table-cell {across}/>", 1]
    in_ods = ods(["qty"], [5], [6], [7], '</table:table><table:table table:name="notes">', *far)
    for parts in in_xlsx, in_ods:
        assert read(parts, sheet="a")["qty"].tolist() == [5, 6, 7]
        with pytest.raises(ls.InputError, match="past the limit"):
            read(parts, sheet="notes")
        with pytest.raises(ls.InputError, match=r"sheet notes.*past the limit"):
            read(parts)
