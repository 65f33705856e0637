"""Keep a bid and an offer in the book, and lean them against the position that builds up.

python market_maker.py URL TOKEN SYMBOL [SECONDS]
"""

from __future__ import annotations

import sys
from decimal import Decimal

from parkett_client import Client, Refused, Side

HALF_SPREAD = Decimal("0.002")  # Of the price.
LOTS = 20  # On each side.
MOST_LOTS = 200  # Stop adding to a position this far from where it began.


def make_market(market: Client, symbol: str, seconds: float | None = None) -> None:
    lot, start = market.instrument(symbol)["lot"], market.position(symbol)
    for _ in market.every(0.5, seconds):
        # From -1 to 1. When long, both prices go down, so that the offer is taken sooner and the bid later.
        lean = Decimal(market.position(symbol) - start) / (MOST_LOTS * lot)
        centre = market.book(symbol).reference_price * (1 - lean * HALF_SPREAD)
        wanted: dict[Side, Decimal] = {}
        if lean < 1:
            wanted["buy"] = market.round_price(symbol, centre * (1 - HALF_SPREAD), "buy")
        if lean > -1:
            wanted["sell"] = market.round_price(symbol, centre * (1 + HALF_SPREAD), "sell")
        try:
            for order in market.orders:
                if order.symbol == symbol and order.price == wanted.get(order.side):
                    del wanted[order.side]  # Left alone, it keeps its place in the queue.
                elif order.symbol == symbol:
                    market.cancel(order.id)
            for side, price in wanted.items():
                market.place(symbol, side, LOTS * lot, price)
        except Refused as refusal:
            print(refusal)
    print(f"Position changed by {market.position(symbol) - start}.")


if __name__ == "__main__":
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    # A maker that has crashed must not leave its prices behind.
    with Client(sys.argv[1], sys.argv[2], cancel_on_disconnect=True) as client:
        make_market(client, sys.argv[3], float(sys.argv[4]) if sys.argv[4:] else None)
