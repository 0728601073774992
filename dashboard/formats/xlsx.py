"""Excel. The sheet is written here, since the libraries go cell by cell and give no byte before the end."""

from collections.abc import Iterable, Iterator
from zipfile import ZIP_DEFLATED, ZipFile

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.formats import contingencies
from dashboard.formats.cells import as_text, is_catalogued, joined, kind_of, lines, per_value
from dashboard.formats.label import Label
from dashboard.formats.markup import DECLARATION, attribute, content, contents
from dashboard.formats.outlet import Outlet
from dashboard.market.errors import BadInput

_OFFICE = "application/vnd.openxmlformats-officedocument"
MEDIA_TYPE = f"{_OFFICE}.spreadsheetml.sheet"
MAX_ROWS = 2**20 - 1  # below the header
UNIX_EPOCH_SERIAL = 25569
DAY_MILLISECONDS = 86_400_000
KIND_PROPERTY = "column "  # + a name that the catalogue lacks; the value is its kind

_CELLS_WITHOUT_ZIP64 = 30_000_000
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_SHEET = "xl/worksheets/sheet1.xml"
_PART_TYPES = {
    "xl/workbook.xml": "spreadsheetml.sheet.main",
    _SHEET: "spreadsheetml.worksheet",
    "xl/styles.xml": "spreadsheetml.styles",
    "docProps/custom.xml": "custom-properties",
}
# Cell styles: 0 plain, 1 date and time, 2 heading, 3 text that stays text when it is edited.
# DuckDB refuses a style without its numFmtId.
_STYLES = (
    f'<styleSheet {_MAIN}><numFmts count="1"><numFmt numFmtId="164" formatCode="yyyy-mm-dd hh:mm:ss"/>'
    '</numFmts><fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>'
    '<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>'
    '<fills count="2"><fill><patternFill patternType="none"/></fill>'
    '<fill><patternFill patternType="gray125"/></fill></fills>'
    '<borders count="1"><border/></borders><cellStyleXfs count="1"><xf numFmtId="0"/></cellStyleXfs>'
    '<cellXfs count="4"><xf numFmtId="0"/><xf numFmtId="164" applyNumberFormat="1"/>'
    '<xf numFmtId="49" fontId="1" applyFont="1"/><xf numFmtId="49" applyNumberFormat="1"/></cellXfs>'
    '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
)


def write(schema: pa.Schema, tables: Iterable[pa.Table]) -> Iterator[bytes]:
    outlet = Outlet()
    with ZipFile(outlet, "w", ZIP_DEFLATED, compresslevel=1) as package:
        for name, text in _parts(schema).items():
            package.writestr(name, DECLARATION + text)
        # Some spreadsheets refuse ZIP64, so it is kept for sheets that may pass 2 GB.
        large = Label.of(schema).rows * len(schema) > _CELLS_WITHOUT_ZIP64
        with package.open(_SHEET, "w", force_zip64=large) as sheet:
            for piece in _sheet(*contingencies.flat(schema, tables)):
                sheet.write(piece)
                yield outlet.drain()
    yield outlet.drain()


def _sheet(schema: pa.Schema, rows: Iterator[list[pa.Array]]) -> Iterator[bytes]:
    headings = "".join(_text_cells(pa.array(schema.names, pa.string()), style=2).to_pylist())
    widths = "".join(
        f'<col min="{n}" max="{n}" width="{_width(field)}" customWidth="1"/>'
        for n, field in enumerate(schema, 1)
    )
    yield (
        f'{DECLARATION}<worksheet {_MAIN}><sheetViews><sheetView workbookViewId="0">'
        '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>'
        f"<cols>{widths}</cols><sheetData><row>{headings}</row>\n"
    ).encode()
    count = 0
    for batch in rows:
        count += len(batch[0])
        if count > MAX_ROWS:
            raise BadInput("format", f"an Excel sheet holds {MAX_ROWS:,} rows; choose CSV or Parquet")
        yield lines(["<row>", *(per_value(_cells, c).fill_null("<c/>") for c in batch)], end="</row>\n")
    yield b"</sheetData></worksheet>"


def _width(field: pa.Field) -> int:
    return max(len(field.name) + 3, 20 if kind_of(field.type) in ("time", "text") else 10)


def _cells(values: pa.Array) -> pa.Array:
    """What Excel's numbers cannot hold exactly is written as text."""
    kind, text = kind_of(values.type), as_text(values)
    if kind == "flag":
        return pc.if_else(values, '<c t="b"><v>1</v></c>', '<c t="b"><v>0</v></c>')
    if kind == "time":
        stamps = values.cast(pa.timestamp("ms"), safe=False)
        days = pc.add(pc.divide(stamps.cast(pa.int64()), float(DAY_MILLISECONDS)), UNIX_EPOCH_SERIAL)
        exact = pc.invert(pc.match_substring_regex(text, r"\.\d{4}|^0|^1[0-8]|^1900"))
        return pc.if_else(exact, joined('<c s="1"><v>', as_text(days), "</v></c>"), _text_cells(text))
    if kind not in ("integer", "number"):
        return _text_cells(text)
    numbers, cells = values.cast(pa.float64(), safe=False), joined("<c><v>", text, "</v></c>")
    exact = pc.less(pc.abs(numbers), 1e15) if kind == "integer" else pc.is_finite(numbers)
    return cells if pc.all(exact).as_py() else pc.if_else(exact, cells, _text_cells(text))


def _text_cells(text: pa.Array, style: int = 3) -> pa.Array:
    padded = pc.match_substring_regex(text, r"^\s|\s$|[\n\r\t]")
    opening = pc.if_else(padded, '<t xml:space="preserve">', "<t>")
    return joined(f'<c s="{style}" t="inlineStr"><is>', opening, contents(text), "</t></is></c>")


def _parts(schema: pa.Schema) -> dict[str, str]:
    label = Label.of(schema)
    title = attribute((("DEMO " if label.demo else "") + (label.dataset or "data"))[:31])
    overrides = "".join(
        f'<Override PartName="/{part}" ContentType="{_OFFICE}.{kind}+xml"/>'
        for part, kind in _PART_TYPES.items()
    )
    return {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types"><Default '
        'Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{overrides}</Types>',
        "_rels/.rels": _links(
            {"officeDocument": "xl/workbook.xml", "custom-properties": "docProps/custom.xml"}
        ),
        "xl/_rels/workbook.xml.rels": _links({"worksheet": "worksheets/sheet1.xml", "styles": "styles.xml"}),
        "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_RELATIONS}"><bookViews><workbookView/></bookViews>'
        f'<sheets><sheet name={title} sheetId="1" r:id="rId1"/></sheets></workbook>',
        "xl/styles.xml": _STYLES,
        "docProps/custom.xml": _properties(schema, label),
    }


def _links(targets: dict[str, str]) -> str:
    links = "".join(
        f'<Relationship Id="rId{n}" Type="{_RELATIONS}/{kind}" Target="{target}"/>'
        for n, (kind, target) in enumerate(targets.items(), 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{links}</Relationships>'


def _properties(schema: pa.Schema, label: Label) -> str:
    unknown = (field for field in schema if not is_catalogued(field.name, label.dataset))
    named = label.properties | {KIND_PROPERTY + field.name: kind_of(field.type) for field in unknown}
    entries = "".join(
        f'<property fmtid="{{D5CDD505-2E9C-101B-9397-08002B2CF9AE}}" pid="{n}" name={attribute(name)}>'
        f"<vt:lpwstr>{content(text[:255])}</vt:lpwstr></property>"
        for n, (name, text) in enumerate(named.items(), 2)
    )
    return (
        f'<Properties xmlns="{_SCHEMAS}/officeDocument/2006/custom-properties" '
        f'xmlns:vt="{_SCHEMAS}/officeDocument/2006/docPropsVTypes">{entries}</Properties>'
    )
