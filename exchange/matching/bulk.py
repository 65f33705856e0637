"""Writes many rows with one statement and one parameter.

The rows travel as a JSON array that the database takes apart. The statement's text never changes, and no Python runs
per value, so the event loop keeps the interpreter while the database works.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any

import msgspec
from django.db import connection
from django.db.backends.utils import CursorWrapper
from django.db.models import Field, Model

_encode = msgspec.json.Encoder().encode


class Insert:
    """Adds rows of `columns` to a game. A row whose `unique` columns exist already has its `updated` ones replaced."""

    def __init__(self, model: type[Model], columns: str, unique: str = "", updated: str = "") -> None:
        self.model = model
        self.columns = columns.split()
        self.unique = unique.split()
        self.updated = updated.split()

    def run(self, cursor: CursorWrapper, game_id: int, rows: Sequence[Sequence[object]]) -> None:
        if rows:
            cursor.execute(_statement(self, cursor.db.vendor), (game_id, _encode(rows).decode()))


@cache
def _statement(insert: Insert, vendor: str) -> str:
    options = insert.model._meta
    fields: dict[str, Field[Any, Any]] = {field.attname: field for field in options.concrete_fields}
    if vendor == "sqlite":
        values = [f"json_extract(value, '$[{index}]')" for index in range(len(insert.columns))]
        source = "json_each(%s) WHERE true"  # Without a WHERE, SQLite would read ON CONFLICT as part of a join.
    else:
        values = [f"(value->>{index})::{fields[name].db_type(connection)}" for index, name in enumerate(insert.columns)]
        source = "jsonb_array_elements(%s::jsonb)"
    statement = (
        f"INSERT INTO {options.db_table} ({_names(insert.columns)}) SELECT %s, {', '.join(values)} FROM {source}"
    )
    if not insert.unique:
        return statement
    changes = ", ".join(f'"{name}" = excluded."{name}"' for name in insert.updated)
    return f"{statement} ON CONFLICT ({_names(insert.unique)}) DO " + (
        f"UPDATE SET {changes}" if changes else "NOTHING"
    )


def _names(columns: list[str]) -> str:
    return ", ".join(f'"{name}"' for name in ("game_id", *columns))
