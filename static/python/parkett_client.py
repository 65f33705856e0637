"""Trade on Parkett from Python 3.9 or later. Put this file beside your program; nothing else is needed.

    from parkett_client import Client

    market = Client("http://192.168.1.5:8000", "pk_...")
    print(market.book("DEMO"))
    order = market.buy("DEMO", 10, "99.50")
    market.cancel(order.id)

A thread keeps books, orders and portfolio up to date, so looking at them costs nothing, and a notebook stays usable.
If the connection drops, it connects again and resends what is safe to resend: no order is placed twice.
"""

from __future__ import annotations

import base64
import contextlib
import http.client
import json
import os
import random
import socket
import ssl
import threading
import time
import uuid
import weakref
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from itertools import takewhile
from typing import Any, Literal, NamedTuple, TypeVar, Union
from urllib.parse import SplitResult, quote, urlencode, urlsplit

__all__ = ["Book", "Client", "Disconnected", "Fill", "Level", "Order", "ParkettError", "Refused"]
__version__ = "1.0"

Json = dict[str, Any]
Price = Union[Decimal, str, float]
Side = Literal["buy", "sell"]
T = TypeVar("T")

_KEPT = 10_000  # Ended orders, and events that `events()` has yet to hand out.
_SILENCE_SECONDS = 10  # The server sends a heartbeat every two.
_COMMAND_BYTES = 4096
_SNAPSHOT_HISTORY = 200
_FINAL_CLOSE_CODES = (4401, 4403, 4404)
_SAFE_TO_RESEND = ("place", "quote", "estimate", "amend", "cancel", "cancel_all")
_ANSWERS = ("accepted", "amended", "removed", "rejected", "done")


class ParkettError(Exception):
    """The base of this module's errors."""


class Refused(ParkettError):
    """The exchange said no, and nothing has changed. `code` says why in a word, and `rule` names the rule."""

    def __init__(self, answer: Json) -> None:
        super().__init__(f"{answer['message']} [{answer['code']}]")
        self.code: str = answer["code"]
        self.message: str = answer["message"]
        self.rule: str = answer.get("rule", "")


class Disconnected(ParkettError):
    """The exchange cannot be reached. If a command was on its way, look at your orders before you send it again."""


class Level(NamedTuple):
    price: Decimal
    quantity: int


@dataclass(frozen=True)
class Book:
    """One look at a book, best prices first. `details` has everything that the server sent."""

    symbol: str
    phase: str
    bids: list[Level]
    asks: list[Level]
    reference_price: Decimal
    details: Json = field(repr=False)

    @property
    def mid(self) -> Decimal:
        """Halfway between the best prices or, while a side is empty, the reference price."""
        return (self.bids[0].price + self.asks[0].price) / 2 if self.bids and self.asks else self.reference_price

    @property
    def volume(self) -> int:
        """Traded today."""
        return int(self.details["statistics"]["volume"])


@dataclass(frozen=True)
class Order:
    """An order as it stood when you asked. `status` is open, filled, cancelled or expired."""

    id: str
    symbol: str
    side: Side
    price: Decimal | None
    quantity: int
    filled: int
    status: str
    average_price: Decimal | None
    details: Json = field(repr=False)


@dataclass(frozen=True)
class Fill:
    """Your side of a trade. `id` is your order's."""

    trade: int
    id: str
    symbol: str
    side: Side
    price: Decimal
    quantity: int
    details: Json = field(repr=False)


def _book(view: Json) -> Book:
    bids, asks = ([Level(Decimal(x["price"]), x["quantity"] or 0) for x in view[side]] for side in ("bids", "asks"))
    return Book(view["symbol"], view["phase"], bids, asks, Decimal(view["reference_price"]), view)


def _order(view: Json) -> Order:
    price, average = (view[name] and Decimal(view[name]) for name in ("price", "average_price"))
    terms = view["symbol"], view["side"], price, view["quantity"]
    return Order(view["id"], *terms, view["filled"], view["status"], average, view)


def _fill(view: Json) -> Fill:
    return Fill(view["trade"], view["id"], view["symbol"], view["side"], Decimal(view["price"]), view["quantity"], view)


def _plain(value: Any) -> Any:
    """A value that JSON can hold. 99.1 + 0.2 is meant as 99.3, and NumPy's numbers as Python's."""
    if isinstance(value, (Decimal, datetime)):
        return f"{value:f}" if isinstance(value, Decimal) else value.isoformat()
    value = value.item() if hasattr(value, "item") else value
    return f"{value:.8f}" if isinstance(value, float) else value


class Client:
    """One trader in one game.

    With `cancel_on_disconnect`, the exchange cancels your orders when this program ends or loses its connection.
    A call waits `timeout` seconds for a lost connection to come back, and then raises `Disconnected`.
    """

    def __init__(self, url: str, token: str, *, cancel_on_disconnect: bool = False, timeout: float = 30) -> None:
        url = url.strip()
        address = urlsplit(url if "://" in url else f"http://{url}")
        self._feed = feed = _Feed(address, token.strip(), cancel_on_disconnect, timeout)
        # A notebook cell that is run again drops its last client, and with it that connection.
        self._finish = weakref.finalize(self, feed.stop)
        feed.start()
        try:
            feed.look(lambda: None)
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Client:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        self._finish()

    # Looking

    @property
    def symbols(self) -> list[str]:
        return self._feed.look(lambda: list(self._feed.instruments))

    def instrument(self, symbol: str) -> Json:
        """Its terms: `lot`, `price_steps`, `currency` and more."""
        known = self._feed.look(lambda: self._feed.instruments.get(symbol))
        return known or self.get(f"instruments/{quote(symbol)}")

    def book(self, symbol: str, *, fresh: bool = False) -> Book:
        """The live book comes four times a second, and may not show your last order yet. `fresh` asks the server."""
        live = None if fresh else self._feed.look(lambda: self._feed.books.get(symbol))
        return _book(live or self.get(f"books/{quote(symbol)}"))

    def round_price(self, symbol: str, price: Price, side: Side) -> Decimal:
        """The nearest price step that is no worse for you: down for a buy, up for a sell."""
        exact, rows = Decimal(_plain(price)), self.instrument(symbol)["price_steps"]
        step = Decimal(next((row for row in reversed(rows) if Decimal(row["from"]) <= exact), rows[0])["step"])
        return (exact / step).to_integral_value(ROUND_FLOOR if side == "buy" else ROUND_CEILING) * step

    @property
    def game(self) -> Json:
        """`status` (created, running, paused, ended), `speed`, `ends_at` and more."""
        return self._feed.look(lambda: self._feed.game)

    @property
    def time(self) -> datetime:
        """The game's clock."""
        game, heard = self._feed.look(lambda: (self._feed.game, self._feed.game_heard))
        passed = (time.monotonic() - heard) * game["speed"] if game["status"] == "running" else 0
        return datetime.fromisoformat(game["time"]) + timedelta(seconds=passed)

    @property
    def portfolio(self) -> Json:
        return self._feed.look(lambda: self._feed.portfolio)

    @property
    def cash(self) -> dict[str, Decimal]:
        return {currency: Decimal(amount) for currency, amount in self.portfolio["cash"].items()}

    def position(self, symbol: str) -> int:
        """Units held; negative if you are short."""
        return int(self.portfolio["holdings"].get(self.instrument(symbol)["asset"], 0))

    @property
    def orders(self) -> list[Order]:
        """Your open orders, oldest first."""
        return [_order(view) for view in self._feed.look(lambda: list(self._feed.open_orders.values()))]

    def order(self, id: str) -> Order:
        """One of your orders, open or ended."""
        known = self._feed.look(lambda: self._feed.order(id))
        return _order(known or self.get(f"orders/{quote(id)}"))

    @property
    def fills(self) -> list[Fill]:
        """Oldest first: the last 200 before you connected, and all since. Reversed trades are left out."""
        return [_fill(view) for view in self._feed.look(self._feed.standing_fills)]

    @property
    def news(self) -> list[Json]:
        """The latest news, public and private, oldest first. Each has `headline`, `body` and `symbol`."""
        return self._feed.look(lambda: list(self._feed.news))

    @property
    def tenders(self) -> list[Json]:
        """The blocks that wait for your answer. Each has `tender`, `symbol`, `side`, `quantity` and `price`."""
        return self._feed.look(lambda: list(self._feed.tenders.values()))

    def get(self, path: str, **query: object) -> Json:
        """Any REST route: `get("trades/DEMO", limit=500)`, or `get(page["next"])`."""
        return self._feed.get(path, query)

    # Waiting

    def every(self, seconds: float, duration: float | None = None) -> Iterator[float]:
        """Loop while the game runs, for at most `duration` real seconds. Gives the seconds since the loop began."""
        began = time.monotonic()
        while (status := self.game["status"]) != "ended":
            passed = time.monotonic() - began
            if duration is not None and passed >= duration:
                return
            if status == "running":
                yield passed
            time.sleep(max(0.0, began + passed + seconds - time.monotonic()))

    def events(self, duration: float | None = None) -> Iterator[Json]:
        """The socket's events from this call on, until the game ends or `duration` real seconds have passed."""
        inbox, feed = _Inbox(maxlen=_KEPT), self._feed
        deadline = float("inf") if duration is None else time.monotonic() + duration
        with feed.changed:
            feed.inboxes.append(weakref.ref(inbox))

        def read() -> Iterator[Json]:
            while time.monotonic() < deadline and (inbox or self.game["status"] != "ended"):
                if feed.wait(lambda: bool(inbox), min(0.25, deadline - time.monotonic())):
                    yield inbox.popleft()

        return read()

    # Trading. Each call returns once the exchange has stored the outcome, or raises `Refused`.

    def buy(self, symbol: str, quantity: int, price: Price | None = None, **terms: object) -> Order:
        """With no price, at the market. Further terms: `validity="ioc"`, `peak=100`, `stop_price="98"`, ..."""
        return self.place(symbol, "buy", quantity, price, **terms)

    def sell(self, symbol: str, quantity: int, price: Price | None = None, **terms: object) -> Order:
        return self.place(symbol, "sell", quantity, price, **terms)

    def place(self, symbol: str, side: Side, quantity: int, price: Price | None = None, **terms: object) -> Order:
        id = str(terms.pop("id", None) or uuid.uuid4().hex[:16])
        self.send("place", id=id, symbol=symbol, side=side, quantity=quantity, price=price, **terms)
        return self.order(id)

    def amend(self, id: str, *, price: Price | None = None, quantity: int | None = None, **terms: object) -> Order:
        """`quantity` is the new total, fills included."""
        self.send("amend", id=id, price=price, quantity=quantity, **terms)
        return self.order(id)

    def cancel(self, id: str) -> Order:
        """It is no error if the order has just ended: look at the `status` and `filled` that come back."""
        try:
            self.send("cancel", id=id)
        except Refused as refusal:
            if refusal.code != "unknown_order":
                raise
        return self.order(id)

    def cancel_all(self, symbol: str | None = None, side: Side | None = None) -> None:
        self.send("cancel_all", symbol=symbol, side=side)

    def quote(self, symbol: str, bid: Price, bid_quantity: int, ask: Price, ask_quantity: int) -> None:
        """Replace your two-sided quote, where your role may enter one."""
        sizes = {"bid_quantity": bid_quantity, "ask_quantity": ask_quantity}
        self.send("quote", id=uuid.uuid4().hex[:16], symbol=symbol, bid=bid, ask=ask, **sizes)

    def accept_tender(self, tender: int, price: Price | None = None) -> bool:
        """Whether you got the block. A competitive tender needs your price."""
        events = self.send("accept_tender", tender=tender, price=price)
        return any(event.get("tender") == tender and event.get("outcome") == "accepted" for event in events)

    def decline_tender(self, tender: int) -> None:
        self.send("decline_tender", tender=tender)

    def send(self, op: str, **fields: object) -> list[Json]:
        """Any command of the socket. Returns the events that came with its answer."""
        return self._feed.send({"op": op, **{name: _plain(v) for name, v in fields.items() if v is not None}})


class _Inbox(deque[Json]):
    """The events that one `events()` loop has yet to read."""


@dataclass
class _Request:
    command: Json
    sent_on: _Socket | None = None
    queued: bool = False
    answer: Json | None = None
    frame: list[Json] = field(default_factory=list)

    def hear(self, event: Json, frame: list[Json]) -> None:
        """An answer carries our `ref`, unless the venue has queued the command. Then it comes later, with its id."""
        same_id = "id" in self.command and event.get("id") == self.command["id"]
        if self.queued:
            answers = same_id and "ref" not in event and event["event"] in _ANSWERS
        else:
            answers = event.get("ref") == self.command["ref"]
            self.queued = same_id and event["event"] == "queued" and not event.get("repeated")
        if answers:
            self.answer, self.frame = event, frame


class _Feed(threading.Thread):
    """Reads the socket, and keeps the picture of the game that `Client` looks at. `changed` guards all of it."""

    def __init__(self, address: SplitResult, token: str, cancel_on_disconnect: bool, timeout: float) -> None:
        super().__init__(name="parkett", daemon=True)
        if not (token.isascii() and token.isprintable()):
            raise ParkettError("The token has a stray character. Copy it again.")
        self.address, self.token, self.timeout = address, token, timeout
        self.path = f"/ws/v1?cancel_on_disconnect={cancel_on_disconnect}".lower()
        self.changed = threading.Condition()
        self.socket: _Socket | None = None
        self.live = False
        self.failure: ParkettError | None = None
        self.trouble = "it does not answer"
        self.numbers: dict[str, int] = {}
        self.requests: dict[str, _Request] = {}
        self.inboxes: list[weakref.ref[_Inbox]] = []

        self.game: Json = {}
        self.game_heard = 0.0
        self.portfolio: Json = {}
        self.instruments: dict[str, Json] = {}
        self.books: dict[str, Json] = {}
        self.open_orders: dict[int, Json] = {}
        self.ended_orders: dict[str, Json] = {}
        self.fills: dict[tuple[int, str], Json] = {}
        self.reversed: set[int] = set()
        self.news: deque[Json] = deque(maxlen=_KEPT)
        self.tenders: dict[int, Json] = {}

    # Called from the program's own threads

    def wait(self, condition: Callable[[], bool], seconds: float) -> bool:
        deadline = time.monotonic() + seconds
        with self.changed:
            while not condition():
                if self.failure:
                    raise self.failure
                if time.monotonic() >= deadline:
                    return False
                # In slices, or Ctrl+C would not get through on Windows.
                self.changed.wait(min(0.25, deadline - time.monotonic()))
            return True

    def look(self, at: Callable[[], T]) -> T:
        """Never at a stale picture: this waits for a lost connection to come back."""
        with self.changed:
            if not self.wait(lambda: self.live, self.timeout):
                raise Disconnected(f"No connection to {self.address.netloc}: {self.trouble}.")
            return at()

    def order(self, id: str) -> Json | None:
        newest_first = reversed(self.open_orders.values())
        return next((view for view in newest_first if view["id"] == id), None) or self.ended_orders.get(id)

    def standing_fills(self) -> list[Json]:
        return [fill for key, fill in self.fills.items() if key[0] not in self.reversed]

    def send(self, command: Json) -> list[Json]:
        ref, deadline = uuid.uuid4().hex[:12], time.monotonic() + self.timeout
        request, safe = _Request({**command, "ref": ref}), command["op"] in _SAFE_TO_RESEND
        text = json.dumps(request.command)
        if len(text) > _COMMAND_BYTES:  # The server would not read as far as the `ref`.
            raise Refused({"code": "frame_too_large", "message": f"A command has at most {_COMMAND_BYTES} bytes."})

        def has_news() -> bool:
            return request.answer is not None or (self.live and request.sent_on is not self.socket)

        self.requests[ref] = request
        try:
            while self.wait(has_news, deadline - time.monotonic()) and time.monotonic() < deadline:
                with self.changed:
                    answer, request.answer = request.answer, None
                if answer is None:
                    if request.sent_on and not safe:
                        break
                    request.sent_on, request.queued = self.socket, False
                    if request.sent_on:
                        request.sent_on.send(text)
                elif answer["event"] == "unknown" and not safe:
                    break
                elif answer["event"] == "unknown" or answer.get("code") in ("too_many_messages", "busy"):
                    time.sleep(answer.get("wait", 0.5))
                    request.sent_on = None
                elif answer["event"] == "rejected":
                    raise Refused(answer)
                else:
                    return request.frame
        finally:
            del self.requests[ref]
        raise Disconnected(f"No answer to {text}. It may or may not have been carried out.")

    def get(self, path: str, query: dict[str, object]) -> Json:
        kind = http.client.HTTPSConnection if self.address.scheme == "https" else http.client.HTTPConnection
        target = f"/api/v1/{path.removeprefix('/api/v1').lstrip('/')}{'?' if query else ''}{urlencode(query)}"
        deadline = time.monotonic() + self.timeout
        while True:
            try:
                with contextlib.closing(kind(self.address.netloc, timeout=self.timeout)) as connection:
                    connection.request("GET", target, headers={"Authorization": f"Bearer {self.token}"})
                    response = connection.getresponse()
                    body: Json = json.load(response)
                if response.status < 400:
                    return body
                if "wait" not in body:
                    raise Refused(body)
            except (OSError, ValueError, http.client.HTTPException) as error:
                body = {"message": str(error), "wait": 0.5}
            if time.monotonic() + body["wait"] > deadline:
                raise Disconnected(f"No answer from {self.address.netloc}: {body['message']}")
            time.sleep(body["wait"])

    def stop(self, failure: ParkettError | None = None) -> None:
        with self.changed:
            self.failure = self.failure or failure or Disconnected("This client has been closed.")
            self.live = False
            self.changed.notify_all()
        if self.socket:
            self.socket.hang_up()

    # The feed's own thread

    def run(self) -> None:
        attempts = 0
        while not self.failure:
            try:
                with contextlib.closing(_Socket(self.address, self.path, self.token)) as self.socket:
                    while not self.failure:
                        self._hear(json.loads(self.socket.receive()))
                        attempts = 0 if self.live else attempts
            except (OSError, ValueError, _Closed) as error:
                self.live, self.trouble, attempts = False, str(error), attempts + 1
                if isinstance(error, _Closed) and error.code in _FINAL_CLOSE_CODES:
                    self.stop(Refused(error.reason))
                elif not self.game and not isinstance(error, _Closed):
                    self.stop(Disconnected(f"No Parkett answers at {self.address.netloc}: {error}"))
                else:
                    # At random, so that a whole class does not knock at once.
                    time.sleep(min(0.1 * 2 ** min(attempts, 6), 4) * random.uniform(0.5, 1))
            except Exception as error:
                self.stop(error if isinstance(error, ParkettError) else ParkettError(f"The client failed: {error!r}"))

    def _hear(self, frame: list[Json]) -> None:
        first, last = frame[0], frame[-1]
        if first["event"] == "closing":
            raise _Closed(self.socket.close_code() if self.socket else 0, first)
        if first["event"] == "snapshot":
            self._complete(first)
        elif last["event"] == "sequence":
            self.numbers[last["stream"]] += 1
            if frame.pop()["number"] != self.numbers[last["stream"]]:
                raise ConnectionError("a frame was lost")
        elif first["event"] == "heartbeat" and any(first[name] != n for name, n in self.numbers.items()):
            raise ConnectionError("a frame was lost")
        with self.changed:
            for event in frame:
                self._apply(event)
                for request in list(self.requests.values()):
                    request.hear(event, frame)
            self.inboxes = [ref for ref in self.inboxes if ref() is not None]
            for inbox in (ref() for ref in self.inboxes):
                if inbox is not None:
                    inbox.extend(event for event in frame if event["event"] != "heartbeat")
            self.changed.notify_all()

    def _complete(self, snapshot: Json) -> None:
        """A snapshot has only the latest fills and notices. Fetch the fills and tenders that it may lack."""
        if self.game and len(snapshot["fills"]) >= _SNAPSHOT_HISTORY and self._is_new(snapshot["fills"][0]):
            snapshot["fills"] = self._missed_fills() + snapshot["fills"]
        if len(snapshot["notices"]) >= _SNAPSHOT_HISTORY:
            snapshot["notices"] += self.get("tenders", {})["tenders"]

    def _is_new(self, fill: Json) -> bool:
        return (fill["trade"], fill["side"]) not in self.fills

    def _missed_fills(self) -> list[Json]:
        """Those after the last one that has been heard of, oldest first."""
        missed: list[Json] = []
        page = self.get("fills", {"limit": 500})
        while True:
            unheard = list(takewhile(self._is_new, page["fills"][::-1]))
            missed += unheard
            if len(unheard) < len(page["fills"]) or not page["next"]:
                return missed[::-1]
            page = self.get(page["next"], {})

    def _start_over(self, snapshot: Json) -> None:
        self.numbers = {"public": snapshot["public"], "private": snapshot["private"]}
        self.game, self.game_heard, self.portfolio = snapshot["game"], time.monotonic(), snapshot["portfolio"]
        self.instruments = {view["symbol"]: view for view in snapshot["instruments"]}
        self.open_orders = {view["number"]: view for view in snapshot["orders"]}
        self.news.clear()
        self.tenders.clear()
        for event in (*snapshot["fills"], *snapshot["notices"]):
            self._apply(event)
        self.live = not self.failure

    def _apply(self, event: Json) -> None:
        kind = event["event"]
        if kind == "snapshot":
            self._start_over(event)
        elif kind in ("book", "instrument"):
            (self.books if kind == "book" else self.instruments)[event["symbol"]] = event
        elif kind in ("game", "heartbeat"):
            self.game, self.game_heard = self.game | event.get("game", event), time.monotonic()
        elif kind == "portfolio":
            self.portfolio = event
        elif kind == "order" and event["status"] == "open":
            self.open_orders[event["number"]] = event
        elif kind == "order":
            self.open_orders.pop(event["number"], None)
            self.ended_orders[event["id"]] = event
            if len(self.ended_orders) > _KEPT:
                del self.ended_orders[next(iter(self.ended_orders))]
        elif kind == "trade" and "side" in event:
            self.fills[event["trade"], event["side"]] = event
        elif kind in ("news", "private_news"):
            self.news.append(event)
        elif kind == "tender":
            self.tenders[event["tender"]] = event
        elif kind == "tender_closed":
            self.tenders.pop(event["tender"], None)
        if kind == "trade_cancelled" or (event.get("cancelled") is True and "trade" in event):
            self.reversed.add(event["trade"])


class _Closed(Exception):
    """The server has closed the socket, and said why."""

    def __init__(self, code: int, reason: Json) -> None:
        super().__init__(reason["message"])
        self.code, self.reason = code, reason


class _Socket:
    """As much of a WebSocket client (RFC 6455) as the feed needs, so that there is nothing to install."""

    TEXT, CLOSE, PING, PONG = 1, 8, 9, 10

    def __init__(self, address: SplitResult, path: str, token: str) -> None:
        secure, host = address.scheme == "https", address.hostname or ""
        line = socket.create_connection((host, address.port or (443 if secure else 80)), _SILENCE_SECONDS)
        line.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._line = ssl.create_default_context().wrap_socket(line, server_hostname=host) if secure else line
        self._reader, self._writing = self._line.makefile("rb"), threading.Lock()
        key = base64.b64encode(os.urandom(16)).decode()
        self._line.sendall(
            f"GET {path} HTTP/1.1\r\nHost: {address.netloc}\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
            f"Sec-WebSocket-Key: {key}\r\nSec-WebSocket-Version: 13\r\nAuthorization: Bearer {token}\r\n\r\n".encode()
        )
        status = self._reader.readline(1000).decode("latin-1").strip()
        if status.split()[1:2] != ["101"]:
            self.close()
            raise ConnectionError(f"the answer was {status!r}")
        http.client.parse_headers(self._reader)

    def _read(self, size: int) -> bytes:
        data = self._reader.read(size)
        if len(data) < size:
            raise ConnectionError("the connection was lost")
        return data

    def _read_frame(self) -> tuple[bool, int, bytes]:
        head, size = self._read(2)
        if size >= 126:
            size = int.from_bytes(self._read(2 if size == 126 else 8), "big")
        return bool(head & 0x80), head & 0x0F, self._read(size)

    def receive(self) -> bytes:
        message = b""
        while True:
            final, kind, payload = self._read_frame()
            if kind == self.CLOSE:
                raise ConnectionError("the server closed the connection")
            if kind == self.PING:
                self._write(self.PONG, payload)
            elif kind != self.PONG:
                message += payload
                if final:
                    return message

    def close_code(self) -> int:
        """Read on to the frame that closes the socket."""
        while (frame := self._read_frame())[1] != self.CLOSE:
            pass
        return int.from_bytes(frame[2][:2], "big")

    def send(self, text: str) -> None:
        self._write(self.TEXT, text.encode())

    def _write(self, kind: int, payload: bytes) -> None:
        size, mask = len(payload), os.urandom(4)
        head = bytes([0x80 | kind, 0x80 | min(size, 126)]) + (size.to_bytes(2, "big") if size >= 126 else b"")
        try:
            with self._writing:
                self._line.sendall(head + mask + bytes(byte ^ mask[i % 4] for i, byte in enumerate(payload)))
        except OSError:
            self.hang_up()  # The feed's thread then notices, and connects again.

    def hang_up(self) -> None:
        """Any thread may call this."""
        with contextlib.suppress(OSError):
            self._line.shutdown(socket.SHUT_RDWR)

    def close(self) -> None:
        self._reader.close()
        self._line.close()
