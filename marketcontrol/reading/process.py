"""Starts the reading process when it is first needed, and again whenever it has gone.

The new process imports this module before Django is set up, so nothing here may import a model.
"""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import contextmanager
from copy import deepcopy
from importlib import import_module
from typing import Any, TypeVar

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

_executor: ProcessPoolExecutor | None = None
_starting = threading.Lock()
_called_at = 0.0


def call(function: Callable[[], R], seconds: float) -> R:
    """Run a function there, after those that others have sent. Raises its error, or `TimeoutError`."""
    deadline = time.monotonic() + seconds
    for _ in range(2):
        executor = _running()
        try:
            with _deaf_to_ctrl_c():
                future = executor.submit(_run, function)
            try:
                return future.result(max(0, deadline - time.monotonic()))
            finally:
                future.cancel()
        except BrokenExecutor:
            stop(executor)
    raise TimeoutError


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """A process that is started meanwhile inherits this, and needs it until it has got as far as `_set_up`."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@lifespan.on_shutdown
async def _bound_the_wait() -> None:
    """Python waits for the process before it exits, and would wait for ever for one that hangs."""
    for child in multiprocessing.active_children():
        timer = threading.Timer(settings.SHUTDOWN_SECONDS, child.kill)
        timer.daemon = True
        timer.start()


def stop(only: ProcessPoolExecutor | None = None) -> None:
    """End the process, unless `only` names one that has been replaced already."""
    global _executor
    with _starting:
        if _executor and only in (None, _executor):
            _executor.shutdown()
            _executor = None


def _running() -> ProcessPoolExecutor:
    global _executor
    with _starting:
        if _executor is None:
            # A fork would copy the writers' locks and every trader's socket.
            _executor = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _set_up, (_its_settings(),))
        return _executor


def _its_settings() -> dict[str, Any]:
    database = deepcopy(settings.DATABASES["default"])
    if pool := database["OPTIONS"].get("pool"):
        pool["max_size"] = settings.CONTROL_CONNECTIONS
    copied = {name: getattr(settings, name) for name in dir(settings) if name.isupper()}
    changed = {name: value for name, value in copied.items() if value != getattr(global_settings, name, ...)}
    return changed | {"INSTALLED_APPS": _APPS, "DATABASES": {"default": database}}


# In the reading process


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
    _note_call()
    threading.Thread(target=_end_when_unwanted, daemon=True).start()


def _end_when_unwanted() -> None:
    """With the server, even if that is killed; or when nobody has asked for long, to give the memory back."""
    server = multiprocessing.parent_process()
    while server and server.is_alive() and (left := _called_at + settings.CONTROL_IDLE_SECONDS - time.monotonic()) > 0:
        server.join(left)
    os._exit(0)


def _note_call() -> None:
    global _called_at
    _called_at = time.monotonic()


def _run(function: Callable[[], R]) -> R:
    _note_call()
    try:
        return function()
    finally:
        close_old_connections()
