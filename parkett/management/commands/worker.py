from typing import Any

from django.core.management import BaseCommand

from parkett import celery


class Command(BaseCommand):
    help = "Server set-up: run a Celery worker, which ticks the games and plays their bots."

    def handle(self, *args: Any, **options: Any) -> None:
        # Threads, so that the process keeps one copy of each market, and a slow game holds no other up.
        celery.run(
            "worker", "--pool=threads", "--concurrency=4", "--without-gossip", "--without-mingle", "--without-heartbeat"
        )
