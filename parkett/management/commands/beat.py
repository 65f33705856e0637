from typing import Any

from django.core.management import BaseCommand

from parkett import celery


class Command(BaseCommand):
    help = "Server set-up: run Celery beat, which asks the workers to tick."
    stores_data = False

    def handle(self, *args: Any, **options: Any) -> None:
        celery.run("beat")
