"""The Quote Driven Market: orders that could trade with each other first wait for a quote."""

from exchange.engine import calls
from exchange.engine.auction import Equilibrium
from exchange.engine.listing import Listing
from exchange.engine.mechanism import Band, Call, Interruption, Mechanism
from exchange.engine.reasons import Code
from exchange.engine.units import BUY, SELL, price_text
from exchange.engine.venues.delayed_opening import can_be_delayed
from exchange.engine.venues.price_bands import duration_text

NO_QUOTE = Code(
    "no_quote",
    "orders trade with each other at once only while the book has a quote",
    six_bonds="Non CHF, Stop Trading and Delayed Opening",
)


class QuoteDriven(Mechanism):
    @classmethod
    def applies(cls, listing: Listing) -> bool:
        return listing.rules.quote_driven

    def _has_quote(self) -> bool:
        listing = self.listing
        return any(listing.quote_side(trader, sign) for trader in listing.state.quotes for sign in (BUY, SELL))

    def _wait_for_quote(self, price: int) -> Interruption:
        seconds = self.rules.interruption_seconds
        message = (
            f"Orders could trade at {price_text(price)}, but the book has no quote. An auction follows when one "
            f"arrives, or after {duration_text(seconds)}."
        )
        return Interruption(self.listing.reason(NO_QUOTE, message), seconds)

    def band(self) -> Band | None:
        return None if self._has_quote() else Band(lambda price: False, self._wait_for_quote)

    def extends(self, call: Call, equilibrium: Equilibrium | None) -> Interruption | None:
        if equilibrium and can_be_delayed(call) and not self._has_quote():
            return self._wait_for_quote(equilibrium.price)
        return None

    def quoted(self, trader: str) -> None:
        call = self.listing.state.call
        if call and call.reason and call.reason.code == NO_QUOTE.name and self._has_quote():
            calls.drop_timer(self.listing)
