"""What one runaway program costs the others: their wait for an acknowledgement, and the server's memory.

Run: python -m benchmarks.flood                 every kind of runaway in turn, about three minutes
     python -m benchmarks.flood polls-book      only some

A class sends one order each every 2 s to one Daphne on SQLite, with a quiet round before and after each runaway. The
runaway has a process of its own at the lowest priority, since in a hall it would use another computer's processor.
"""

import argparse
import asyncio
import multiprocessing
import os
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from benchmarks.rig import installation
from benchmarks.runaways import RUNAWAYS, Runaway
from exchange.open_files import allow_many_sockets
from parkett.rehearsal import load
from parkett.rehearsal.processes import WebProcess
from parkett.rehearsal.trader import Trader

EVERY_SECONDS = 2


def give_way() -> None:
    if sys.platform != "win32":
        os.nice(19)


def run_away(name: str, port: int, token: str, seconds: float) -> Counter[str]:
    runaway = Runaway(port, token, time.monotonic() + seconds)
    RUNAWAYS[name](runaway)
    return runaway.told


async def p99(traders: list[Trader], seconds: float) -> float:
    return 1000 * load.percentile((await load.pace(traders, EVERY_SECONDS, seconds)).acknowledged, 99)


async def play(web: WebProcess, traders: list[Trader], culprits: dict[str, str], seconds: float) -> None:
    loop, spawn = asyncio.get_running_loop(), multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, spawn, give_way) as pool:
        await loop.run_in_executor(pool, time.sleep, 0)
        async with load.connected(traders):
            await p99(traders, EVERY_SECONDS)
            before = await p99(traders, seconds)
            print(f"{len(traders)} traders, rounds of {seconds:g} s. Target: p99 within twice its quiet value.")
            print(f"{'Runaway':16}{'quiet p99':>10}{'its p99':>10}{'ratio':>7}{'memory, MB':>14}  It was told")
            for name, token in culprits.items():
                memory = web.megabytes()
                told = loop.run_in_executor(pool, run_away, name, web.port, token, seconds)
                during, grown = await p99(traders, seconds), web.megabytes()
                heard = ", ".join(f"{what} ×{times}" for what, times in (await told).most_common()) or "nothing"
                after = await p99(traders, seconds)
                quiet, before = (before + after) / 2, after
                figures = f"{quiet:7.1f} ms{during:7.1f} ms{during / quiet:7.2f}{memory:8.0f} → {grown:3.0f}"
                print(f"{name:16}{figures}  {heard}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("runaways", nargs="*", help=", ".join(RUNAWAYS))
    parser.add_argument("--traders", type=int, default=300)
    parser.add_argument("--seconds", type=float, default=10, help="of each round")
    options = parser.parse_args()
    names = options.runaways or list(RUNAWAYS)
    if unknown := set(names) - set(RUNAWAYS):
        parser.error(f"there is no runaway {min(unknown)}")
    allow_many_sockets()
    with installation(server_setup=False) as site:
        _, tokens = site.sandbox(len(names) + options.traders)
        site.start()
        traders = load.traders_for(site.urls, tokens[len(names) :])
        asyncio.run(play(site.web[0], traders, dict(zip(names, tokens, strict=False)), options.seconds))


if __name__ == "__main__":
    main()
