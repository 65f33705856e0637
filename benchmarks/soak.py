"""Random faults under load against two Daphnes, Celery, Redis and PostgreSQL. It stops at the first broken promise.

Run: python -m benchmarks.soak --minutes 30 --seed 1
"""

import argparse
import asyncio
import time
from itertools import count
from random import Random

from benchmarks.drill import Drill
from benchmarks.faults import CLOCK_STEP_PATH, FAULTS
from benchmarks.rig import installation


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=30)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--traders", type=int, default=40)
    options = parser.parse_args()
    random, deadline = Random(options.seed), time.monotonic() + 60 * options.minutes
    with installation(server_setup=True) as site:
        site.env["PYTHONPATH"] = CLOCK_STEP_PATH
        game, tokens = site.sandbox(options.traders)
        site.start(daphnes=2)
        for number in count(1):
            name, started = random.choice(list(FAULTS)), time.monotonic()
            drill = Drill(site, game, tokens, seed=options.seed * 100_000 + number)
            asyncio.run(drill.run(FAULTS[name]))
            site.audit()
            orders = sum(len(trader.accepted) for trader in drill.traders)
            memory = " + ".join(f"{process.megabytes():.0f}" for process in site.processes)
            print(
                f"{number:4} {name:<20} {orders:6,} orders {time.monotonic() - started:5.1f} s  {memory} MB", flush=True
            )
            if time.monotonic() > deadline:
                print(f"Nothing was lost in {number} faults.")
                return


if __name__ == "__main__":
    main()
