"""Writers of made-up workbooks, and what a reading said. The xls and ods writers follow [MS-XLS] and ODF 1.2."""

import csv
import io
import re
import struct
import zipfile
from xml.sax.saxutils import escape

import openpyxl


def csv_of(rows):
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(rows)
    return out.getvalue()


def said(read, level):
    return read.notices.loc[read.notices["level"] == level, "message"].tolist()


def warnings(read):
    return said(read, "warning")


def xlsx(sheets, merges=(), edit=None):
    """`sheets` is by name. `merges` and `edit` are for the last."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    for merge in merges:
        sheet.merge_cells(merge)
    if edit:
        edit(sheet)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def rezipped(book, change, part="xl/worksheets/"):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(book)) as source, zipfile.ZipFile(out, "w") as target:
        for name in source.namelist():
            target.writestr(name, change(source.read(name)) if name.startswith(part) else source.read(name))
    return out.getvalue()


def prefixed(xml):
    return re.sub(rb"<(/?)(\w)", rb"<\1x:\2", xml).replace(b"xmlns=", b"xmlns:x=", 1)


def ods(rows, merged=None):
    """`merged` is the (row, column) of a cell that spans two rows. A million empty rows follow, as LibreOffice has."""

    def cell(value, place):
        span = ' t:number-rows-spanned="2"' if place == merged else ""
        if isinstance(value, str) and value.startswith("#"):
            span += ' t:formula="of:=1/0" o:string-value=""'
        if isinstance(value, str):
            return f'<t:table-cell o:value-type="string"{span}><x:p>{escape(value)}</x:p></t:table-cell>'
        return f'<t:table-cell o:value-type="float" o:value="{value}"{span}><x:p>{value:.0f}</x:p></t:table-cell>'

    rest = '<t:table-cell t:number-columns-repeated="16000"/></t:table-row>'
    body = "".join(
        "<t:table-row>" + "".join(cell(v, (i, j)) for j, v in enumerate(row)) + rest for i, row in enumerate(rows)
    )
    names = {"o": "office", "t": "table", "x": "text"}
    spaces = " ".join(
        f'xmlns:{short}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for short, name in names.items()
    )
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr(
            "content.xml",
            f'<o:document-content {spaces}><o:body><o:spreadsheet><t:table t:name="Tests">{body}'
            f'<t:table-row t:number-rows-repeated="1048000">{rest}</t:table>'
            "</o:spreadsheet></o:body></o:document-content>",
        )
    return out.getvalue()


def xls(rows, merged=None):
    """One sheet in BIFF8, in a compound file whose only stream is the workbook."""

    def record(code, body=b""):
        return struct.pack("<HH", code, len(body)) + body

    def start(kind):
        return record(0x809, struct.pack("<HHHHII", 0x600, kind, 0, 1997, 0, 0))

    def cell(value, i, j):
        place = struct.pack("<HHH", i, j, 0)
        if value == "#REF!":
            return record(0x205, place + b"\x17\x01")
        if isinstance(value, str):
            return record(0x204, place + struct.pack("<HB", len(value), 1) + value.encode("utf-16-le"))
        return record(0x203, place + struct.pack("<d", value))

    def opening(offset):
        sheet = record(0x85, struct.pack("<IHBB", offset, 0, 5, 0) + b"Tests")
        return start(5) + record(0x42, struct.pack("<H", 1200)) + record(0xE0, bytes(20)) + sheet + record(0x0A)

    cells = b"".join(cell(v, i, j) for i, row in enumerate(rows) for j, v in enumerate(row) if v != "")
    merges = record(0xE5, struct.pack("<5H", 1, merged[0], merged[0] + 1, merged[1], merged[1])) if merged else b""
    stream = (opening(len(opening(0))) + start(0x10) + cells + merges + record(0x0A)).ljust(4096, b"\0")
    assert len(stream) == 4096

    def entry(name, kind, child, sector, size):
        about = struct.pack("<HBBiii", 2 * len(name) + 2, kind, 1, -1, -1, child)
        return name.encode("utf-16-le").ljust(64, b"\0") + about + bytes(36) + struct.pack("<iQ", sector, size)

    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(16) + struct.pack("<5H", 0x3E, 3, 0xFFFE, 9, 6) + bytes(10)
    header += struct.pack("<9i", 1, 1, 0, 4096, -2, 0, -2, 0, 0)
    chains = struct.pack("<10i", -3, -2, *range(3, 10), -2)
    directory = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096)
    return header.ljust(512, b"\xff") + chains.ljust(512, b"\xff") + directory.ljust(512, b"\0") + stream
