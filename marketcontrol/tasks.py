"""Celery's part in the server set-up."""

from concurrent.futures import wait

from celery import shared_task
from django.conf import settings

from exchange.health import note_tick
from marketcontrol import phase_runner


@shared_task
def tick_games() -> None:
    """Tick every running game. They run side by side, each on its writer's thread."""
    note_tick()
    wait(phase_runner.tick_running_games(), timeout=settings.TICK_EXPIRY_SECONDS)
