"""Many rows in a few statements."""

import pytest
from django.db import IntegrityError, connection, transaction

from exchange.matching.bulk import Insert, write
from exchange.models import StateRecord

REPLACING = Insert(StateRecord, "name state", unique="name", updated="state")


@pytest.mark.parametrize("count", [0, 1, 7, 9, 95, 96, 97, 301])
def test_any_number_of_rows_is_added_and_replaced(db, count):
    with connection.cursor() as cursor:
        write(cursor, 7, {REPLACING: [(f"r{number}", "old") for number in range(0, count, 2)]})
        rows = [(f"r{number}", f"'?%s\" {number} ’") for number in range(count)]
        write(cursor, 7, {REPLACING: rows})
    assert dict(StateRecord.objects.filter(game_id=7).values_list("name", "state")) == dict(rows)


def test_a_repeated_key_fails_the_whole_transaction(db):
    with pytest.raises(IntegrityError), transaction.atomic(), connection.cursor() as cursor:
        write(cursor, 7, {Insert(StateRecord, "name state"): [("a", ""), ("b", ""), ("a", "")]})
    assert not StateRecord.objects.exists()
