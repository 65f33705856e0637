from argparse import SUPPRESS, ArgumentParser
from typing import Any

from django.core.management import BaseCommand

from exchange.serving import add_address_arguments, serve


class Command(BaseCommand):
    help = "Serve the exchange, on this computer only unless --host says otherwise."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_address_arguments(parser)
        # For a parent that shares one listening socket among several web processes.
        parser.add_argument("--fd", type=int, help=SUPPRESS)

    def handle(self, *args: Any, **options: Any) -> None:
        serve(options["host"], options["port"], descriptor=options["fd"])
