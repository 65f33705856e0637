"""Keeps the register and the surveillance of a few games up with their journals. This runs in the reading process."""

import logging
import time
from collections.abc import Callable
from datetime import datetime
from threading import Lock, Thread
from typing import Any, Generic, NamedTuple, TypeVar

from django.conf import settings
from django.db import connection

from exchange import journal
from marketcontrol.register import Register
from marketcontrol.surveillance import Watch

logger = logging.getLogger(__name__)

T = TypeVar("T", Register, Watch)
R = TypeVar("R")


class Reach(NamedTuple):
    """A journal, and how far it goes."""

    game_id: int
    written_since: datetime
    """Tells it from that of a deleted game with the same number, and from itself before it was anonymised."""
    sequence: int
    played: int


class Follower(Generic[T]):
    """Reads on a thread of its own, so that a long journal holds up no question. Look at `state` under the `lock`."""

    def __init__(self, game_id: int, start: Callable[[], T]) -> None:
        self._game_id = game_id
        self._start: Callable[[], T] = start
        self._reader: Thread | None = None
        self._reading_since = 0.0
        self.asked_at = time.monotonic()
        self.until = 0
        self.lock = Lock()
        self.state: T = start()
        self.sequence = 0

    def catch_up(self, until: int, patience: float) -> None:
        """Start reading, and wait for it unless it has taken more than `patience` seconds already."""
        self.until, self.asked_at = max(until, self.until), time.monotonic()
        if self.sequence < until and not (self._reader and self._reader.is_alive()):
            self._reader, self._reading_since = Thread(target=self._read, daemon=True), self.asked_at
            self._reader.start()
        if self._reader:
            self._reader.join(max(0, self._reading_since + patience - self.asked_at))

    def percent_of(self, until: int) -> int:
        return 100 * self.sequence // until if self.sequence < until else 100

    def _read(self) -> None:
        try:
            for sequence, text in journal.batches(self._game_id, self.sequence, self.until):
                if sequence > self.until:  # It has been dropped.
                    return
                self._feed(sequence, journal.decode(sequence, text))
        except Exception:
            logger.exception("Market control could not read the journal of game %s", self._game_id)
        finally:
            connection.close()

    def _feed(self, sequence: int, entries: list[journal.Entry]) -> None:
        with self.lock:
            try:
                for entry in entries:
                    self.state.feed(entry.played, entry.command, entry.events)
            except Exception:  # The next reader would count half a batch twice.
                self.state, self.sequence = self._start(), 0
                raise
            self.sequence = sequence


_followers: dict[tuple[type, int, datetime], Follower[Any]] = {}
"""The one that was asked last comes last."""


def _follower(kind: type[T], reach: Reach) -> Follower[T]:
    key = kind, reach.game_id, reach.written_since
    wanted = _followers.pop(key, None) or Follower(reach.game_id, kind)
    for other_key, other in list(_followers.items()):
        idle = time.monotonic() - other.asked_at > settings.CONTROL_IDLE_SECONDS
        if idle or len(_followers) >= 2 * settings.CONTROL_FOLLOWED_GAMES:
            _followers.pop(other_key).until = 0
    _followers[key] = wanted
    return wanted


def with_register(reach: Reach, patience: float, question: Callable[[Follower[Register]], R]) -> list[R]:
    """The answer, or an empty list while the register is still behind."""
    register = _follower(Register, reach)
    register.catch_up(reach.sequence, patience)
    with register.lock:
        return [question(register)] if register.sequence >= reach.sequence else []


def with_both(reach: Reach, patience: float, bots: set[str], question: Callable[[Register, Watch], R]) -> tuple[R, int]:
    """The answer from what has been read so far, and how many percent of the journal that is."""
    register, watch = _follower(Register, reach), _follower(Watch, reach)
    watch.state.bots.update(bots)
    register.catch_up(reach.sequence, patience)
    watch.catch_up(reach.sequence, patience)
    with register.lock, watch.lock:
        if watch.sequence == reach.sequence:
            watch.state.advance(reach.played)
        percent = min(register.percent_of(reach.sequence), watch.percent_of(reach.sequence))
        return question(register.state, watch.state), percent
