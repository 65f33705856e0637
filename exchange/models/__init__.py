"""What the exchange stores. Prices are integers in 0.0001, money in 0.000001, game times in epoch milliseconds."""

from exchange.models.catalogue import Instrument, Listing, PriceStep, PriceStepTable, Segment
from exchange.models.games import Connection, Game, Seat, Trader
from exchange.models.journal import Head, JournalBatch, Receipt, StateRecord
from exchange.models.trading import Notice, Order, Position, Refusal, Trade

__all__ = [
    "Connection",
    "Game",
    "Head",
    "Instrument",
    "JournalBatch",
    "Listing",
    "Notice",
    "Order",
    "Position",
    "PriceStep",
    "PriceStepTable",
    "Receipt",
    "Refusal",
    "Seat",
    "Segment",
    "StateRecord",
    "Trade",
    "Trader",
]
