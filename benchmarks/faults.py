"""What can go wrong in the server set-up. Each fault breaks something under load, and then puts it back."""

import asyncio
import signal
import time
from collections.abc import Awaitable, Callable
from pathlib import Path

import psutil

from benchmarks.drill import Drill, until
from parkett.rehearsal.processes import Process

Fault = Callable[[Drill], Awaitable[None]]

CLOCK_STEP_PATH = Path(__file__).parent / "clock_step"
"""Belongs on the `PYTHONPATH` of an installation whose clock is to be stepped back."""


async def _restart(process: Process) -> None:
    process.start()
    await asyncio.to_thread(process.wait_until_ready)


async def kill_daphne(drill: Drill) -> None:
    web = drill.random.choice(drill.site.web)
    web.kill()
    await until(lambda: all("disconnected" in trader.statuses for trader in drill.traders_on(web)))
    await drill.trading([trader for trader in drill.traders if trader not in drill.traders_on(web)])
    await _restart(web)


async def kill_worker(drill: Drill) -> None:
    await _kill_without_harm(drill, drill.site.worker, "ticks")


async def kill_beat(drill: Drill) -> None:
    await _kill_without_harm(drill, drill.site.beat, "ticks")


async def kill_redis(drill: Drill) -> None:
    await _kill_without_harm(drill, drill.site.redis, "redis")


async def _kill_without_harm(drill: Drill, process: Process, part: str) -> None:
    """The monitor notices, and the traders do not."""
    process.kill()
    await drill.readiness(**{part: "unavailable"})
    await drill.trading()
    await _restart(process)


async def kill_postgres(drill: Drill) -> None:
    drill.site.postgres.kill()
    await _told_unavailable(drill)
    await _restart(drill.site.postgres)


async def refuse_writes(drill: Drill) -> None:
    def set_read_only(value: str) -> None:
        drill.site.postgres.execute(f"ALTER SYSTEM SET default_transaction_read_only = {value}")
        drill.site.postgres.execute("SELECT pg_reload_conf()")

    set_read_only("on")
    try:
        await _told_unavailable(drill)
    finally:
        set_read_only("off")


async def _told_unavailable(drill: Drill) -> None:
    await until(lambda: all("unavailable" in trader.statuses for trader in drill.traders))
    await drill.readiness(database="unavailable")


async def flush_redis(drill: Drill) -> None:
    for _ in range(20):
        drill.site.redis.client.flushall()
        await asyncio.sleep(drill.random.uniform(0, 0.05))


async def freeze_lock_holder(drill: Drill) -> None:
    """The others go on once the lock has expired. When the holder wakes, it must not write over them."""
    web, redis, lock = drill.site.web[0], drill.site.redis.client, f"parkett:lock:{drill.game}"

    def caught() -> bool:
        if holder := redis.get(lock):
            web.process.suspend()
            if redis.get(lock) == holder and _holds_on(lambda: redis.get(lock) == holder):
                return True
            web.process.resume()
        return False

    await until(caught, pause=0.003)
    try:
        assert web.process.status() == psutil.STATUS_STOPPED
        await drill.trading(drill.traders_on(drill.site.web[1]))
    finally:
        web.process.resume()


def _holds_on(condition: Callable[[], bool]) -> bool:
    """Whether it stays true for far longer than a running process would hold the lock."""
    for _ in range(100):
        time.sleep(0.005)
        if not condition():
            return False
    return True


async def two_beats(drill: Drill) -> None:
    """Twice the ticks must not make the game's clock run fast."""
    second = drill.site.start_celery("beat")
    await asyncio.to_thread(second.wait_until_ready)
    await _clock_keeps_pace(drill)
    second.kill()
    drill.site.processes.remove(second)


async def step_clock_back(drill: Drill) -> None:
    def step() -> None:
        for process in drill.site.processes:
            process.process.send_signal(signal.SIGUSR2)

    def stepped() -> bool:
        return bool(
            drill.query(f"SELECT wall FROM exchange_head WHERE game_id = {drill.game}")[0][0]
            < 1000 * (time.time() - 3000)
        )

    step()
    try:
        await until(stepped)
        await _clock_keeps_pace(drill)
        drill.site.redis.client.delete("parkett:ticked")
        await drill.readiness(ticks="ok")
    finally:
        step()


async def _clock_keeps_pace(drill: Drill) -> None:
    def played() -> int:
        return int(drill.query(f"SELECT played FROM exchange_head WHERE game_id = {drill.game}")[0][0])

    # Counted from a tick that came after the stopwatch was started, so that no slack is needed.
    started, stale = time.monotonic(), played()
    await drill.trading()
    await until(lambda: played() > stale)
    first = played()
    await until(lambda: played() >= first + 1500)
    assert played() - first <= 1000 * (time.monotonic() - started), "The game's clock has run fast."


FAULTS: dict[str, Fault] = {
    fault.__name__: fault
    for fault in (
        kill_daphne,
        kill_worker,
        kill_beat,
        kill_redis,
        kill_postgres,
        refuse_writes,
        flush_redis,
        freeze_lock_holder,
        two_beats,
        step_clock_back,
    )
}
