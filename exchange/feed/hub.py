"""All sockets of this process: lets them in, keeps them alive and checked, and sees them off."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from django.conf import settings
from django.db import Error as DatabaseError
from django.db import connection
from django.dispatch import receiver

from exchange import lifespan, metrics, presence, seats, viewers
from exchange.feed.client import Client, pace_of
from exchange.feed.game_feed import GameFeed
from exchange.feed.line import Line
from exchange.matching import Unavailable, aread, broadcast, codes, writer
from exchange.models import Connection
from exchange.viewers import Denied, Viewer

T = TypeVar("T")

feeds: dict[int, GameFeed] = {}
_cancelling_seats: dict[int, set[int]] = {}


async def query(function: Callable[..., T], *arguments: object) -> T:
    """Use the database from a pool of threads. Channels' own way has a single one, where queries would queue up."""

    def run() -> T:
        try:
            return function(*arguments)
        except DatabaseError:
            connection.close()
            raise
        finally:
            writer.release_connection()

    return await asyncio.to_thread(run)


def admit(viewer: Viewer, line: Line, *, cancels_orders: bool) -> Client:
    """Add a socket to its game's feed, or raise `Denied`."""
    pace, game_id = pace_of(viewer), viewer.game.pk
    if wait := pace.wait():
        raise Denied(429, codes.TOO_MANY_MESSAGES.name, f"You are sending too much. Wait {wait + 1:.0f} seconds.")
    pace.spend(settings.SNAPSHOT_COST * pace.interval)
    feed = feeds.get(game_id) or feeds.setdefault(game_id, GameFeed(viewer.game, _left))
    if viewer.seat and viewer.seat.cancel_on_disconnect:
        _cancelling_seats.setdefault(game_id, set()).add(viewer.seat.pk)
    client = Client(feed, viewer, line, cancels_orders=cancels_orders)
    feed.join(client)
    # The oldest goes, not the newest: after a few changes of network, the old ones are dead but not yet noticed.
    own = _sockets_like(client)
    if len(own) > settings.SOCKETS_PER_SEAT:
        message = f"You can have {settings.SOCKETS_PER_SEAT} connections at a time, and this was the oldest."
        own[0].close(4403, "too_many_sockets", message)
    return client


def _sockets_like(client: Client) -> list[Client]:
    return [
        other for other in client.feed.by_trader.get(client.trader, ()) if other.viewer.sender == client.viewer.sender
    ]


def _cancels_orders(client: Client) -> bool:
    viewer = client.viewer
    by_setting = viewer.program and viewer.sender.seat in _cancelling_seats.get(viewer.game.pk, ())
    return (client.asked_to_cancel or by_setting) and not viewer.read_only


def _left(client: Client) -> None:
    if _cancels_orders(client) and not any(map(_cancels_orders, _sockets_like(client))):
        presence.cancel_orders(client.feed.game_id, client.trader, client.viewer.sender)


async def _review(feed: GameFeed) -> None:
    clients = {client.viewer: client for client in feed.clients}
    with suppress(DatabaseError):
        denied, _cancelling_seats[feed.game_id] = await query(viewers.review, feed.game_id, clients)
        for viewer, denial in denied.items():
            clients[viewer].close(4000 + denial.status, denial.code, denial.message)


def _hear(topic: broadcast.Topic, game_id: int) -> None:
    if feed := feeds.get(game_id):
        if topic == "batch":
            feed.catch_up()
        else:
            lifespan.spawn(_review(feed))


@receiver(seats.access_changed)
def _access_changed(game_id: int, **_: Any) -> None:
    if feed := feeds.get(game_id):
        feed.post(_hear, "access", game_id)


@lifespan.service
async def listen_to_other_processes() -> None:
    if settings.REDIS_URL:
        await broadcast.listen(_hear)


@lifespan.service
async def beat() -> None:
    while True:
        await asyncio.sleep(settings.HEARTBEAT_SECONDS)
        for game_id, feed in list(feeds.items()):
            if feed.clients:
                feed.heartbeat()
            else:
                feeds.pop(game_id).end()
                _cancelling_seats.pop(game_id, None)
        metrics.SOCKETS.set(sum(len(feed.clients) for feed in feeds.values()))
        metrics.QUEUED.set(writer.queued())


_register = presence.Register()


@lifespan.service
async def keep_house() -> None:
    """Apart from the heartbeats, which must go on while the database keeps this waiting."""
    while True:
        await asyncio.sleep(settings.HEARTBEAT_SECONDS)
        for feed in list(feeds.values()):
            await _review(feed)
        await _record_presence()


async def _record_presence() -> None:
    clients = {client.id: client for feed in feeds.values() for client in feed.clients if client.viewer.seat}
    state = {key: _cancels_orders(client) for key, client in clients.items()}
    with suppress(DatabaseError):
        await query(_register.update, state, lambda key: _connection(clients[key], state[key]))


def _connection(client: Client, cancels_orders: bool) -> Connection:
    return Connection(
        id=client.id,
        game_id=client.feed.game_id,
        seat_id=client.viewer.sender.seat or 0,
        trader=client.trader,
        program=client.viewer.program,
        cancels_orders=cancels_orders,
        since=client.since,
    )


@lifespan.on_shutdown
async def see_off() -> None:
    """Answer what has been received, then tell every client to come back."""
    with suppress(Unavailable, TimeoutError):
        async with asyncio.timeout(settings.SHUTDOWN_SECONDS):
            await asyncio.gather(*(aread(game_id, lambda market: None) for game_id in feeds))
    for feed in feeds.values():
        for client in list(feed.clients):
            client.close(4503, "restarting", "The exchange is shutting down or restarting. Connect again shortly.")
    await _record_presence()
    await asyncio.to_thread(writer.stop_all)
