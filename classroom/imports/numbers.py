"""Read numbers in Swiss, German, French and English spelling, without guessing."""

import re
from collections.abc import Iterable
from decimal import Decimal

from classroom.imports.sheets import NumberCell
from classroom.imports.tables import RowProblem, quoted

_UNIT = r"(?:[A-Z]{3}|S?Fr\.?|[€$£¥%])"
_AMOUNT = re.compile(rf"{_UNIT}? ?(?P<number>[-+]?[\d.,' ]*\d[.,]?)(?:[-\u2013]+)? ?{_UNIT}?", re.A)
_SAME_SIGNS = str.maketrans("\u2019\u2018\u02bc\u00b4`\u2212", "'''''-")
_EXPONENT = re.compile(r"\d([.,]\d+)?e[-+]?\d\d?", re.IGNORECASE | re.ASCII)


def decimal_mark_of(cells: Iterable[str]) -> str:
    """Return "." or "," if the cells that can be read in one way only all agree, else ""."""
    marks: set[str] = set()
    for cell in cells:
        readings = _readings(cell)
        if len(readings) == 1 and not isinstance(cell, NumberCell):
            marks.update(readings)
    return marks.pop() if len(marks) == 1 else ""


def read_number(cell: str, label: str, decimal_mark: str, below: int | None = None) -> Decimal:
    """Read a cell. "1,234" needs `decimal_mark`, unless only one reading lies `below` a bound."""
    readings = _readings(cell)
    if not readings:
        raise RowProblem(f"The {label} {quoted(cell)} is not a number.")
    values = sorted(set(readings.values()))
    if len(values) == 1 or (below is not None and values[1] >= below):
        return values[0]
    if decimal_mark:
        return readings[decimal_mark]
    raise RowProblem(f"The {label} {quoted(cell)} can mean {values[0]} or {values[1]}. Choose the decimal mark.")


def _readings(cell: str) -> dict[str, Decimal]:
    """Return the value under each decimal mark with which the cell is a well-formed number."""
    if len(cell) > 40:
        return {}
    if _EXPONENT.fullmatch(cell):
        return dict.fromkeys(".,", Decimal(cell.replace(",", ".")))
    amount = _AMOUNT.fullmatch(cell.translate(_SAME_SIGNS))
    if amount is None:
        return {}
    readings = {}
    for mark in "." if isinstance(cell, NumberCell) else ".,":
        other = "," if mark == "." else "."
        grouped = rf"[1-9]\d{{0,2}}(?:[{other}' ]\d{{3}})+"
        if re.fullmatch(rf"[-+]?(?:{grouped}|\d*)(?:[{mark}]\d*)?", amount["number"]):
            digits = re.sub(rf"[{other}' ]", "", amount["number"])
            readings[mark] = Decimal(digits.replace(mark, "."))
    return readings
