"""Deferred publication: a trade stays off the tape until its time."""

from exchange.engine.commands import Command, handles
from exchange.engine.events import Trade, observes
from exchange.engine.market import Market
from exchange.engine.operations.game import GameChanged
from exchange.engine.units import clock_text, grouped, price_text

from .actions import control_code
from .events import TradePublished
from .pending import Deferred
from .procedures import made_at

DEFERRAL = control_code(
    "deferred_publication",
    "only a large or illiquid off-book bond trade can be published later",
    six_bonds="Off Order Book, Publication",
)


class PublishTrade(Command, frozen=True, tag="publish_trade"):
    sender = "system"

    trade: int


def defer(market: Market, trade: Trade) -> None:
    if trade.publish_at is not None:
        market.store.put(Deferred(trade), str(trade.trade))
        market.timers.set(f"publish/{trade.trade}", trade.publish_at, PublishTrade(trade.trade))


def withdraw(market: Market, trade: Trade) -> bool:
    """Make sure that a trade is never published. Returns whether it was still unpublished."""
    unpublished = market.store.get(Deferred, str(trade.trade)) is not None
    market.store.delete(Deferred, str(trade.trade))
    market.timers.cancel(f"publish/{trade.trade}")
    return unpublished


@handles(PublishTrade)
def publish_trade(market: Market, command: PublishTrade) -> None:
    if (deferred := market.store.get(Deferred, str(command.trade))) is None:
        return
    trade = deferred.trade
    withdraw(market, trade)
    message = (
        f"{grouped(trade.quantity)} {trade.symbol} traded off the book at {price_text(trade.price)} on "
        f"{clock_text(made_at(trade))}. Publication was deferred."
    )
    reason = market.listings[trade.symbol].reason(DEFERRAL, message)
    terms = trade.trade, trade.symbol, trade.quantity, trade.price, made_at(trade), trade.mechanism, trade.late
    market.events.append(TradePublished(market.now, *terms, reason.code, reason.message, reason.rule))


@observes(GameChanged)
def publish_at_end(market: Market, event: GameChanged) -> None:
    """The clock stops with the game, so a deferral would never run out."""
    if event.status == "ended":
        for number in sorted(deferred.trade.trade for deferred in market.store.all(Deferred)):
            publish_trade(market, PublishTrade(number))
