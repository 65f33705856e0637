"""A spreadsheet's cell as text."""

import re
from datetime import date, datetime
from decimal import Decimal

from classroom.imports.delimited import tidy_cell
from classroom.imports.sheets import NumberCell


def cell_text(value: object, shown_as: str = "") -> str:
    """`shown_as` is the number format, which marks a percentage or asks for leading zeros."""
    if isinstance(value, date):
        return (value.date() if isinstance(value, datetime) else value).isoformat()
    if isinstance(value, bool):
        return str(value).upper()
    if not isinstance(value, int | float):
        return tidy_cell("" if value is None else str(value))
    # Excel shows 15 digits; the rest is the noise of binary fractions.
    number = Decimal(f"{value:.15g}")
    if "%" in re.sub(r'"[^"]*"|\\.', "", shown_as):
        return NumberCell(f"{(number * 100).normalize():f}%")
    digits = len(shown_as) if set(shown_as) == {"0"} else 0
    return NumberCell(f"{number:f}".zfill(digits))
