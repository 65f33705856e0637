"""Starts the reading process when it is first needed, and again whenever it has gone or hangs.

The new process imports this module before Django is set up, so nothing here may import a model.
"""

import multiprocessing
import pickle
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from copy import deepcopy
from importlib import import_module
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection
from typing import Any, TypeVar, cast

import django
import django_stubs_ext
import psutil
from django.conf import global_settings, settings
from django.db import close_old_connections

from exchange import lifespan

R = TypeVar("R")

_APPS = ["accounts", "exchange", "django.contrib.auth", "django.contrib.contenttypes", "django.contrib.sessions"]
_NICENESS = 10
"""On a busy core it gets a tenth of the time: little enough for matching, and enough for a desk to get its answers."""


class _Child:
    """A pipe and not a process pool, which waits for ever for a worker that was killed in the middle of an answer."""

    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")  # A fork would copy the writers' locks and every socket.
        self._pipe, its_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(its_end, _its_settings()), daemon=True)
        with its_end, _deaf_to_ctrl_c():
            self.process.start()
        self._turn = threading.Lock()
        self.asked_at: float | None = None
        """While it owes an answer."""

    def ask(self, function: Callable[[], object], deadline: float) -> tuple[Any, Exception | None]:
        """Raises `TimeoutError`; or `EOFError` or another `OSError` if the process has gone."""
        if not self._turn.acquire(timeout=max(0, deadline - time.monotonic())):
            raise TimeoutError
        try:
            if self.asked_at is not None:
                self._receive(deadline)  # Whoever asked for this one has stopped waiting.
            self._pipe.send(function)
            self.asked_at = time.monotonic()
            return self._receive(deadline)
        finally:
            self._turn.release()

    def _receive(self, deadline: float) -> tuple[Any, Exception | None]:
        if not self._pipe.poll(max(0, deadline - time.monotonic())):
            raise TimeoutError
        answer = self._pipe.recv_bytes()
        self.asked_at = None
        return cast("tuple[Any, Exception | None]", pickle.loads(answer))


_child: _Child | None = None
_starting = threading.Lock()


def call(function: Callable[[], R], seconds: float) -> R:
    """Run a function there, when those that others have sent are done. Raises its error, or `TimeoutError`."""
    deadline = time.monotonic() + seconds
    for _ in range(2):
        child = _running()
        try:
            result, error = child.ask(function, deadline)
        except TimeoutError:
            if time.monotonic() - (child.asked_at or deadline) > settings.CONTROL_HUNG_SECONDS:
                stop(child)
            raise
        except (EOFError, OSError):
            stop(child)
            continue
        if error:
            raise error
        return cast("R", result)
    raise TimeoutError


def stop(only: _Child | None = None) -> None:
    """End the process, unless `only` names one that has been replaced already. It has nothing to save."""
    global _child
    with _starting:
        if _child and only in (None, _child):
            _child.process.kill()
            _child.process.join()
            _child = None


@lifespan.on_shutdown
async def _stop_with_the_server() -> None:
    stop()


def _running() -> _Child:
    global _child
    with _starting:
        _child = _child or _Child()
        return _child


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """A process that is started meanwhile inherits this, and needs it until it has got as far as `_set_up`."""
    if sys.platform == "win32":
        yield
        return
    resource_tracker.ensure_running()  # Its own start would undo the mask.
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _its_settings() -> dict[str, Any]:
    database = deepcopy(settings.DATABASES["default"])
    if pool := database["OPTIONS"].get("pool"):
        pool["max_size"] = settings.CONTROL_CONNECTIONS
    copied = {name: getattr(settings, name) for name in dir(settings) if name.isupper()}
    changed = {name: value for name, value in copied.items() if value != getattr(global_settings, name, ...)}
    return changed | {"INSTALLED_APPS": _APPS, "DATABASES": {"default": database}}


# In the reading process


def _serve(pipe: Connection, its_settings: dict[str, Any]) -> None:
    """Until the server has gone, even by a kill; or until nobody has asked for long, to give the memory back."""
    _set_up(its_settings)
    with suppress(EOFError, OSError):
        while pipe.poll(settings.CONTROL_IDLE_SECONDS):
            pipe.send_bytes(_answer(pipe.recv_bytes()))


def _set_up(its_settings: dict[str, Any]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server, whose end this process follows.
    settings.configure(**its_settings)
    django_stubs_ext.monkeypatch()
    django.setup()
    import_module("marketcontrol.reading.followers")  # Still at full speed, since a desk is waiting.
    own = psutil.Process()
    if sys.platform == "win32":
        own.nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
    else:
        own.nice(max(own.nice(), _NICENESS))


def _answer(question: bytes) -> bytes:
    try:
        return pickle.dumps((pickle.loads(question)(), None))
    except Exception as error:
        error.add_note(f"In the reading process:\n{traceback.format_exc()}")
        return pickle.dumps((None, error))
    finally:
        close_old_connections()
