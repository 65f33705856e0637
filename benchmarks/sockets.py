"""Acknowledged orders a second over 100 sockets that each wait for their answer, beside a Daphne that only echoes.

Run: python -m benchmarks.sockets
"""

import argparse
import asyncio
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from benchmarks.rig import installation
from parkett.rehearsal import load
from parkett.rehearsal.processes import Process, free_port
from parkett.rehearsal.trader import Trader

WARM_UP_SECONDS = 2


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
    parser.add_argument("--only", choices=("SQLite", "PostgreSQL"))
    options = parser.parse_args()
    yardstick, costs = echo(options.sockets, options.seconds)
    print(f"{'Bare echo':<11} {yardstick:7,.0f} a second\n  {costs}")
    for name in [options.only] if options.only else ("SQLite", "PostgreSQL"):
        orders, costs = parkett(options.sockets, options.seconds, server_setup=name == "PostgreSQL")
        print(f"{name:<11} {orders:7,.0f} a second, {orders / yardstick:.2f} of the echo (target: 0.33)\n  {costs}")


if __name__ == "__main__":
    main()
