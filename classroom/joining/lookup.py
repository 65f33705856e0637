"""Find the game of a join code, with a limit on guessing."""

from django.http import HttpRequest
from django.utils.crypto import constant_time_compare

from accounts import throttle
from accounts.codes import normalise_code
from accounts.network import client_address
from accounts.sessions import participant_in
from classroom.joining.links import link_key
from exchange.models import Game


def browser_secret(request: HttpRequest) -> str:
    """Return what tells this browser from others before it has a session: its CSRF cookie, if it sent one."""
    return str(request.META.get("CSRF_COOKIE", "")) if request.COOKIES else ""


def game_of_code(request: HttpRequest, typed: str) -> Game | None:
    """Return the game, or count a wrong guess. Raises `Throttled` for right and wrong codes alike."""
    code = normalise_code(typed)
    game = Game.objects.select_related("course").filter(join_code=code).first()
    # One student's guessing must not shut out those who scanned the QR code or are in the course already.
    if game and (constant_time_compare(request.GET.get("key", ""), link_key(code)) or _is_member(request, game)):
        return game
    counters = [throttle.counter("code_per_address", client_address(request))]
    if browser := browser_secret(request):
        counters.append(throttle.counter("code_per_browser", browser))
    throttle.check(*counters)
    if game is None:
        throttle.count_failure(*counters)
    return game


def _is_member(request: HttpRequest, game: Game) -> bool:
    return game.course_id is not None and participant_in(request.session, game.course_id) is not None
