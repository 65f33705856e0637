"""A game's gross and net position limits. An order past them is refused, or a trade past them is fined."""

from collections import Counter
from collections.abc import Mapping

from .accounts import Account
from .listing import Listing
from .orders import Order
from .reasons import Code
from .units import grouped

POSITION_LIMIT = Code("position_limit", "positions stay within the game's limits even if all open orders fill")


def _measures(longest: Mapping[str, int], shortest: Mapping[str, int]) -> dict[str, int]:
    """The largest gross and net position, given how long and how short each asset can get."""
    return {
        "gross": sum(max(abs(longest[asset]), abs(shortest[asset])) for asset in {*longest, *shortest}),
        "net": max(sum(longest.values()), -sum(shortest.values())),
    }


def check(listing: Listing, account: Account, order: Order, replaces: Order | None) -> None:
    """Refuse an order that would take a position past a limit, or further past it."""
    market = listing.market
    held = {asset: position.units for asset, position in account.positions.items()}
    extremes = {1: Counter(held), -1: Counter(held)}
    orders = market.orders[account.trader]
    for other in orders.values():
        partner = order if other.id == order.partner else orders.get(other.partner or "")
        larger_leg = partner is None or (other.remaining, other.number) > (partner.remaining, partner.number)
        if larger_leg and other.stage != "next":
            extremes[other.sign][market.listings[other.symbol].asset] += other.sign * other.remaining
    before = _measures(extremes[1], extremes[-1])
    extremes[order.sign][listing.asset] += order.sign * (order.remaining - (replaces.remaining if replaces else 0))
    for name, units in _measures(extremes[1], extremes[-1]).items():
        limit = getattr(account.limits, name)
        if limit is not None and units > max(limit, before[name]):
            message = (
                f"If your open orders fill, your {name} position will be {grouped(units)}. "
                f"Your limit is {grouped(limit)}."
            )
            raise POSITION_LIMIT.refusal(message, "quantity")


def excess(account: Account) -> int:
    """How many units the positions held are beyond the limits."""
    held = {asset: position.units for asset, position in account.positions.items()}
    limits = {"gross": account.limits.gross, "net": account.limits.net}
    beyond = (units - limit for name, units in _measures(held, held).items() if (limit := limits[name]) is not None)
    return max(0, *beyond, 0)
