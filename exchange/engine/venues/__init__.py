"""What is special to each venue, as mechanisms that a segment's parameters switch on."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from exchange.engine.listing import Listing


def assemble(listing: "Listing") -> None:
    """Give a listing the model and mechanisms that its rules call for, and hand them its waiting orders."""
    from .catalogue import MECHANISMS, model_for

    listing.set_mechanisms(model_for(listing), [kind(listing) for kind in MECHANISMS if kind.applies(listing)])
    for order in listing.orders():
        if keeper := listing.keepers.get(order.stage):
            keeper.adopt(order)
    market = listing.market
    market.throttles = any(other.rules.messages_per_second for other in market.listings.values())
