"""Export a game of a million orders from a real server while it trades, and time the acknowledgements meanwhile.

Run: python -m benchmarks.exports
"""

import argparse
import asyncio
import csv
import gzip
import json
import re
import time
import zipfile
from collections.abc import Awaitable
from itertools import count
from pathlib import Path
from statistics import quantiles
from typing import Any

import httpx
import psutil
from websockets.asyncio.client import connect

from benchmarks.long_game import Stage, prepare
from benchmarks.rig import installation

PROBES = 20
PROBE_PAUSE_SECONDS = 0.2
LONGEST_SECONDS = 900


async def trade(address: str, token: str, waits: list[float]) -> None:
    """Send an order, wait for its answer, rest, and again. Each order ends at once, so the book stays as it is."""
    headers = {"Authorization": f"Bearer {token}"}
    async with connect(f"ws://{address}/ws/v1", additional_headers=headers, proxy=None, max_size=None) as line:
        await line.recv()
        for number in count():
            order = {"id": f"p{number}", "symbol": "DEMO", "side": "buy", "quantity": 1, "price": "1"}
            sent = time.perf_counter()
            await line.send(json.dumps({"op": "place", "validity": "ioc", **order}))
            answers: list[str] = []
            while not answers:
                answers = [event["event"] for event in json.loads(await line.recv()) if event.get("id") == order["id"]]
            if answers[0] != "accepted":
                raise RuntimeError(f"An order was answered with {answers[0]}.")
            waits.append(time.perf_counter() - sent)
            await asyncio.sleep(PROBE_PAUSE_SECONDS)


def save(url: str, cookies: dict[str, str], file: Path) -> None:
    """Keep the bytes as they came, so that unpacking takes no time from the measurement."""
    with httpx.stream("GET", url, cookies=cookies, timeout=60, trust_env=False) as response, file.open("wb") as out:
        out.writelines(response.raise_for_status().iter_raw())


def rows_in(file: Path) -> int:
    if file.suffix == ".csv":
        with gzip.open(file, "rt", encoding="utf-8-sig", newline="") as text:
            return sum(1 for _ in csv.reader(text)) - 1
    with zipfile.ZipFile(file) as book:
        sheets = [name for name in book.namelist() if re.fullmatch(r"xl/worksheets/.*\.xml", name)]
        return sum(book.read(name).count(b"</row>") - 1 for name in sheets)


async def measure(stage: Stage, address: str, server: psutil.Process, folder: Path) -> dict[str, str]:
    waits: list[float] = []
    lines = {}

    async def during(name: str, work: Awaitable[Any]) -> None:
        waits.clear()
        began, memory, task = time.perf_counter(), 0, asyncio.ensure_future(work)
        while not (await asyncio.wait([task], timeout=0.5))[0]:
            memory = max(memory, server.memory_info().rss)
        task.result()
        seconds, cuts = time.perf_counter() - began, quantiles(waits, n=100, method="inclusive")
        answers = f"median {cuts[49] * 1000:.0f} ms, p99 {cuts[98] * 1000:.0f} ms, worst {max(waits) * 1000:.0f} ms"
        lines[name] = f"{seconds:4.0f} s, {len(waits) / seconds:.0f} orders/s, {answers}, {memory / 2**20:.0f} MB"

    async with asyncio.timeout(LONGEST_SECONDS), asyncio.TaskGroup() as group:
        probes = [group.create_task(trade(address, token, waits)) for token in stage.tokens]
        await asyncio.sleep(5)
        await during("no export", asyncio.sleep(15))
        for name in ("orders.csv", "orders.xlsx", "trades.csv"):
            url = f"http://{address}/games/{stage.game}/exports/{name}"
            await during(name, asyncio.to_thread(save, url, stage.cookies, folder / name))
        for probe in probes:
            probe.cancel()
    return lines


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orders", type=int, default=1_000_000)
    parser.add_argument("--server-setup", action="store_true", help="PostgreSQL, Redis and Celery instead of SQLite")
    options = parser.parse_args()
    orders = options.orders
    with installation(server_setup=options.server_setup) as parkett:
        stage = prepare(parkett, orders, PROBES)
        parkett.start()
        (web,) = parkett.web
        lines = asyncio.run(measure(stage, f"127.0.0.1:{web.port}", web.process, parkett.folder))
        for name, line in lines.items():
            rows = rows_in(parkett.folder / name) if "." in name else 0
            print(f"{name:<12} {rows:>9,} rows {line}")
            if rows < {"orders": orders, "trades": orders // 2}.get(name.partition(".")[0], 0):
                raise SystemExit(f"{name} is incomplete.")


if __name__ == "__main__":
    main()
