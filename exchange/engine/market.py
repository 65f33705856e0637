"""One game's market: a deterministic state machine. A command and its time go in, and events come out."""

from collections import deque
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from random import Random
from typing import Literal, NamedTuple, Self

from . import calls, throughput, venues
from .accounts import Account
from .calendar import Calendar
from .commands import HANDLERS, Command
from .events import OBSERVERS, Event, Rejected
from .listing import Listed, Listing, ListingState
from .orders import Order
from .reading import hint, shown
from .reasons import Code, Refusal
from .settings import Settings
from .store import R, Record, Store
from .timers import Clock, Timers

GameStatus = Literal["created", "running", "paused", "ended"]

UNKNOWN_SYMBOL = Code("unknown_symbol", "only the game's own instruments can be traded")
UNKNOWN_TRADER = Code("unknown_trader", "only the game's own traders take part")
NOT_PERMITTED = Code("not_permitted", "traders send orders, and market control runs the market")
NOT_RUNNING = Code("game_not_running", "a game takes orders only while it runs")
_NOT_RUNNING = {
    "created": "The game has not started yet.",
    "paused": "The game is paused. You can cancel orders, but not enter or change them.",
    "ended": "The game has ended.",
}


class Setup(Record):
    kind = "settings"

    settings: Settings


class Progress(Record, gc=False):
    kind = "progress"

    now: int
    played: int = 0
    status: GameStatus = "created"
    time_stamps: int = 0
    trades: int = 0
    days_traded: int = 0
    trading_today: bool = False


class Changes(NamedTuple):
    """What has to be stored. `records` has the accounts too; None stands for a deleted record."""

    orders: list[Order]
    accounts: list[Account]
    records: dict[str, bytes | None]
    symbols: set[str]
    """Books that may look different. Hidden orders count, so publish a view only if it has really changed."""


class Market:
    def __init__(self, settings: Settings) -> None:
        store = Store({})
        for record in (Setup(settings), Progress(settings.starts_at), Calendar()):
            store.put(record)
        store.put(Clock(settings.starts_at, 0, settings.speed))
        self._load(store, ())

    @classmethod
    def restore(cls, records: Mapping[str, bytes | str], open_orders: Iterable[Order]) -> Self:
        """Go on from stored state. Nothing is worked out again."""
        market = cls.__new__(cls)
        market._load(Store(records), open_orders)
        return market

    def _load(self, store: Store, open_orders: Iterable[Order]) -> None:
        def only(kind: type[R]) -> R:
            return store.table(kind)[""]

        self.store = store
        self.settings = only(Setup).settings
        self.progress = only(Progress)
        self.clock = only(Clock)
        self.calendar = only(Calendar)
        self.timers = Timers(store, self.clock)
        self.now = self.progress.now
        self.played = self.progress.played
        self.accounts = store.table(Account)
        self.orders: dict[str, dict[str, Order]] = {trader: {} for trader in self.accounts}
        """Open orders by trader and id. An order that has ended is forgotten."""
        self.backlogs = store.table(throughput.Backlog)
        self.events: list[Event] = []
        self.stirred: dict[str, Listing] = {}
        """Listings whose mechanisms have yet to react to a change."""
        self.agenda: deque[Callable[[], None]] = deque()
        """Consequences, such as triggered stops, that take their turn once the books have come to rest."""
        self.changed_orders: dict[Order, None] = {}
        self.changed_traders: set[str] = set()
        self.changed_listings: set[str] = set()
        self._changed_symbols: set[str] = set()
        self._rates = {currency: Fraction(rate) for currency, rate in self.settings.exchange_rates.items()}
        self.listings: dict[str, Listing] = {}
        self.throttles = False
        """Whether any instrument has a throughput limit."""

        for listed in sorted(store.all(Listed), key=lambda listed: listed.index):
            symbol = listed.instrument.symbol
            self.listings[symbol] = Listing(self, listed.instrument, store.table(ListingState)[symbol])
        for order in sorted(open_orders, key=lambda order: order.priority):
            self.orders[order.trader][order.id] = order
            if order.stage == "book":
                self.listings[order.symbol].book.sides[order.sign].add(order)
        for listing in self.listings.values():
            venues.assemble(listing)

    @property
    def status(self) -> GameStatus:
        return self.progress.status

    def apply(self, command: Command, played: int) -> list[Event]:
        """Fire the timers that are due when `played` real milliseconds have been played, then run the command."""
        events = self.events = []
        if played > self.played and self.progress.status == "running":
            if played >= self.timers.wake:
                self._fire_timers(played)
            if self.progress.status == "running":
                clock = self.clock
                self.played = played
                self.now = clock.anchor + (played - clock.anchor_played) * clock.speed
        self.run(command, limited=True)
        if self.played >= self.timers.wake:
            self._fire_timers(self.played)
        return events

    def _fire_timers(self, played: int) -> None:
        while due := self.timers.pop_due(played):
            moment, due_played, command = due
            self.now = max(self.now, moment)
            self.played = max(self.played, due_played)
            self.run(command)
        if self.status != "ended":
            self.now = max(self.now, self.clock.time_at(self.played))

    def run(self, command: Command, *, limited: bool = False) -> None:
        """Run one command now, with all that follows from it."""
        observed = len(self.events)
        try:
            if self.progress.status != "running" or command.trader not in self.accounts or command.sender != "trader":
                self._check_sender(command)
            if not (limited and self.throttles and throughput.holds_back(self, command)):
                HANDLERS[type(command)](self, command)
        except Refusal as refusal:
            self.events.append(rejection(self.now, command, refusal))
        self._settle(observed)

    def _check_sender(self, command: Command) -> None:
        if self.status == "ended" and not command.after_end:
            raise NOT_RUNNING.refusal(_NOT_RUNNING["ended"])
        if command.trader is None:
            if command.sender == "trader":
                raise NOT_PERMITTED.refusal(f"Only a trader can send {command.op}.")
            return
        self.account(command.trader)
        if command.sender not in ("trader", "anyone"):
            raise NOT_PERMITTED.refusal(f"Only market control can send {command.op}.")
        if self.status in ("created", "paused") and not command.while_paused:
            raise NOT_RUNNING.refusal(_NOT_RUNNING[self.status])

    def _settle(self, observed: int) -> None:
        stirred, agenda, events = self.stirred, self.agenda, self.events
        while True:
            if stirred:
                symbol, listing = stirred.popitem()
                self._changed_symbols.add(symbol)
                if listing.conditions or not listing.continuous:
                    calls.review(listing)
                for settle in listing.on_settle:
                    settle()
            elif agenda:
                agenda.popleft()()
            elif observed < len(events):
                fresh, observed = events[observed:], len(events)
                for event in fresh:
                    if type(event) in OBSERVERS:
                        for observer in OBSERVERS[type(event)]:
                            observer(self, event)
            else:
                return

    def take_changes(self) -> Changes:
        """Everything that has changed since the last call. The orders and accounts are live: encode them at once."""
        orders, self.changed_orders = list(self.changed_orders), {}
        traders, self.changed_traders = self.changed_traders | {order.trader for order in orders}, set()
        symbols, self._changed_symbols = self._changed_symbols, set()
        accounts = [self.accounts[trader] for trader in sorted(traders)]
        for account in accounts:
            self.store.put(account, account.trader)
        while self.changed_listings:
            symbol = self.changed_listings.pop()
            self.store.put(self.listings[symbol].state, symbol)
        self.progress.now, self.progress.played = self.now, self.played
        self.store.put(self.progress)
        return Changes(orders, accounts, self.store.take_changes(), symbols)

    def listing(self, symbol: str) -> Listing:
        if (listing := self.listings.get(symbol)) is None:
            advice = hint(symbol.upper(), self.listings) if self.listings else "It has no instruments yet."
            raise UNKNOWN_SYMBOL.refusal(f"{shown(symbol)} is not traded in this game. {advice}", "symbol")
        return listing

    def account(self, trader: str | None) -> Account:
        if trader is None or (account := self.accounts.get(trader)) is None:
            raise UNKNOWN_TRADER.refusal(f"This game has no trader {shown(trader)}.")
        return account

    def open_orders(self, trader: str) -> list[Order]:
        """Oldest first."""
        return sorted(self.orders[trader].values(), key=lambda order: order.number)

    def rate(self, currency: str) -> Fraction:
        """CHF per unit of a currency."""
        return self._rates.get(currency) or Fraction(1)

    def convert(self, amount: int, currency: str) -> int:
        """An amount in the game's currency, for valuation."""
        if currency == self.settings.currency:
            return amount
        return round(amount * self.rate(currency) / self.rate(self.settings.currency))

    def random(self, *purpose: object) -> Random:
        """Random numbers that depend on the seed and the purpose alone, so that there is no generator to store."""
        return Random(":".join(map(str, (self.settings.seed, *purpose))))


def rejection(time: int, command: Command, refusal: Refusal) -> Rejected:
    reason = refusal.reason
    command_id = getattr(command, "id", None)
    return Rejected(
        time, command.trader, command_id, command.op, reason.code, reason.message, reason.rule, refusal.field
    )
