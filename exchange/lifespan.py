"""Work that runs for as long as a web process does. Daphne has no ASGI lifespan events to hang it on."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Coroutine
from typing import Any

logger = logging.getLogger(__name__)

_Service = Callable[[], Coroutine[Any, Any, None]]
_services: list[_Service] = []
_farewells: list[Callable[[], Awaitable[None]]] = []
_running: list[asyncio.Task[None]] = []
_tasks: set[asyncio.Task[None]] = set()


def service(function: _Service) -> _Service:
    """Register a coroutine function to run from start to shutdown."""
    _services.append(function)
    return function


def on_shutdown(function: Callable[[], Awaitable[None]]) -> Callable[[], Awaitable[None]]:
    """Register a coroutine function to run when the services have been stopped."""
    _farewells.append(function)
    return function


def spawn(work: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
    """Run a coroutine that nobody waits for, keeping it alive and logging its failure."""
    task = asyncio.get_running_loop().create_task(work)
    _tasks.add(task)
    task.add_done_callback(_finished)
    return task


def _finished(task: asyncio.Task[None]) -> None:
    _tasks.discard(task)
    if not task.cancelled() and (error := task.exception()):
        logger.error("A background task failed", exc_info=error)


def start() -> None:
    """Start the services, unless they run already."""
    if not _running:
        _running.extend(spawn(function()) for function in _services)


async def stop() -> None:
    """Stop the services and take leave."""
    for task in _running:
        task.cancel()
    for farewell in _farewells:
        await farewell()
