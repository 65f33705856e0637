"""The Celery application of the server set-up. `parkett worker` and `parkett beat` run it."""

import os
import time
from datetime import datetime, timedelta
from typing import Any

from celery import Celery, signals
from celery.schedules import BaseSchedule, schedstate
from django.conf import settings
from django.core.management import CommandError

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "parkett.settings")
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")  # They would load every page's code into a process that serves none.


class Steady(BaseSchedule):
    """Due at every tick of a monotonic clock. Celery's own would wait out a step back of the system clock."""

    _next = 0.0

    def is_due(self, last_run_at: datetime) -> schedstate:
        now = time.monotonic()
        if due := now >= self._next:
            self._next = now + settings.TICK_SECONDS
        return schedstate(due, self._next - now)

    def remaining_estimate(self, last_run_at: datetime) -> timedelta:
        return timedelta(seconds=max(0, self._next - time.monotonic()))


app = Celery("parkett")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()


@app.on_after_configure.connect
def schedule_ticks(sender: Celery, **_: Any) -> None:
    tick = {"task": "marketcontrol.tasks.tick_games", "options": {"expires": settings.TICK_EXPIRY_SECONDS}}
    sender.conf.beat_schedule = {"tick": {**tick, "schedule": Steady()}}


@signals.setup_logging.connect
def keep_djangos_logging(**_: Any) -> None:
    """With a receiver connected, Celery leaves logging as the settings have it."""


@signals.worker_ready.connect
@signals.beat_init.connect
def announce(**_: Any) -> None:
    print("Ready to tick.", flush=True)


def require_server_setup() -> None:
    if not (settings.REDIS_URL and os.environ.get("DATABASE_URL")):
        raise CommandError("This needs DATABASE_URL and REDIS_URL. On a laptop, `parkett serve` does everything.")


def run(*arguments: str) -> None:
    """Become a Celery program."""
    require_server_setup()
    app.start(["--quiet", *arguments])
