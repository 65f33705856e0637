"""Work a large order in slices that follow the day's volume, and compare its price with the market's VWAP.

python vwap.py URL TOKEN SYMBOL buy|sell QUANTITY SECONDS
"""

import sys
from decimal import Decimal
from itertools import accumulate

from parkett_client import Client, Order, Refused, Side

# The percent of the volume that we expect in each tenth of the time: most at the open and the close.
PROFILE = (16, 11, 8, 7, 6, 6, 7, 9, 12, 18)


def market_vwap(market: Client, symbol: str, after: int) -> Decimal:
    page = market.get(f"trades/{symbol}", after=after, limit=500)
    trades = page["trades"]
    while page["next"]:
        page = market.get(page["next"])
        trades += page["trades"]
    return Decimal(sum(Decimal(t["price"]) * t["quantity"] for t in trades)) / sum(t["quantity"] for t in trades)


def work(market: Client, symbol: str, side: Side, quantity: int, seconds: float) -> None:
    lot = market.instrument(symbol)["lot"]
    last_trade = sum(trade["trade"] for trade in market.get(f"trades/{symbol}", limit=1)["trades"])
    orders: list[Order] = []
    done = 0
    for percent, _ in zip(accumulate(PROFILE), market.every(seconds / len(PROFILE))):
        # What an earlier slice could not fill is added to this one.
        due = (quantity * percent // 100 - done) // lot * lot
        try:
            if due > 0:
                orders.append(market.place(symbol, side, due, validity="ioc"))
                done += orders[-1].filled
        except Refused as refusal:
            print(refusal)
    print(f"Filled {done} of {quantity}.")
    if done:
        paid = sum(order.filled * (order.average_price or 0) for order in orders)
        print(f"Your average price: {paid / done:.4f}. The market's: {market_vwap(market, symbol, last_trade):.4f}.")


if __name__ == "__main__":
    if len(sys.argv) != 7 or sys.argv[4] not in ("buy", "sell"):
        sys.exit(__doc__)
    with Client(sys.argv[1], sys.argv[2]) as client:
        work(client, sys.argv[3], "buy" if sys.argv[4] == "buy" else "sell", int(sys.argv[5]), float(sys.argv[6]))
