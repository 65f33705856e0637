"""Read Excel workbooks."""

import io
import re
import warnings
import zipfile
from datetime import date, datetime
from decimal import Decimal
from typing import Any

import openpyxl

from classroom.imports.delimited import tidy_cell
from classroom.imports.sheets import MAX_COLUMNS, MAX_ROWS, NumberCell, Row, Sheet, add_row
from classroom.imports.text import UnreadableFile

# A small archive can unpack to gigabytes. 5,000 rows of 50 columns come to about 12 MB.
MAX_UNPACKED_BYTES = 20_000_000
# Reading takes time and memory for each cell, even an empty one.
MAX_CELLS = 300_000
MAX_SHEETS = 20


def read_workbook(data: bytes) -> list[Sheet]:
    """Return the visible worksheets, with formulas as their last computed values."""
    try:
        _check_archive(data)
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            return [_read_sheet(sheet) for sheet in visible[:MAX_SHEETS]]
    except UnreadableFile:
        raise
    except Exception as error:  # openpyxl lets the errors of zipfile, zlib and its XML parser out
        raise UnreadableFile("This workbook is damaged. Open it in a spreadsheet program and save it again.") from error


def _check_archive(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if not any(re.fullmatch(r"xl/workbook.*\.xml", name) for name in archive.namelist()):
            raise UnreadableFile("This is not an xlsx workbook. Save the table as xlsx or CSV.")
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise UnreadableFile(
                f"This workbook unpacks to more than {MAX_UNPACKED_BYTES // 1_000_000} MB. "
                "Copy the table into a workbook of its own."
            )
        parts = (archive.read(entry) for entry in archive.infolist())
        if sum(part.count(b"<c") + part.count(b"<row") for part in parts) > MAX_CELLS:
            raise UnreadableFile(
                f"This workbook has more than {MAX_CELLS:,} cells. Copy the table into a workbook of its own."
            )


def _read_sheet(worksheet: Any) -> Sheet:
    # Many exporters state a wrong size, which would cut the table short.
    worksheet.reset_dimensions()
    rows: list[Row] = []
    try:
        for number, cells in enumerate(worksheet.iter_rows(), start=1):
            if cells:
                add_row(rows, number, [_text_of(cell) for cell in cells[:MAX_COLUMNS]])
            elif number > 2**20:
                raise UnreadableFile(f"The sheet has more than {MAX_ROWS:,} rows.")
    except UnreadableFile as error:
        return Sheet(rows, name=worksheet.title, fault=str(error))
    return Sheet(rows, name=worksheet.title)


def _text_of(cell: Any) -> str:
    value = cell.value
    if isinstance(value, date):
        return (value.date() if isinstance(value, datetime) else value).isoformat()
    if isinstance(value, bool):
        return str(value).upper()
    if not isinstance(value, int | float):
        return tidy_cell("" if value is None else str(value))
    # Excel shows 15 digits; the rest is the noise of binary fractions.
    number = Decimal(f"{value:.15g}")
    shown_as = cell.number_format or ""
    if "%" in re.sub(r'"[^"]*"|\\.', "", shown_as):
        return NumberCell(f"{(number * 100).normalize():f}%")
    digits = len(shown_as) if set(shown_as) == {"0"} else 0
    return NumberCell(f"{number:f}".zfill(digits))
