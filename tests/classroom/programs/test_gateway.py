"""The short way in. Every test of the routes against a real server takes it too."""

import asyncio
import json
from concurrent.futures import ThreadPoolExecutor

from django.db import connections

from classroom.programs.gateway import Gateway
from tests.fixtures.orders import order
from tests.fixtures.waiting import PATIENCE


def test_orders_go_past_waiting_reads_and_other_requests_go_to_the_site(sandbox, player, settings):
    settings.API_THREADS, passed_on = 1, []
    token = [(b"authorization", f"Bearer {player(sandbox).token}".encode())]

    async def site(scope, receive, send):
        passed_on.append(scope["path"])

    async def request(method, path, body=b"", headers=token):
        sent = asyncio.Queue()

        async def receive():
            return {"type": "http.request", "body": body}

        await gateway({"type": "http", "method": method, "path": path, "headers": headers}, receive, sent.put)
        return None if sent.empty() else (sent.get_nowait()["status"], json.loads(sent.get_nowait()["body"]))

    async def scene():
        for _ in range(settings.API_READERS):
            await gateway.readers.acquire()
        poll = asyncio.create_task(request("GET", "/api/v1/books/DEMO"))
        status, _ = await request("POST", "/api/v1/orders", json.dumps(order("a")).encode())
        assert (status, poll.done()) == (201, False)
        gateway.readers.release()
        assert (await poll)[1]["bids"][0]["quantity"] == 10
        for path in ("/api/v1/instructor/games", "/api/v1/docs", "/join/"):
            await request("GET", path)
        await request("GET", "/api/v1/game", headers=[])

    gateway = Gateway(site)
    with ThreadPoolExecutor(1) as loop:
        loop.submit(asyncio.run, asyncio.wait_for(scene(), PATIENCE)).result()
    gateway.threads.submit(connections.close_all).result()
    assert passed_on == ["/api/v1/instructor/games", "/api/v1/docs", "/join/", "/api/v1/game"]
