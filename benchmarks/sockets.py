"""Acknowledged orders a second over 100 sockets that each wait for their answer, beside a Daphne that only echoes.

Run: python -m benchmarks.sockets
"""

import argparse
import asyncio
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.rig import installation
from parkett.rehearsal import load
from parkett.rehearsal.processes import Process, free_port
from parkett.rehearsal.trader import Trader

WARM_UP_SECONDS = 2
ECHO, DATABASES = "Bare echo", ("SQLite", "PostgreSQL")


class EchoTrader(Trader):
    """The same client, for which its own order coming back is the answer."""

    async def on_open(self) -> None:
        self.current.set()

    def on_frame(self, events: Any) -> None:
        self.accepted.add(events["id"])
        self.on_answer(events["id"])


async def rate(traders: list[Trader], seconds: float, processes: dict[str, Process]) -> tuple[float, str]:
    """Answers a second, and the processor time that each took."""

    def used() -> dict[str, float]:
        return {name: process.cpu_seconds() for name, process in processes.items()} | {"clients": time.process_time()}

    async with load.connected(traders):
        await load.saturate(traders, WARM_UP_SECONDS)
        before = used()
        result = await load.saturate(traders, seconds)
        costs = (f"{name} {1e6 * (after - before[name]) / (result * seconds):.0f}" for name, after in used().items())
        return result, f"processor time each, in microseconds: {', '.join(costs)}"


def echo(sockets: int, seconds: float) -> tuple[float, str]:
    port = free_port()
    command = [sys.executable, "-m", "daphne", "-v0", "-b", "127.0.0.1", "-p", port, "benchmarks.echo:application"]
    with tempfile.TemporaryDirectory() as folder:
        daphne = Process(command, Path(folder) / "echo.log", {})
        try:
            traders = load.traders_for([f"http://127.0.0.1:{port}"], [""] * sockets, EchoTrader)
            return asyncio.run(rate(traders, seconds, {"Daphne": daphne}))
        finally:
            daphne.kill()


def parkett(sockets: int, seconds: float, *, server_setup: bool) -> tuple[float, str]:
    with installation(server_setup=server_setup) as site:
        _, tokens = site.sandbox(sockets)
        site.start()
        traders = load.traders_for(site.urls, tokens)
        processes: dict[str, Process] = {"Daphne": site.web[0]}
        if server_setup:
            processes |= {"PostgreSQL": site.postgres, "Redis": site.redis, "worker": site.worker, "beat": site.beat}
        result, costs = asyncio.run(rate(traders, seconds, processes))
        assert not any(trader.refused or trader.gaps for trader in traders)
        return result, f"{costs}\n  {site.audit()}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sockets", type=int, default=100)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--only", choices=DATABASES)
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    names = [ECHO, *([options.only] if options.only else DATABASES)]
    rates: dict[str, list[float]] = {name: [] for name in names}
    # In turns, because a shared machine's speed drifts.
    for name in names * options.rounds:
        size = options.sockets, options.seconds
        result, costs = echo(*size) if name == ECHO else parkett(*size, server_setup=name == "PostgreSQL")
        rates[name].append(result)
        print(f"{name:<11} {result:7,.0f} a second\n  {costs}", flush=True)
    print(f"\nMedians of {options.rounds} rounds. The target is 0.33 of the echo.")
    for name, results in rates.items():
        shares = [result / yardstick for result, yardstick in zip(results, rates[ECHO], strict=True)]
        spread = f"{min(shares):.2f} to {max(shares):.2f}"
        print(f"{name:<11} {median(results):7,.0f} a second, {median(shares):.2f} of the echo ({spread})")


if __name__ == "__main__":
    main()
