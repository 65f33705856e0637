"""A crowd of requests is let through a few at a time, and slow ones cannot block the rest."""

import asyncio

from exchange.request_queue import RequestQueue


def serve(paths, slow_path, last_path):
    """Send requests, of which some hang until the last has been served. Returns who had started by then."""
    started, last_served = [], asyncio.Event()

    async def application(scope, receive, send):
        if not last_served.is_set():
            started.append(scope["path"])
        if scope["path"] == slow_path:
            await last_served.wait()
        if scope["path"] == last_path:
            last_served.set()

    async def crowd():
        queue = RequestQueue(application)
        await asyncio.wait_for(asyncio.gather(*(queue({"path": path}, None, None) for path in paths)), 60)

    asyncio.run(crowd())
    return started


def test_an_order_passes_a_queue_of_pages(settings):
    settings.CONCURRENT_REQUESTS, settings.REQUEST_PLACE_SECONDS = 2, 600
    assert serve(["/page"] * 5 + ["/api/v1/orders"], "/page", "/api/v1/orders") == ["/page", "/page", "/api/v1/orders"]


def test_a_slow_request_gives_up_its_place(settings):
    settings.CONCURRENT_REQUESTS, settings.REQUEST_PLACE_SECONDS = 1, 0.01
    assert serve(["/export", "/export", "/page"], "/export", "/page") == ["/export", "/export", "/page"]
