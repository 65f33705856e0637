"""Types into the trading screen, on a throttled CPU, while a real server trades fast.

    python -m benchmarks.screen [--seconds 600] [--trades 200] [--throttle 4]

It reports the time from each key press to the next painted frame, and the page's memory as the minutes pass.
"Busy" is the processor time of the page's thread, and "Load" the machine's load average: above the number of
cores, the waits say more about the machine than about the page. The server is a scratch one on loopback.
Needs Chromium on the path.
"""

import argparse
import asyncio
import itertools
import json
import random
import re
import shutil
import statistics
import time
from typing import Any

from playwright.async_api import CDPSession, Page, async_playwright
from psutil import getloadavg
from websockets.asyncio.client import ClientConnection, connect

from benchmarks.rig import installation

TRADERS = 20
SAMPLES = 10
QUIET_SECONDS = 15
KEY_GAP_SECONDS = 0.15
OWN_BID = 9989  # In cents, just under the prices that the programs trade at.

# A message posted from an animation frame is handled just after that frame is painted.
WATCH_KEYS = """() => {
    window.waits = [];
    addEventListener("keydown", (event) => requestAnimationFrame(() => {
        const channel = new MessageChannel();
        channel.port1.onmessage = () => {
            waits.push(performance.now() - event.timeStamp);
            channel.port1.close();
        };
        channel.port2.postMessage(0);
    }), true);
}"""


async def drain(socket: ClientConnection) -> None:
    async for _ in socket:
        pass


async def trade(sockets: list[ClientConnection], rate: int) -> None:
    """Until cancelled: `rate` trades a second, a book that keeps changing, and a fill a second for the browser."""
    chance, ids, senders = random.Random(1), itertools.count(), itertools.cycle(sockets[1:])

    async def place(socket: ClientConnection, side: str, cents: int, quantity: int = 1) -> None:
        order = {"op": "place", "id": f"o{next(ids)}", "symbol": "DEMO", "side": side, "quantity": quantity}
        await socket.send(json.dumps(order | {"price": f"{cents // 100}.{cents % 100:02}"}))

    for level in range(5):
        await place(sockets[0], "sell", 10_011 + level, 50)
        await place(sockets[0], "buy", OWN_BID - 1 - level, 50)
    started, cents = time.monotonic(), 10_000
    for count in itertools.count():
        await asyncio.sleep(max(0, started + count / rate - time.monotonic()))
        cents = min(10_010, max(OWN_BID + 1, cents + chance.choice((-1, 0, 1))))
        if count % rate == 0:
            await place(next(senders), "sell", OWN_BID)
        else:
            for side in chance.sample(("buy", "sell"), 2):
                await place(next(senders), side, cents)
        if count % max(1, rate // 10) == 0:
            change = {"op": "amend", "id": f"o{chance.randrange(10)}", "quantity": chance.randrange(10, 100)}
            await sockets[0].send(json.dumps(change))


async def type_for(page: Page, seconds: float) -> list[float]:
    """Type and delete a price, again and again. Returns each key's wait in milliseconds."""
    keys, until = itertools.cycle([*"99.25", *["Backspace"] * 5]), time.monotonic() + seconds
    await page.get_by_label("Price", exact=True).fill("")
    while time.monotonic() < until:
        await asyncio.gather(page.keyboard.press(next(keys)), asyncio.sleep(KEY_GAP_SECONDS))
    return list(await page.evaluate("waits.splice(0)"))


async def shown_volume(page: Page) -> int:
    """Every trade is of one unit, so this counts the trades that have reached the screen."""
    return int(re.sub(r"\D", "", await page.locator(".overview .volume dd").inner_text()))


class Log:
    """Prints a line for each stretch of typing."""

    def __init__(self, page: Page, devtools: CDPSession) -> None:
        self.page, self.devtools = page, devtools
        print("   Until  Trades/s  p50 ms  p95 ms  p99 ms  Busy %  Heap MB  Nodes  Load")

    async def _metrics(self) -> dict[str, float]:
        metrics = (await self.devtools.send("Performance.getMetrics"))["metrics"]
        return {each["name"]: each["value"] for each in metrics} | {"Trades": await shown_volume(self.page)}

    async def stretch(self, label: str, seconds: float) -> list[float]:
        before = await self._metrics()
        waits = await type_for(self.page, seconds)
        after = await self._metrics()
        elapsed = after["Timestamp"] - before["Timestamp"]
        rate, busy = ((after[name] - before[name]) / elapsed for name in ("Trades", "TaskDuration"))
        await self.devtools.send("HeapProfiler.collectGarbage")
        kept = await self._metrics()
        memory = f"{kept['JSHeapUsedSize'] / 1e6:8.1f} {kept['Nodes']:6.0f}"
        print(f"{label:>8} {rate:9.0f} {cuts(waits)} {100 * busy:7.0f} {memory} {getloadavg()[0]:5.1f}", flush=True)
        return waits


def cuts(waits: list[float]) -> str:
    percentiles = statistics.quantiles(waits, n=100, method="inclusive")
    return " ".join(f"{percentiles[percent - 1]:7.0f}" for percent in (50, 95, 99))


async def measure(page: Page, url: str, game: dict[str, Any], options: argparse.Namespace) -> None:
    await page.goto(f"{url}/join/{game['join_code']}")
    await page.get_by_role("textbox").first.fill("Typist")
    await page.keyboard.press("Enter")
    await page.get_by_label("Quantity").fill("5000")
    await page.get_by_label("Price", exact=True).fill(f"{OWN_BID / 100:.2f}")
    await page.keyboard.press("Enter")
    await page.evaluate(WATCH_KEYS)
    devtools = await page.context.new_cdp_session(page)
    await devtools.send("Performance.enable", {"timeDomain": "threadTicks"})
    await devtools.send("Emulation.setCPUThrottlingRate", {"rate": options.throttle})

    log = Log(page, devtools)
    await log.stretch("quiet", QUIET_SECONDS)
    address = f"{url.replace('http', 'ws')}/ws/v1"
    sockets = [
        await connect(address, additional_headers={"Authorization": f"Bearer {trader['token']}"}, proxy=None)
        for trader in game["traders"]
    ]
    load = [asyncio.create_task(job) for job in (*map(drain, sockets), trade(sockets, options.trades))]
    length, waits = options.seconds / SAMPLES, []
    for sample in range(1, SAMPLES + 1):
        waits += await log.stretch(f"{sample * length:.0f} s", length)
        for task in load:
            if task.done():
                raise SystemExit(f"The load stopped early: {task.exception() or 'the server closed a socket'}")
    print(f"{'all':>8} {'':9} {cuts(waits)}")
    for task in load:
        task.cancel()


async def run(options: argparse.Namespace) -> None:
    with installation(server_setup=False) as parkett:
        game = json.loads(parkett.run("game", "new", "sandbox", "--traders", TRADERS, "--start", "--json").stdout)
        parkett.start()
        url = parkett.urls[0]
        async with async_playwright() as playwright:
            program = shutil.which("chromium") or shutil.which("google-chrome")
            browser = await playwright.chromium.launch(executable_path=program, args=["--no-proxy-server"])
            await measure(await browser.new_page(viewport={"width": 1366, "height": 768}), url, game, options)
            await browser.close()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seconds", type=int, default=600)
    parser.add_argument("--trades", type=int, default=200, help="trades a second")
    parser.add_argument("--throttle", type=int, default=4, help="how many times slower the page's CPU is")
    asyncio.run(run(parser.parse_args()))
