"""The ASGI application: Django for pages and REST, and the feed for sockets."""

import os
from typing import Any

import django
from channels.routing import ProtocolTypeRouter

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "parkett.settings")
django.setup(set_prefix=False)

from classroom.programs.gateway import for_programs  # noqa: E402 - Django must be set up first.
from exchange import lifespan  # noqa: E402
from exchange.feed.consumer import FeedConsumer  # noqa: E402
from exchange.request_queue import RequestQueue  # noqa: E402
from parkett.site import Site  # noqa: E402

_router = ProtocolTypeRouter({"http": for_programs(RequestQueue(Site())), "websocket": FeedConsumer.as_asgi()})


async def application(scope: Any, receive: Any, send: Any) -> None:
    # `parkett serve` has started the services already; Daphne's own command has not.
    lifespan.start()
    await _router(scope, receive, send)
