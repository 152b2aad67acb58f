"""Excel workbooks, through openpyxl."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any
from xml.etree import ElementTree

from ..._checks import fits
from ...errors import FileFormatError, KropError, LimitError
from .findings import Findings, Grid, Row

_ZIP = b"PK\x03\x04"
_OLD_OR_LOCKED = b"\xd0\xcf\x11\xe0"
_ADVICE = "Save the table as .xlsx or as CSV UTF-8."
_UNDERSCORE = "\ufdd0"  # no text holds this, so it can stand for an escaped _
_MISLEADING = re.compile(r"%|^00")  # formats that show 0.5 as 50%, or 7 as 007


def workbook_grid(raw: bytes, limit: int, found: Findings) -> Grid | None:
    """If it is a workbook: the first visible sheet that has a row of two cells, which a cover sheet does not."""
    if raw.startswith(_OLD_OR_LOCKED):
        raise FileFormatError(f"This is an old .xls workbook, or one with a password. {_ADVICE}")
    if not raw.startswith(_ZIP):
        return None
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and the like, which are not read
            rows = _first_sheet(_as_openpyxl_expects(raw, limit), limit, found)
    except KropError:
        raise
    except Exception as error:  # whatever zipfile, the XML parser or openpyxl makes of a damaged file
        cause = type(error).__name__
        raise FileFormatError(f"This is a damaged workbook, or another kind of archive ({cause}). {_ADVICE}") from None
    return Grid(iter(rows), unit="Row")


def _as_openpyxl_expects(raw: bytes, limit: int) -> bytes:
    """It looks for the styles in one place only, and cannot tell an escape from text that looks like one."""
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        size = sum(member.file_size for member in archive.infolist())  # zipfile reads no further than these say
        fits("Unpacked, the workbook", size, limit, "Save the table alone, as CSV UTF-8.")
        parts = {name: archive.read(name) for name in archive.namelist()}
    for entry in ElementTree.fromstring(parts["[Content_Types].xml"]):
        name, kind = entry.get("PartName", "").lstrip("/"), entry.get("ContentType", "")
        if kind.endswith(".styles+xml") and name in parts:
            parts["xl/styles.xml"] = parts[name]
        if kind.endswith(".sharedStrings+xml") and name in parts:
            parts[name] = parts[name].replace(b"_x005F_", _UNDERSCORE.encode())
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return packed.getvalue()


def _open(raw: bytes, results: bool) -> Any:
    """With the formulas' saved results, or else with the formulas."""
    import openpyxl

    return openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=results, keep_links=False)


def _first_sheet(raw: bytes, limit: int, found: Findings) -> list[Row]:
    visible = [sheet for sheet in _open(raw, results=True).worksheets if sheet.sheet_state == "visible"]
    tops = {sheet: list(islice(_rows(sheet, limit, [], set()), 100)) for sheet in visible}
    filled = [sheet for sheet in visible if tops[sheet]]
    if not filled:
        raise FileFormatError("The workbook is empty, or has only formulas that were never calculated.")
    chosen = next((sheet for sheet in filled if any(len(row.filled) > 1 for row in tops[sheet])), filled[0])
    if len(filled) > 1:
        found.doubts.append(
            f"Of the workbook's {len(filled)} sheets, only {chosen.title!r} was read. To read another, move it to "
            "the front."
        )
    hollow: set[str] = set()
    rows = list(_rows(chosen, limit, found.doubts, hollow))
    if place := hollow and _first_formula(raw, chosen.title, hollow):
        found.doubts.append(
            f"Cell {place} has a formula with no saved result, so it was read as empty. Open the workbook in a "
            "spreadsheet, and save it again."
        )
    return rows


def _first_formula(raw: bytes, title: str, places: set[str]) -> str | None:
    """Programs that write workbooks seldom calculate them."""
    sheet = _open(raw, results=False)[title]
    sheet.reset_dimensions()
    formulas = (cell.coordinate for cells in sheet.iter_rows() for cell in cells if cell.data_type == "f")
    return next((place for place in formulas if place in places), None)


def _rows(sheet: Any, limit: int, doubts: list[str], hollow: set[str]) -> Iterator[Row]:
    """`hollow` gets the cells that are in the file with no value. A formula that gave empty text has the type "str"."""
    sheet.reset_dimensions()  # some programs write wrong ones
    misleading = None
    count = 0
    for number, cells in enumerate(sheet.iter_rows(), 1):
        count += len(cells) + 1
        if count > limit // 4:  # the gaps between cells take no room in the file
            raise LimitError(f"The sheet {sheet.title!r} spreads over too many cells; save the table alone.")
        hollow.update(c.coordinate for c in cells if c.value is None and c.data_type != "str" and hasattr(c, "row"))
        misleading = misleading or next(filter(_is_misleading, cells), None)
        if any(texts := [_text(cell.value) for cell in cells]):
            yield Row(number, texts)
    if misleading:
        doubts.append(
            f"Cell {misleading.coordinate} was read as {_text(misleading.value)}, without its format "
            f"{misleading.number_format!r}. For what the sheet shows, save it as CSV UTF-8."
        )


def _is_misleading(cell: Any) -> bool:
    return type(cell.value) in (int, float) and bool(_MISLEADING.search(cell.number_format))


def _text(value: Any) -> str:
    """As in the General format, with the 15 digits that Excel keeps. Dates are in ISO's order."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return format(value + 0.0, ".15G")
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return str(value.date())
    text = str(value)
    if "_x" in text:  # Excel writes a character that XML would lose as _xHHHH_
        text = re.sub(r"_x([0-9A-Fa-f]{4})_", lambda code: chr(int(code[1], 16)), text)
        text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return re.sub(r"\r\n?", "\n", text).replace(_UNDERSCORE, "_").strip()
