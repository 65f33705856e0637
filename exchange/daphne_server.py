"""Daphne, with a bound on request bodies and an orderly shutdown. Importing this installs Twisted's reactor."""

import asyncio
from collections.abc import Callable
from typing import Any

from daphne.server import Server, twisted_loop

# isort: split
from daphne.http_protocol import WebRequest
from django.conf import settings
from twisted.internet.defer import Deferred

from exchange import lifespan


class BoundedRequest(WebRequest):  # type: ignore[misc]
    """Refuses an oversized body as it arrives, instead of storing it first."""

    received = 0

    def gotLength(self, length: int | None) -> None:
        super().gotLength(length)
        if length is not None and length > settings.REQUEST_BYTES:
            self.received = length
            self._refuse()

    def handleContentChunk(self, data: bytes) -> None:
        if self.received <= settings.REQUEST_BYTES:
            self.received += len(data)
            if self.received > settings.REQUEST_BYTES:
                self._refuse()
            else:
                super().handleContentChunk(data)

    def process(self) -> Any:
        return super().process() if self.received <= settings.REQUEST_BYTES else None

    def _refuse(self) -> None:
        body = b"A request may have at most %d MB.\n" % (settings.REQUEST_BYTES // 2**20)
        head = b"HTTP/1.1 413 Content Too Large\r\nContent-Type: text/plain\r\nConnection: close\r\n"
        self.channel.write(head + b"Content-Length: %d\r\n\r\n" % len(body) + body)
        self.channel.loseConnection()


class ExchangeServer(Server):  # type: ignore[misc]
    """Serves one endpoint until it is told to stop. `problem` says why it could not listen."""

    def __init__(self, application: Any, endpoint: str, on_listening: Callable[[int], None]) -> None:
        super().__init__(
            application,
            [endpoint],
            server_name="parkett",
            websocket_timeout=-1,
            websocket_handshake_timeout=settings.ANSWER_WAIT_SECONDS,
            websocket_connect_timeout=settings.ANSWER_WAIT_SECONDS,
            websocket_max_message_size=settings.FRAME_BYTES,
            websocket_max_frame_size=settings.FRAME_BYTES,
        )
        self.problem: BaseException | None = None
        self._on_listening = on_listening

    def listen_success(self, port: Any) -> None:
        build_channel = self.http_factory.buildProtocol

        def build_bounded_channel(address: Any) -> Any:
            channel = build_channel(address)
            channel.requestFactory = BoundedRequest
            return channel

        self.http_factory.buildProtocol = build_bounded_channel
        self._port = port
        twisted_loop.call_soon(lifespan.start)
        twisted_loop.call_soon(self._on_listening, port.getHost().port)

    def listen_error(self, failure: Any) -> None:
        self.problem = getattr(failure.value, "socketError", failure.value)
        self.stop()

    def kill_all_applications(self) -> Deferred[None]:
        return Deferred.fromFuture(twisted_loop.create_task(self._shut_down()))

    async def _shut_down(self) -> None:
        self._port.stopListening()
        await lifespan.stop()
        instances = [details.get("application_instance") for details in self.connections.values()]
        if unfinished := [instance for instance in instances if instance and not instance.done()]:
            for straggler in (await asyncio.wait(unfinished, timeout=settings.SHUTDOWN_SECONDS))[1]:
                straggler.cancel()
