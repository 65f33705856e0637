"""Who makes a market, and how busy the bots are."""

from typing import Annotated

from msgspec import Meta, structs

from exchange.engine.commands import Command, handles
from exchange.engine.events import Event
from exchange.engine.market import Market
from exchange.engine.store import Record

from .listings import change_instrument

MAX_INTENSITY = 400


class AppointMaker(Command, frozen=True, tag="appoint_maker"):
    """Make a trader an instrument's designated market maker or Specialist. The last one's quote is deleted."""

    symbol: str
    participant: str


class SetBotIntensity(Command, frozen=True, tag="set_bot_intensity"):
    percent: Annotated[int, Meta(ge=0, le=MAX_INTENSITY)]
    """How often bots act, where 100 is what the case says."""


class BotIntensityChanged(Event, frozen=True, tag="bot_intensity"):
    percent: int


class BotIntensity(Record):
    kind = "bot_intensity"

    percent: int


def bot_intensity(market: Market) -> int:
    record = market.store.get(BotIntensity)
    return record.percent if record else 100


@handles(AppointMaker)
def appoint_maker(market: Market, command: AppointMaker) -> None:
    listing, trader = market.listing(command.symbol), market.account(command.participant).trader
    change_instrument(listing, structs.replace(listing.instrument, market_maker=trader))


@handles(SetBotIntensity)
def set_bot_intensity(market: Market, command: SetBotIntensity) -> None:
    market.store.put(BotIntensity(command.percent))
    market.events.append(BotIntensityChanged(market.now, command.percent))
