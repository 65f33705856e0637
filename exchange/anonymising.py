"""Takes the names out of a game's stored records, so that the journal still leads to the same results."""

import re
from collections.abc import Callable
from functools import cache, partial

import msgspec
from django.db import transaction
from django.db.models import F, Model, Q
from msgspec import structs

from accounts.redaction import Redactor, any_of
from exchange import journal, models
from exchange.engine.operations.traders import AddTrader, UpdateTrader
from exchange.engine.reading import shown
from exchange.matching import Turn, write

_TYPED = ("reason", "headline", "body", "counterparty")
"""The fields of commands that people write freely. Events repeat them, also within a `message`."""
_TEXT_FIELD = re.compile(rf'("(?:message|{"|".join(_TYPED)})":)("(?:[^"\\]|\\.)*")')


def anonymise(game: models.Game, redactor: Redactor) -> None:
    """For a game whose participants and teams have their numbers already."""
    names = _rename_traders(game)
    former = _rename_in_journal(game.pk, names)
    teams = set(game.traders.exclude(team=None).values_list("name", flat=True))
    redactor.learn(names=[old for old, new in former.items() if new not in teams], phrases=former)
    # An off-book report finds its counterparty by name, and must find the same one when it is run again.
    by_name = {_loosely(name): new for name, new in former.items()}
    typed = {text: by_name.get(_loosely(text)) or redactor.redact(text) for text in _typed_texts(game.pk)}
    typed |= {shown(old): shown(new) for old, new in typed.items()}
    changes = {old: new for old, new in (typed | former).items() if old != new and old not in names}
    # A name such as "100" is nobody's own, and would take the figures out of every sentence.
    if changes := {old: new for old, new in changes.items() if old not in former or re.search(r"[^\W\d]", old)}:
        _rewrite(game.pk, changes)
    transaction.on_commit(partial(write, game.pk, partial(_rename_accounts, names)))


def _loosely(name: str) -> str:
    return " ".join(name.split()).casefold()


def _rename_traders(game: models.Game) -> dict[str, str]:
    people = models.Trader.objects.filter(game=game, is_bot=False)
    names = {key: f"Trader {key}" for key in people.values_list("key", flat=True)}
    seated = people.filter(team=None, seats__participant__isnull=False)
    names.update(seated.values_list("key", F("seats__participant__name")))
    names.update(people.exclude(team=None).values_list("key", F("team__name")))
    for key, name in names.items():
        people.filter(key=key).update(name=name)
    return names


def _rename_in_journal(game_id: int, names: dict[str, str]) -> dict[str, str]:
    """Returns every name that a trader has had, with their new one."""
    former = {}
    naming = Q(entries__contains='"op":"add_trader"') | Q(entries__contains='"op":"update_trader"')
    for batch in models.JournalBatch.objects.filter(naming, game_id=game_id).order_by("sequence"):
        entries = journal.decode(batch.sequence, batch.entries)
        for entry in entries:
            command = entry.command
            if isinstance(command, AddTrader | UpdateTrader) and command.name and command.participant in names:
                former[command.name] = names[command.participant]
                entry.command = structs.replace(command, name=names[command.participant])
        batch.entries = journal.encode(entries)
        batch.save(update_fields=["entries"])
    return former


def _typed_texts(game_id: int) -> set[str]:
    """Only these are searched for parts of names: a student called Price must not change the exchange's sentences."""
    texts: set[str] = set()
    for _, entries in journal.batches(game_id):
        for _, stored, _, sender in journal.split(entries):
            if sender.seat or sender.user:
                command = msgspec.json.decode(stored)
                texts.update(text.strip() for field in _TYPED if isinstance(text := command.get(field), str))
    return texts


def _rewrite(game_id: int, changes: dict[str, str]) -> None:
    wanted = re.compile(any_of(changes))

    def in_text(text: str) -> str:
        return wanted.sub(lambda found: changes[found[0]], text)

    @cache
    def in_string(encoded: str) -> str:
        text = msgspec.json.decode(encoded, type=str)
        return encoded if (new := in_text(text)) == text else msgspec.json.encode(new).decode()

    def in_json(stored: str) -> str:
        return _TEXT_FIELD.sub(lambda found: found[1] + in_string(found[2]), stored)

    _change_column(models.JournalBatch, game_id, "entries", in_json)
    _change_column(models.StateRecord, game_id, "state", in_json)
    _change_column(models.Notice, game_id, "body", in_json)
    _change_column(models.Refusal, game_id, "message", in_text)


def _change_column(model: type[Model], game_id: int, column: str, change: Callable[[str], str]) -> None:
    rows = model._default_manager.filter(game_id=game_id)
    changed = [(pk, new) for pk, old in rows.values_list("pk", column).iterator() if (new := change(old)) != old]
    for pk, new in changed:
        rows.filter(pk=pk).update(**{column: new})


def _rename_accounts(names: dict[str, str], turn: Turn) -> None:
    for key, name in names.items():
        turn.apply(UpdateTrader(key, name=name))
