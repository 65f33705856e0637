"""Two listings of one share, in one currency: buy where it is cheap, and sell where it is dear.

python arbitrageur.py URL TOKEN SYMBOL OTHER_SYMBOL [SECONDS]
"""

from __future__ import annotations

import sys
from decimal import Decimal

from parkett_client import Book, Client, Level, Refused

LEAST_GAIN = Decimal("0.02")  # For each unit. It has to cover the fees.
MOST_UNITS = 200  # At a time.


def find_gap(cheap: Book, dear: Book) -> tuple[Level, Level] | None:
    """The offer to take and the bid to hit, if that is worth it."""
    if cheap.asks and dear.bids and dear.bids[0].price - cheap.asks[0].price >= LEAST_GAIN:
        return cheap.asks[0], dear.bids[0]
    return None


def take_gap(market: Client, cheap: str, dear: str) -> None:
    # The live books may still show what we took a moment ago, so ask again before acting.
    gap = find_gap(market.book(cheap), market.book(dear))
    gap = gap and find_gap(market.book(cheap, fresh=True), market.book(dear, fresh=True))
    if not gap:
        return
    offer, bid = gap
    # Somebody may be quicker. Immediate-or-cancel takes what is left, and leaves no order behind.
    bought = market.buy(cheap, min(offer.quantity, bid.quantity, MOST_UNITS), offer.price, validity="ioc").filled
    if bought:
        sold = market.sell(dear, bought, bid.price, validity="ioc").filled
        print(f"Bought {bought} {cheap} at {offer.price}, and sold {sold} {dear} at {bid.price}.")
        if sold < bought:
            market.sell(dear, bought - sold)  # The second leg was missed: get out at the market.


def arbitrage(market: Client, first: str, second: str, seconds: float | None = None) -> None:
    for _ in market.every(0.3, seconds):
        try:
            take_gap(market, first, second)
            take_gap(market, second, first)
        except Refused as refusal:
            print(refusal)


if __name__ == "__main__":
    if len(sys.argv) < 5:
        sys.exit(__doc__)
    with Client(sys.argv[1], sys.argv[2]) as client:
        arbitrage(client, sys.argv[3], sys.argv[4], float(sys.argv[5]) if sys.argv[5:] else None)
