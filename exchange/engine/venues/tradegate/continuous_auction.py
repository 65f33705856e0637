"""Tradegate's price determination. The rulebook does not describe it, so this approximation is a house rule."""

from bisect import bisect_right
from collections import Counter
from itertools import accumulate

from exchange.engine import auction
from exchange.engine.listing import Listing
from exchange.engine.orders import MARKET, Order
from exchange.engine.units import BUY, SELL

EFFORT = 500
"""How many orders one determination weighs, over all its rounds, while it leaves orders out one by one."""
CALL_EFFORT = 200_000
"""The same for the end of a call, which no trader can bring about."""
NEVER_HALVED = 6


def _whole_only(order: Order) -> bool:
    return order.all_or_none or order.validity == "fok"


def _left_out(equilibrium: auction.Equilibrium) -> list[Order]:
    """The first all-or-none order that would fill in part or, if there is none, all those that would get nothing."""
    allotted = equilibrium.allotments(BUY) + equilibrium.allotments(SELL)
    short = [(order, given) for order, given in allotted if _whole_only(order) and given < order.remaining]
    return [order for order, given in short if given][:1] or [order for order, _ in short]


def _later_half(side: list[Order]) -> list[Order]:
    """Of a side's all-or-none orders. Everybody's first comes before anybody's second, so nobody crowds others out."""
    seen: Counter[str] = Counter()
    turns = {}
    for order in filter(_whole_only, side):
        turns[order] = seen[order.trader] = seen[order.trader] + 1
    return sorted(turns, key=turns.__getitem__)[max(len(turns) // 2, NEVER_HALVED) :]


def _fillable(orders: list[Order], opposite: list[Order], bounds: tuple[int, int] | None) -> list[Order]:
    """Without the all-or-none orders that are larger than everything they could meet.

    Leaving those out one by one would cost a price determination each, on every change to the book.
    """
    worst_prices = [-other.rank for other in opposite]
    volumes = [0, *accumulate(other.remaining for other in opposite)]

    def reachable(order: Order) -> int:
        edge = max(order.sign * price for price in bounds) if bounds else MARKET
        return volumes[bisect_right(worst_prices, min(order.rank, edge))]

    return [order for order in orders if not _whole_only(order) or order.remaining <= reachable(order)]


def determine(listing: Listing, bounds: tuple[int, int] | None, effort: int = EFFORT) -> auction.Equilibrium | None:
    """The auction price within the quote, whose sides come behind the orders at their prices.

    Leaving out all-or-none orders can take a round for each. Once the effort is spent, a round also halves them.
    """
    buys, sells = (sorted(side, key=lambda order: (-order.rank, order.quote)) for side in listing.book.crossed())
    buys = _fillable(buys, sells, bounds)
    sells = _fillable(sells, buys, bounds)
    buys = _fillable(buys, sells, bounds)  # A sell that has gone may have been all that a buy could meet.
    while (equilibrium := auction.find(listing, buys, sells, bounds)) and (left_out := set(_left_out(equilibrium))):
        effort -= len(buys) + len(sells)
        if effort <= 0:
            left_out.update(_later_half(buys), _later_half(sells))
        buys, sells = ([order for order in side if order not in left_out] for side in (buys, sells))
    return equilibrium
