"""The ASGI application: Django for pages and REST, and the feed for sockets."""

import os
from typing import Any

from channels.routing import ProtocolTypeRouter
from django.core.asgi import get_asgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "parkett.settings")
_pages = get_asgi_application()

from exchange import lifespan  # noqa: E402 - Django must be set up first.
from exchange.api.throttle import Throttle  # noqa: E402
from exchange.feed.consumer import FeedConsumer  # noqa: E402
from exchange.request_queue import RequestQueue  # noqa: E402

_router = ProtocolTypeRouter({"http": Throttle(RequestQueue(_pages)), "websocket": FeedConsumer.as_asgi()})


async def application(scope: Any, receive: Any, send: Any) -> None:
    # `parkett serve` has started the services already; Daphne's own command has not.
    lifespan.start()
    await _router(scope, receive, send)
