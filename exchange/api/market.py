"""What every trader of a game may see: its clock, instruments, books, trades and notices."""

from typing import Annotated

from django.http import HttpResponse
from msgspec import Raw
from ninja import Query, Router

from exchange import history, models
from exchange.api.orders import Before, Limit
from exchange.api.requests import TraderRequest, answer
from exchange.candles import candles
from exchange.engine.views.books import book_view, instrument_view
from exchange.feed.public import game_json
from exchange.matching import read

router = Router(tags=["market"])


@router.get("/game")
def game(request: TraderRequest) -> HttpResponse:
    return answer(read(request.auth.game.pk, lambda market: game_json(request.auth.game, market)))


@router.get("/instruments")
def instruments(request: TraderRequest) -> HttpResponse:
    views = read(request.auth.game.pk, lambda market: [instrument_view(each) for each in market.listings.values()])
    return answer({"instruments": views})


@router.get("/books/{symbol}")
def book(request: TraderRequest, symbol: str) -> HttpResponse:
    return answer(read(request.auth.game.pk, lambda market: book_view(market.listing(symbol))))


@router.get("/trades/{symbol}")
def trades(request: TraderRequest, symbol: str, limit: Limit = 200, before: Before = None) -> HttpResponse:
    """The tape, newest first. `before` is a trade's number."""
    game_id = request.auth.game.pk
    rows = history.public_trades(game_id).filter(symbol=read(game_id, lambda market: market.listing(symbol).symbol))
    rows = rows if before is None else rows.filter(number__lt=before)
    return answer({"trades": history.tape(rows.values_list("event", "cancelled")[:limit])})


@router.get("/candles/{symbol}")
def price_history(
    request: TraderRequest, symbol: str, seconds: Annotated[int, Query(ge=1, le=86_400)] = 60
) -> HttpResponse:
    """Open, high, low, close and volume for each span of game time, oldest first."""
    game_id = request.auth.game.pk
    return answer({"candles": candles(game_id, read(game_id, lambda market: market.listing(symbol).symbol), seconds)})


@router.get("/notices")
def notices(request: TraderRequest, limit: Limit = 200) -> HttpResponse:
    """News, changes of phase and your own messages, newest first."""
    viewer = request.auth
    rows = models.Notice.objects.filter(game=viewer.game, audience__in=("", viewer.trader.key)).order_by("-id")
    return answer({"notices": [Raw(body.encode()) for body in rows.values_list("body", flat=True)[:limit]]})
