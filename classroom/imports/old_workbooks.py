"""Read the xls workbooks of Excel 97 to 2003, which some student administrations still export."""

import io
from typing import Any

from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from classroom.imports.cells import cell_text
from classroom.imports.sheets import DAMAGED, MAX_CELLS, MAX_COLUMNS, MAX_SHEETS, TOO_MANY_CELLS, Row, Sheet, add_row
from classroom.imports.text import UnreadableFile

_DATE, _BOOLEAN, _ERROR = 3, 4, 5


def read_old_workbook(data: bytes) -> list[Sheet]:
    """Return the visible worksheets, with formulas as their last computed values."""
    import xlrd  # Few files need it.

    try:
        book = xlrd.open_workbook(
            file_contents=data, logfile=io.StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
        )
        sheets, cells = [], 0
        for index in range(min(book.nsheets, MAX_SHEETS)):
            sheet = book.sheet_by_index(index)
            if not sheet.visibility:
                cells += sum(map(sheet.row_len, range(sheet.nrows)))
                if cells > MAX_CELLS:
                    raise UnreadableFile(TOO_MANY_CELLS)
                sheets.append(_read_sheet(sheet))
            book.unload_sheet(index)
    except UnreadableFile:
        raise
    except Exception as error:  # xlrd fails in many ways on a damaged file
        raise UnreadableFile(DAMAGED) from error
    return sheets


def _read_sheet(sheet: Any) -> Sheet:
    rows: list[Row] = []
    try:
        for index in range(sheet.nrows):
            add_row(rows, index + 1, [_text_of(cell, sheet.book) for cell in sheet.row(index)[:MAX_COLUMNS]])
    except UnreadableFile as error:
        return Sheet(rows, name=sheet.name, fault=str(error))
    return Sheet(rows, name=sheet.name)


def _text_of(cell: Any, book: Any) -> str:
    if cell.ctype == _ERROR:
        return "#N/A"
    if cell.ctype == _DATE:
        return cell_text(from_excel(cell.value, MAC_EPOCH if book.datemode else WINDOWS_EPOCH))
    if cell.ctype == _BOOLEAN:
        return cell_text(bool(cell.value))
    return cell_text(cell.value, book.format_map[book.xf_list[cell.xf_index].format_key].format_str or "")
