"""Booking a trade that comes from no order, and taking a trade out of the accounts again."""

from functools import partial

from exchange.engine import ledger, lifecycle
from exchange.engine.events import Trade
from exchange.engine.market import Market

from .entitlements import claim_on


def _sides(trade: Trade) -> tuple[tuple[str, int, int], ...]:
    return (trade.buyer, 1, trade.buyer_fee), (trade.seller, -1, trade.seller_fee)


def book(market: Market, trade: Trade) -> None:
    """`trade` has the next trade number."""
    market.progress.trades = trade.trade
    market.events.append(trade)
    for trader, sign, fee in _sides(trade):
        account = market.accounts[trader]
        account.balance(trade.currency).amount -= sign * (trade.value + (trade.accrued_interest or 0)) + fee
        account.position(trade.asset).book(sign * trade.quantity, sign * trade.value)
        account.fees += market.convert(fee, trade.currency)
        market.changed_traders.add(trader)
        market.agenda.append(partial(lifecycle.review, market, trader))


def undo(market: Market, trade: Trade, message: str) -> None:
    """Return cash, units, fees and accrued interest. A buyer who has sold since ends up short."""
    claim = claim_on(market, trade)
    for trader, sign, fee in _sides(trade):
        cash = {currency: -sign * amount for currency, amount in claim.cash.items()}
        paid = sign * (trade.value + (trade.accrued_interest or 0)) + fee
        cash[trade.currency] = cash.get(trade.currency, 0) + paid
        for currency, amount in cash.items():
            if amount:
                ledger.post_cash(market, trader, currency, amount, "reversal", message)
        market.accounts[trader].fees -= market.convert(fee, trade.currency)
        for asset, units in claim.units.items():
            value = trade.value if asset == trade.asset else 0
            _return_units(market, trader, asset, -sign * units, -sign * value, message)
        market.accounts[trader].position(trade.asset).realised -= sign * claim.cash[trade.currency]


def _return_units(market: Market, trader: str, asset: str, units: int, value: int, message: str) -> None:
    """Leave the average price as it was before the trade, as far as the position still tells."""
    position = market.accounts[trader].position(asset)
    held, cost, realised = position.units, position.cost, position.realised
    if units:
        ledger.post_units(market, trader, asset, units, value, "reversal", message)
    if held * units > 0:  # The trade had closed a part of the position, and realised a result.
        restored = cost * units // held
        position.cost, position.realised = cost + restored, realised + restored - value
    elif held * position.units > 0 and (cost + value) * held > 0:  # It had added to the position.
        position.cost, position.realised = cost + value, realised
    elif not units:
        position.realised -= value
