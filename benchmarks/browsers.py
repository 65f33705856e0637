"""Simulated browsers. Beside the socket, they make the requests that Parkett's own pages make."""

import asyncio
import re
import time
from collections.abc import Sequence
from contextlib import closing
from decimal import Decimal
from typing import Any

import httpx

from parkett.rehearsal.trader import Trader

PATIENCE_SECONDS = 120
SNAPSHOT_TRADES = 200
CALM_SECONDS = 2, 12
"""After a reconnection the screen waits for a random time in this range before it fetches what is not urgent."""


class Browser(httpx.AsyncClient):
    def __init__(self, url: str) -> None:
        super().__init__(base_url=url, follow_redirects=True, timeout=PATIENCE_SECONDS, trust_env=False, verify=False)
        self._cached: set[str] = set()

    async def fetch(self, address: str) -> httpx.Response:
        return (await self.get(address)).raise_for_status()

    async def open(self, address: str) -> httpx.Response:
        """A page, once it has stopped reloading itself."""
        while wait := (page := await self.fetch(address)).headers.get("Refresh"):
            await asyncio.sleep(int(wait))
        return await self._with_files(page)

    async def fill_in(self, address: str, **fields: str) -> httpx.Response:
        await self.open(address)
        page = await self.post(address, data={**fields, "csrfmiddlewaretoken": self.cookies["csrftoken"]})
        assert page.history, f"The form was not accepted:\n{page.text}"
        return await self._with_files(page.raise_for_status())

    async def _with_files(self, page: httpx.Response) -> httpx.Response:
        files = set(re.findall(r'"(/static/[^"]+)"', page.text)) - self._cached
        self._cached |= files
        await asyncio.gather(*map(self.fetch, files))
        return page

    async def poll(self, address: str, waits: list[float]) -> None:
        """Ask again a second after each answer, as the console, the projector and the desk do."""
        while True:
            asked = time.perf_counter()
            await self.fetch(address)
            waits.append(time.perf_counter() - asked)
            await asyncio.sleep(1)


class Student(Trader):
    """A trading screen in a game of one instrument and one day, with no fees, tenders or word from market control."""

    def __init__(self, url: str, game: int, number: int) -> None:
        super().__init__(f"{url.replace('http', 'ws', 1)}/ws/v1?game={game}", "", number)
        self.browser = Browser(url)
        self.loading: asyncio.Future[Any] | None = None
        """What the screen is fetching for its latest snapshot."""
        self._game, self._number = game, number
        self._open: set[int] | None = None
        """The numbers of its open orders. None before the first snapshot."""

    async def join(self, code: str) -> None:
        await self.browser.fill_in(f"/join/{code}", name=f"Student {self._number}", pin="4711")
        cookies = "; ".join(f"{name}={value}" for name, value in self.browser.cookies.items())
        self.headers = {"Cookie": cookies, "Origin": str(self.browser.base_url).rstrip("/")}

    def on_frame(self, events: Any) -> None:
        if events[0]["event"] == "snapshot":
            wait = 0 if self._open is None else self._random.uniform(*CALM_SECONDS)
            self.loading = asyncio.ensure_future(self._load(self._wanted_with(events[0]), wait))
            self._open = {order["number"] for order in events[0]["orders"]}
        elif self._open is not None and events[-1].get("stream") == "private":
            for order in (event for event in events if event["event"] == "order"):
                (self._open.add if order["status"] == "open" else self._open.discard)(order["number"])
        super().on_frame(events)

    async def _load(self, addresses: Sequence[str], wait: float) -> None:
        if addresses:
            await asyncio.sleep(wait)
            await asyncio.gather(*map(self._ask, addresses))

    async def _ask(self, address: str) -> None:
        """Without httpx, whose own work for a whole hall would count as the orders' wait."""
        server = self.browser.base_url
        reader, writer = await asyncio.open_connection(server.host, server.port)
        with closing(writer):
            headers = f"Host: {server.host}\r\nCookie: {self.headers['Cookie']}\r\nConnection: close"
            writer.write(f"GET {address} HTTP/1.1\r\n{headers}\r\n\r\n".encode())
            answer = await reader.read()
        assert answer.startswith(b"HTTP/1.1 200"), answer

    def _wanted_with(self, snapshot: Any) -> Sequence[str]:
        """A student who has just joined needs the briefing. One who comes back needs only what they have missed."""
        game, symbol, tape = self._game, snapshot["instruments"][0]["symbol"], snapshot["tape"]
        wanted = []
        if self._open is None:
            wanted.append(f"/trade/{game}/briefing/?game={game}")
        elif self._open - {order["number"] for order in snapshot["orders"]}:
            wanted.append(f"/api/v1/orders?open=false&limit=30&game={game}")
        heard = self.book["statistics"]["trades"] if self.book else None
        if len(tape) >= SNAPSHOT_TRADES and (heard is None or tape[0]["trade"] > heard + 1):
            wanted.append(f"/api/v1/candles/{symbol}?seconds=4&game={game}")
        return wanted

    def terms(self) -> dict[str, object]:
        terms = super().terms()
        shift = Decimal(self.book["reference_price"]) - 100
        return terms | {"symbol": self.book["symbol"], "price": str(Decimal(str(terms["price"])) + shift)}
