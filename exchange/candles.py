"""Price history for charts. A hall asks for the same candles at once, so each process adds only the new trades."""

import threading
from functools import lru_cache

from django.conf import settings

from exchange import history
from exchange.engine.units import SECOND, price_text, time_text
from exchange.engine.writing import Json
from exchange.models import Game

_PRICES = ("open", "high", "low", "close")


class _Series:
    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.last_trade = 0
        self.candles: dict[int, list[int]] = {}

    def add(self, start: int, price: int, quantity: int) -> None:
        first, high, low, _, volume = self.candles.get(start) or (price, price, price, price, 0)
        self.candles[start] = [first, max(high, price), min(low, price), price, volume + quantity]
        if len(self.candles) > settings.CANDLES:
            del self.candles[next(iter(self.candles))]


@lru_cache(maxsize=128)
def _series(*identity: object) -> _Series:
    return _Series()


def candles(game_id: int, symbol: str, seconds: int) -> list[Json]:
    """The latest spans of game time that had trades, oldest first. Only standing trades from the book count."""
    trades = history.public_trades(game_id).order_by("number")
    cancelled = trades.filter(cancelled=True).count()
    created = Game.objects.values_list("created_at", flat=True).get(pk=game_id)
    series, span = _series(game_id, created, symbol, seconds, cancelled), seconds * SECOND
    with series.lock:
        new = trades.filter(symbol=symbol, cancelled=False, number__gt=series.last_trade)
        for mechanism in ("off_book", "correction"):
            new = new.exclude(event__contains=f'"mechanism":"{mechanism}"')
        for number, time, price, quantity in new.values_list("number", "time", "price", "quantity").iterator():
            series.add(time - time % span, price, quantity)
            series.last_trade = number
        return [
            {"time": time_text(start), **dict(zip(_PRICES, map(price_text, prices), strict=True)), "volume": volume}
            for start, (*prices, volume) in series.candles.items()
        ]
