"""Daphne's side of one socket.

ASGI's `send` costs a coroutine per frame and says nothing about a client that has stopped reading, and its `receive`
queue has no bound. A feed needs all three, so this module, and no other, reaches through to Daphne's protocol.
"""

import struct
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

_FINAL_TEXT = 0x81
_MASKED = 0x80


def text_frame(payload: bytes) -> bytes:
    """A WebSocket text frame (RFC 6455, 5.2). A server's frames are unmasked, so one serves every socket."""
    size = len(payload)
    if size < 126:
        return struct.pack("!BB", _FINAL_TEXT, size) + payload
    if size < 65536:
        return struct.pack("!BBH", _FINAL_TEXT, 126, size) + payload
    return struct.pack("!BBQ", _FINAL_TEXT, 127, size) + payload


def lone_text(data: bytes) -> bytes | None:
    """The payload, if `data` is exactly one short, whole and masked text frame."""
    if len(data) < 8 or data[0] != _FINAL_TEXT or not _MASKED <= data[1] < 0xFF:
        return None
    size, start = (int.from_bytes(data[2:4]), 8) if data[1] == _MASKED | 126 else (data[1] - _MASKED, 6)
    if len(data) != start + size:
        return None
    mask = (data[start - 4 : start] * (size // 4 + 1))[:size]
    return (int.from_bytes(data[start:]) ^ int.from_bytes(mask)).to_bytes(size)


class Line:
    """Sends without waiting, and knows how much is still unsent."""

    def __init__(self, asgi_send: Any) -> None:
        try:
            (self._protocol,) = asgi_send.args
            self._transport = self._protocol.transport
        except (AttributeError, ValueError):
            raise ImproperlyConfigured("Parkett's socket needs Daphne: run `parkett serve`.") from None
        self._tcp = getattr(self._transport, "transport", self._transport)  # Beneath TLS, if Daphne does that.
        # An oversized frame then gets close code 1009 and a reason, rather than a dead line.
        self._protocol.failByDrop = False
        self._protocol.closeHandshakeTimeout = settings.GOODBYE_SECONDS

    def deliver_to(self, receive: Callable[[bytes], None]) -> None:
        """Hand each incoming message straight to `receive`, so that none is queued."""

        def on_message(payload: bytes, is_binary: bool) -> None:
            receive(payload)

        def on_data(data: bytes) -> None:
            # Nearly every read is one command. The general parser takes longer over it than the engine does.
            is_open = protocol.state == protocol.STATE_OPEN
            between_messages = is_open and not (protocol.data or protocol.current_frame or protocol.inside_message)
            if between_messages and (payload := lone_text(data)):
                receive(payload)
            else:
                type(protocol).dataReceived(protocol, data)

        protocol = self._protocol
        protocol.onMessage, protocol.dataReceived = on_message, on_data

    def send(self, frame: bytes) -> None:
        """Send a frame made by `text_frame`, unless the socket is closing."""
        if self._protocol.state != self._protocol.STATE_OPEN:
            return
        if self._transport is self._tcp and not self.backlog:
            # Twisted would first ask to be told that the socket is writable: three more system calls for each frame.
            sent = self._tcp.writeSomeData(frame)
            frame = frame[sent:] if isinstance(sent, int) else frame
        if frame:
            self._transport.write(frame)

    @property
    def backlog(self) -> int:
        """Bytes that the operating system has not taken yet."""
        tcp = self._tcp
        return int(len(tcp.dataBuffer) - tcp.offset + tcp._tempDataLen)

    def close(self, code: int) -> None:
        """Say goodbye. A client that does not answer is cut off a moment later."""
        if self._protocol.state == self._protocol.STATE_OPEN:
            self._protocol.sendClose(code=code)

    def pause(self) -> None:
        """Stop reading from a client that goes on sending after its goodbye."""
        self._transport.pauseProducing()
