"""One fault under load, and what must be true after it."""

import asyncio
import sqlite3
import time
from collections import Counter
from collections.abc import Awaitable, Callable, Sequence
from contextlib import closing
from random import Random
from typing import Any

import httpx
import psycopg

from benchmarks.rig import Installation
from parkett.rehearsal import load
from parkett.rehearsal.processes import WebProcess
from parkett.rehearsal.trader import Trader

PATIENCE_SECONDS = 120
CASH, UNITS = 10**12, 10_000


async def until(condition: Callable[[], object], pause: float = 0.05) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not await asyncio.to_thread(condition):
        assert time.monotonic() < deadline, f"Waited in vain for {condition}"
        await asyncio.sleep(pause)


class Drill:
    """Each drill in the same sandbox game needs a seed of its own."""

    def __init__(self, site: Installation, game: int, tokens: Sequence[str], seed: int) -> None:
        self.site = site
        self.game = game
        self.random = Random(seed)
        self.traders = load.traders_for(site.urls, tokens, seed=seed * len(tokens))
        self._sending = True
        self._http = httpx.Client(trust_env=False, verify=False, timeout=PATIENCE_SECONDS)

    def traders_on(self, web: WebProcess) -> list[Trader]:
        return [trader for trader in self.traders if f":{web.port}/" in trader.url]

    def query(self, statement: str) -> list[Any]:
        if self.site.server_setup:
            with psycopg.connect(str(self.site.env["DATABASE_URL"])) as postgres:
                return postgres.execute(statement.encode()).fetchall()
        with closing(sqlite3.connect(self.site.folder / "data" / "parkett.sqlite3")) as sqlite:
            return sqlite.execute(statement).fetchall()

    async def trading(self, traders: Sequence[Trader] | None = None) -> None:
        """Wait until each has had a few more orders accepted."""
        goals = [(trader, len(trader.accepted) + self.random.randint(3, 8)) for trader in traders or self.traders]
        await until(lambda: all(len(trader.accepted) >= goal for trader, goal in goals))

    async def readiness(self, **parts: str) -> None:
        await until(lambda: parts.items() <= self._http.get(f"{self.site.urls[-1]}/readyz").json().items())

    async def run(self, fault: Callable[["Drill"], Awaitable[None]]) -> None:
        with self._http:
            async with load.connected(self.traders):
                senders = [
                    asyncio.create_task(self._send(trader, Random(self.random.random()))) for trader in self.traders
                ]
                await self.trading()
                await fault(self)
                await self.trading()
                await until(lambda: self._http.get(f"{self.site.urls[-1]}/readyz").status_code == 200)
                self._sending = False
                # Every order gets an answer in the end, also those whose fate was unknown.
                await asyncio.wait_for(asyncio.gather(*senders), PATIENCE_SECONDS)
                await until(self._books_agree)
        self._check_orders()
        self._check_totals()

    async def _send(self, trader: Trader, random: Random) -> None:
        while self._sending:
            await (trader.place(price="100.001") if random.random() < 0.1 else trader.place())
            await asyncio.sleep(random.uniform(0, 0.1))

    def _books_agree(self) -> bool:
        headers = self.traders[0].headers
        book = {"event": "book", **self._http.get(f"{self.site.urls[0]}/api/v1/books/DEMO", headers=headers).json()}
        return all(trader.current.is_set() and trader.book == book for trader in self.traders)

    def _check_orders(self) -> None:
        stored = Counter(self.query(f"SELECT trader, client_id FROM exchange_order WHERE game_id = {self.game}"))
        for trader in self.traders:
            assert {stored[trader.key, client_id] for client_id in trader.accepted} == {1}
            assert not any(stored[trader.key, client_id] for client_id in trader.refused)
            assert trader.gaps == 0

    def _check_totals(self) -> None:
        totals: Counter[str] = Counter()
        for asset, amount in self.query(f"SELECT asset, amount FROM exchange_position WHERE game_id = {self.game}"):
            totals[asset] += int(amount)
        assert totals == {"CHF": CASH * len(self.traders), "DEMO": UNITS * len(self.traders)}
