"""How many orders one trader may have in a book where they can stay crossed, and so cost time at every change."""

from collections.abc import Callable

from exchange.engine.listing import Listing
from exchange.engine.mechanism import Mechanism
from exchange.engine.orders import IMMEDIATE, Order
from exchange.engine.reasons import Code
from exchange.engine.units import grouped

BOOK_FULL = Code(
    "too_many_orders_in_book",
    "a trader has at most 100 open orders in a Tradegate instrument, and 20 conditional ones in a Swiss Block book",
)


def _is_conditional(order: Order) -> bool:
    return order.block is not None and order.block.kind == "conditional"


class OrderCounts(Mechanism):
    @classmethod
    def applies(cls, listing: Listing) -> bool:
        return listing.rules.max_open_orders is not None or listing.rules.swiss_block

    def check(self, order: Order) -> None:
        if self.rules.max_open_orders is not None:
            self._check(order, self.rules.max_open_orders, "open", lambda other: not other.quote)
        # An IOC or FOK order waits in the dark book only outside continuous trading.
        if order.block and not (order.validity in IMMEDIATE and self.listing.continuous):
            self._check(order, self.rules.block_max_orders, "conditional", _is_conditional)

    def _check(self, order: Order, most: int, kind: str, counts: Callable[[Order], bool]) -> None:
        own = self.market.orders[order.trader]
        unlimited = self.market.accounts[order.trader].limits.open_orders is None
        if unlimited or len(own) < most or order.id in own or not counts(order):
            return
        if sum(other.symbol == order.symbol and counts(other) for other in own.values()) >= most:
            message = f"You have {grouped(most)} {kind} orders in {order.symbol}, which is the most allowed."
            raise BOOK_FULL.refusal(f"{message} Cancel some first.")
