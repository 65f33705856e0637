"""The demo's game. It waits for its first visitor, so that whoever comes sees the case from its beginning."""

import time
from contextlib import suppress
from functools import partial

from django.db.models import QuerySet

from accounts.models import Course
from classroom.cases.format import Case
from classroom.cases.games import create_game
from exchange.engine.operations.game import Pause, SetSpeed, Skip, Start
from exchange.engine.units import SECOND
from exchange.matching import Turn, Unavailable, submit, write
from exchange.models import Game

CASE = "trading-day"
OPTION = "demo"
POLL_SECONDS = 0.5
# The demo's own case runs in real time from the start of pre-trading, and hurries to its usual start for a visitor.
WAITING = {"schedule": {"starts_at": "08:00", "speed": 1}}
VISITOR_ARRIVES_AFTER = 40 * 60 * SECOND


def _demos() -> QuerySet[Game]:
    return Game.objects.filter(options__has_key=OPTION).order_by("pk")


def pause_earlier(game: Game) -> None:
    """They are not deleted: their traders lose nothing, and their bots cost nothing."""
    for earlier in _demos().filter(pk__lt=game.pk, status=Game.Status.RUNNING):
        with suppress(Unavailable):
            submit(earlier.pk, Pause())


def create(name: str, case: Case, seed: int | None) -> Game:
    last = _demos().last()
    course = (last and last.course) or Course.objects.create(title="Demo")
    overrides = WAITING if name == CASE else None
    return create_game(
        case, name, course=course, seed=seed, overrides=overrides, options={OPTION: True}, start=name == CASE
    )


def _look(turn: Turn, game: Game, case: Case, visited: bool) -> None:
    market = turn.market
    usual_start = market.settings.starts_at + VISITOR_ARRIVES_AFTER
    if not visited:
        if market.status == "running" and game.case == CASE and 0 <= usual_start - market.now < 60 * SECOND:
            turn.apply(Pause())
        return
    if market.status in ("created", "paused"):
        turn.apply(Start())
    if game.case == CASE and market.now < usual_start:
        turn.apply(Skip(usual_start))
        turn.apply(SetSpeed(case.schedule.speed))


def await_visitor(game: Game, case: Case) -> None:
    """Hold the game back until somebody has a seat, and then let it run."""
    while Game.objects.filter(pk=game.pk).exclude(status=Game.Status.ENDED).exists():
        visited = game.seats.exists()
        try:
            write(game.pk, partial(_look, game=game, case=case, visited=visited))
        except Unavailable:
            visited = False
        if visited:
            return
        time.sleep(POLL_SECONDS)
