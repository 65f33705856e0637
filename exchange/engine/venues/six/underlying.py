"""The Underlying Condition: a convertible or warrant bond is interrupted while its underlying is."""

from exchange.engine.listing import Listing
from exchange.engine.mechanism import Interruption, Mechanism
from exchange.engine.reasons import Code

UNDERLYING = Code(
    "underlying_condition", "a convertible waits while its underlying is interrupted", six_bonds="Underlying Condition"
)


class UnderlyingCondition(Mechanism):
    @classmethod
    def applies(cls, listing: Listing) -> bool:
        return listing.instrument.convertible and listing.instrument.underlying is not None

    def prevents_trading(self) -> Interruption | None:
        underlying = self.market.listings.get(self.listing.instrument.underlying or "")
        if underlying is None or underlying.state.period != "open" or underlying.continuous:
            return None
        call = underlying.state.call
        if call and call.reason and call.reason.code == UNDERLYING.name:
            return None  # Two bonds that name each other must not wait for each other for ever.
        message = f"Its underlying, {underlying.symbol}, is interrupted. An auction follows when that trades again."
        return Interruption(self.listing.reason(UNDERLYING, message))
