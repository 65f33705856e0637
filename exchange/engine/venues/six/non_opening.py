"""Non Opening: an auction does not end while a market order would stay unfilled."""

from exchange.engine.auction import Equilibrium
from exchange.engine.listing import Listing
from exchange.engine.mechanism import Call, Interruption, Mechanism
from exchange.engine.reasons import Code
from exchange.engine.venues.delayed_opening import DELAYED_OPENING, can_be_delayed
from exchange.engine.venues.price_bands import duration_text

NON_OPENING = Code("non_opening", "an auction waits until every market order can fill", six_bonds="Non Opening")


class NonOpening(Mechanism):
    @classmethod
    def applies(cls, listing: Listing) -> bool:
        return listing.rules.non_opening

    def extends(self, call: Call, equilibrium: Equilibrium | None) -> Interruption | None:
        listing = self.listing
        waiting = any(side.market_orders() for side in listing.book.sides.values())
        if not waiting or (equilibrium and not equilibrium.leaves_market_orders()):
            return None
        if can_be_delayed(call):
            seconds = self.rules.interruption_seconds
            message = f"Not all market orders could be filled, so the opening is delayed by {duration_text(seconds)}."
            return Interruption(listing.reason(DELAYED_OPENING, message), seconds)
        message = "Not all market orders could be filled. The auction follows as soon as they can."
        return Interruption(listing.reason(NON_OPENING, message))
