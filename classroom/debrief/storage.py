"""Prepares a game's debrief on first use and keeps it in the database, where every process finds it.

Parts belong to one length of the journal, so a reversal after the end gives a new debrief. Two processes that
prepare the same one write the same rows, and neither takes the game's lock for it.
"""

import hashlib
import time
from collections.abc import Iterable, Iterator, Mapping

from django.db import transaction
from django.db.models import Q
from msgspec import Struct, msgpack

from exchange import journal
from exchange.matching import read
from exchange.models import Head, Trade

from .folding.archive import FORMAT_VERSION, Archive, pack, unpack
from .folding.recording import Ending, record
from .models import Part
from .what_if import Outcome, Variation, rerun
from .workshop import Preparing, Workshop

_debriefs = Workshop("debrief")
_reruns = Workshop("what-if")


class Edition:
    """The debrief of an ended game as its journal stands now. Reading from it may raise `Preparing`."""

    def __init__(self, game_id: int) -> None:
        self.game_id = game_id
        self.sequence = Head.objects.values_list("sequence", flat=True).get(game_id=game_id)
        self._key = {"game_id": game_id, "sequence": self.sequence, "version": FORMAT_VERSION}

    def archive(self) -> Archive:
        if not self._has("outline"):
            _debriefs.finish((self.game_id, self.sequence), self._prepare)
        return Archive(self._load)

    def outcome(self, variation: Variation, prices: Mapping[str, int], *, may_run: bool) -> Outcome | None:
        """None if it has not been run, and may not be."""
        name = f"what-if/{hashlib.sha256(msgpack.encode([variation, prices], order='sorted')).hexdigest()}"

        def run() -> None:
            if not self._has(name):
                recorded = ((entry.played, entry.command, entry.events) for entry in self._entries())
                self._store([(name, rerun(self._ending(), recorded, variation, prices))])

        if not self._has(name):
            if not may_run:
                return None
            _reruns.finish((self.game_id, self.sequence, name), run)
        return unpack(self._load(name), Outcome)

    def _has(self, name: str) -> bool:
        return Part.objects.filter(**self._key, name=name).exists()

    def _load(self, name: str) -> bytes:
        data = Part.objects.filter(**self._key, name=name).values_list("data", flat=True).first()
        if data is None:
            raise Preparing  # A newer edition has just replaced this one.
        return bytes(data)

    def _ending(self) -> Ending:
        undone = list(Trade.objects.filter(game_id=self.game_id, cancelled=True).values_list("number", flat=True))
        return read(self.game_id, lambda market: Ending.of(market, undone))

    def _entries(self) -> Iterator[journal.Entry]:
        for count, entry in enumerate(journal.entries(self.game_id, until=self.sequence)):
            yield entry
            if count % 50 == 0:
                time.sleep(0)  # Hands the interpreter to any thread that has an order to match.

    def _prepare(self) -> None:
        if not self._has("outline"):
            self._store(record(self._ending(), ((entry.command, entry.events) for entry in self._entries())))

    def _store(self, parts: Iterable[tuple[str, Struct]]) -> None:
        rows = [Part(**self._key, name=name, data=pack(part)) for name, part in parts]
        outdated = Q(sequence__lt=self.sequence) | Q(version__lt=FORMAT_VERSION)
        with transaction.atomic():
            Part.objects.bulk_create(rows, batch_size=100, ignore_conflicts=True)
            Part.objects.filter(outdated, game_id=self.game_id).delete()
