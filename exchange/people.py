"""Lets games follow what happens to their participants: a new name, the end of their access, anonymisation."""

from functools import partial
from typing import Any

from django.db import transaction
from django.db.models import F, Q
from django.dispatch import receiver
from msgspec import structs

from accounts import signals
from accounts.models import Course
from exchange import journal, seats
from exchange.engine.operations.traders import AddTrader, UpdateTrader
from exchange.matching import Turn, submit, write
from exchange.models import JournalBatch, Seat, Trader


@receiver(signals.access_ended)
def end_access(participant_id: int, **_: Any) -> None:
    for seat in Seat.objects.filter(participant_id=participant_id):
        seats.revoke_token(seat)


@receiver(signals.renamed)
def rename(participant_id: int, **_: Any) -> None:
    own = Trader.objects.filter(seats__participant_id=participant_id, team=None)
    for game_id, key, name in list(own.values_list("game_id", "key", "seats__participant__name")):
        submit(game_id, UpdateTrader(key, name=name))


@receiver(signals.anonymising)
def anonymise(course: Course, **_: Any) -> None:
    """Names are in the traders' rows, in their accounts, and in the commands that opened or renamed those."""
    for game in course.games.all():
        people = Trader.objects.filter(game=game, is_bot=False)
        names = {key: f"Trader {key}" for key in people.values_list("key", flat=True)}
        seated = people.filter(team=None, seats__participant__isnull=False)
        names.update(seated.values_list("key", F("seats__participant__name")))
        names.update(people.exclude(team=None).values_list("key", F("team__name")))
        for key, name in names.items():
            people.filter(key=key).update(name=name)
        _rename_in_journal(game.pk, names)
        transaction.on_commit(partial(write, game.pk, partial(_rename_accounts, names)))


def _rename_in_journal(game_id: int, names: dict[str, str]) -> None:
    """No event holds a name, so this changes no result."""
    naming = Q(entries__contains='"op":"add_trader"') | Q(entries__contains='"op":"update_trader"')
    for batch in JournalBatch.objects.filter(naming, game_id=game_id):
        entries = journal.decode(batch.sequence, batch.entries)
        for entry in entries:
            command = entry.command
            if isinstance(command, AddTrader | UpdateTrader) and command.name and command.participant in names:
                entry.command = structs.replace(command, name=names[command.participant])
        batch.entries = journal.encode(entries)
        batch.save(update_fields=["entries"])


def _rename_accounts(names: dict[str, str], turn: Turn) -> None:
    for key, name in names.items():
        turn.apply(UpdateTrader(key, name=name))
