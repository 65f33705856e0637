"""Keeps the register and the surveillance of a few games up with their journals, outside the game's lock.

Both live in this process's memory and follow from the journal alone, so a restart or a second process loses nothing.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime
from functools import lru_cache
from threading import Lock
from typing import Generic, TypeVar
from weakref import WeakSet

from django.conf import settings

from exchange import journal
from exchange.engine.timers import NEVER
from exchange.matching.writer import release_connection
from exchange.models import Game, Head, Trader
from marketcontrol.register import Register
from marketcontrol.surveillance import Watch

T = TypeVar("T", Register, Watch)


class Follower(Generic[T]):
    def __init__(self, game_id: int, start: Callable[[], T]) -> None:
        self._game_id = game_id
        self._start: Callable[[], T] = start
        self._rests_until = 0.0
        self._used_at = time.monotonic()
        self.lock = Lock()
        self.state: T = start()
        self.sequence = 0
        self.percent = 0
        """How much of the journal has been read."""

    def catch_up(self, until: int, *, whole: bool) -> None:
        """Unless the `whole` journal is needed, read a slice and then rest, so that matching keeps the processor."""
        started = self._used_at = time.monotonic()
        if self.sequence < until and (whole or started >= self._rests_until):
            try:
                self._read(until, None if whole else started + settings.CONTROL_SLICE_SECONDS)
            except BaseException:  # Half a batch would be counted twice by the next reader.
                self.state, self.sequence = self._start(), 0
                raise
            self._rests_until = time.monotonic() + (time.monotonic() - started) * settings.CONTROL_REST_FACTOR
        self.percent = 100 * self.sequence // until if self.sequence < until else 100

    def forget_if_idle(self) -> None:
        if time.monotonic() - self._used_at > settings.CONTROL_IDLE_SECONDS and self.lock.acquire(blocking=False):
            self.state, self.sequence = self._start(), 0
            self.lock.release()

    def _read(self, until: int, deadline: float | None) -> None:
        for sequence, text in journal.batches(self._game_id, self.sequence, until):
            for entry in journal.decode(sequence, text):
                self.state.feed(entry.played, entry.command, entry.events)
            self.sequence = sequence
            if deadline and time.monotonic() > deadline:
                return


_watches: WeakSet[Follower[Watch]] = WeakSet()
_listing_watches = Lock()


@lru_cache(maxsize=int(settings.CONTROL_FOLLOWED_GAMES))
def _followers(game_id: int, written_since: datetime) -> tuple[Follower[Register], Follower[Watch], set[str]]:
    bots: set[str] = set()
    return Follower(game_id, Register), Follower(game_id, lambda: Watch(bots)), bots


def _written_since(game: Game) -> datetime:
    """Tells a journal from that of a deleted game with the same number, and from itself before it was anonymised."""
    return max(game.created_at, (game.course and game.course.anonymised_at) or game.created_at)


@contextmanager
def register_of(game: Game, *, whole: bool = True) -> Iterator[Follower[Register]]:
    follower = _followers(game.pk, _written_since(game))[0]
    release_connection()  # Requests that wait here must leave the pool's connections to the matcher.
    with follower.lock:
        follower.catch_up(Head.objects.get(game=game).sequence, whole=whole)
        yield follower


@contextmanager
def watch_of(game: Game) -> Iterator[Follower[Watch]]:
    _, follower, bots = _followers(game.pk, _written_since(game))
    with _listing_watches:
        for other in _watches:
            if other is not follower:
                other.forget_if_idle()
        _watches.add(follower)
    release_connection()
    with follower.lock:
        head = Head.objects.get(game=game)
        bots.update(Trader.objects.filter(game=game, is_bot=True).values_list("key", flat=True))
        follower.catch_up(head.sequence, whole=False)
        if follower.percent == 100:
            follower.state.advance(NEVER if game.status == Game.Status.ENDED else head.played)
        yield follower
