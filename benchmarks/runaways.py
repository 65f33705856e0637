"""Students' programs gone wrong. Each runs against a loopback server until a deadline, and counts what it is told."""

import http.client
import json
import socket
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import count

from websockets.exceptions import WebSocketException
from websockets.sync.client import ClientConnection, connect

_HOST = "127.0.0.1"


@dataclass
class Runaway:
    port: int
    token: str
    deadline: float
    told: Counter[str] = field(default_factory=Counter)
    _numbers: "count[int]" = field(default_factory=count)

    @property
    def running(self) -> bool:
        return time.monotonic() < self.deadline

    def order(self) -> str:
        """Market orders that buy and sell in turn, so that the account never runs dry."""
        number = next(self._numbers)
        terms = {"symbol": "DEMO", "side": ("buy", "sell")[number % 2], "quantity": 1, "validity": "ioc"}
        return json.dumps({"op": "place", "id": f"r{number}", **terms})

    def with_sockets(self, use: Callable[[ClientConnection], object], max_queue: int | None = None) -> None:
        """Connect again the moment that a socket is closed."""
        headers = {"Authorization": f"Bearer {self.token}"}
        while self.running:
            with suppress(OSError, WebSocketException), socket.create_connection((_HOST, self.port), 5) as line:
                url = f"ws://{_HOST}:{self.port}/ws/v1"
                with connect(url, sock=line, additional_headers=headers, max_queue=max_queue, close_timeout=1) as ws:
                    with suppress(WebSocketException):
                        use(ws)
                    self._hear(ws)

    def _hear(self, ws: ClientConnection) -> None:
        with suppress(TimeoutError, WebSocketException):
            while True:
                for event in json.loads(ws.recv(0.05)):
                    if event["event"] in ("throttled", "rejected", "closing"):
                        self.told[f"{event['event']} {event['code']}"] += 1

    def send_frames(self, frame: Callable[[], str], pause: float, ws: ClientConnection) -> None:
        while self.running:
            ws.send(frame())
            time.sleep(pause)

    def send_requests(self, method: str, path: str, body: Callable[[], str | None], token: str = "") -> None:
        line = http.client.HTTPConnection(_HOST, self.port, timeout=30)
        while self.running:
            line.request(method, path, body(), {"Authorization": f"Bearer {token or self.token}"})
            response = line.getresponse()
            response.read()
            self.told[f"{response.status}{' held' if response.getheader('X-Throttled') else ''}"] += 1


def flood_socket(runaway: Runaway) -> None:
    runaway.with_sockets(partial(runaway.send_frames, runaway.order, 0))


def rubbish_on_socket(runaway: Runaway) -> None:
    runaway.with_sockets(partial(runaway.send_frames, lambda: "{'op': place" * 50, 0))


def never_read(runaway: Runaway) -> None:
    """It asks for snapshots, which fill its buffers soonest, and looks at what came only when its time is up."""
    runaway.with_sockets(partial(runaway.send_frames, lambda: '{"op": "snapshot"}', 0.1), max_queue=1)


def reconnect(runaway: Runaway) -> None:
    runaway.with_sockets(lambda ws: None)


def poll(runaway: Runaway) -> None:
    runaway.send_requests("GET", "/api/v1/books/DEMO", lambda: None)


def poll_history(runaway: Runaway) -> None:
    runaway.send_requests("GET", "/api/v1/trades/DEMO?limit=500", lambda: None)


def flood_rest(runaway: Runaway, threads: int = 100) -> None:
    with ThreadPoolExecutor(threads) as pool:
        sending = [pool.submit(runaway.send_requests, "POST", "/api/v1/orders", runaway.order) for _ in range(threads)]
    for thread in sending:
        thread.result()


def wrong_token(runaway: Runaway) -> None:
    runaway.send_requests("POST", "/api/v1/orders", lambda: "rubbish", token="pk_wrong")


RUNAWAYS: dict[str, Callable[[Runaway], None]] = {
    "socket-flood": flood_socket,
    "socket-rubbish": rubbish_on_socket,
    "never-reads": never_read,
    "reconnect-loop": reconnect,
    "polls-book": poll,
    "polls-history": poll_history,
    "rest-flood": flood_rest,
    "wrong-token": wrong_token,
}
