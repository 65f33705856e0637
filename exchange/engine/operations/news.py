"""News for everybody, for some traders or for a role."""

from exchange.engine.commands import Command, handles
from exchange.engine.events import Event
from exchange.engine.market import Market
from exchange.engine.reasons import Code

EMPTY_NEWS = Code("empty_news", "a news item has a headline")


class SendNews(Command, frozen=True, tag="send_news"):
    """With no participants and no roles, the news is public."""

    after_end = True

    headline: str
    body: str = ""
    symbol: str | None = None
    participants: tuple[str, ...] = ()
    roles: tuple[str, ...] = ()


class News(Event, frozen=True, tag="news"):
    audience = "public"

    headline: str
    body: str
    symbol: str | None


class PrivateNews(Event, frozen=True, tag="private_news"):
    audience = "owner"

    trader: str
    headline: str
    body: str
    symbol: str | None


@handles(SendNews)
def send_news(market: Market, command: SendNews) -> None:
    if not command.headline.strip():
        raise EMPTY_NEWS.refusal("The news needs a headline.", "headline")
    if command.symbol is not None:
        market.listing(command.symbol)
    item = command.headline, command.body, command.symbol
    if not command.participants and not command.roles:
        market.events.append(News(market.now, *item))
        return
    readers = {market.account(trader).trader for trader in command.participants}
    readers.update(trader for trader, account in market.accounts.items() if account.role in command.roles)
    market.events.extend(PrivateNews(market.now, trader, *item) for trader in sorted(readers))
