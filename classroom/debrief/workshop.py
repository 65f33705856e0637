"""Runs long jobs beside the requests, each once however many pages ask for it."""

import threading
from collections.abc import Callable, Hashable
from concurrent.futures import Future, ThreadPoolExecutor, wait

from django.conf import settings
from django.db import connection


class Preparing(Exception):
    """Not ready yet. Ask again in a moment."""


class Workshop:
    """One job at a time, so that games which are still being played keep most of the process."""

    def __init__(self, name: str) -> None:
        self._executor = ThreadPoolExecutor(1, name)
        self._jobs: dict[Hashable, Future[None]] = {}
        self._lock = threading.Lock()

    def finish(self, key: Hashable, job: Callable[[], None]) -> None:
        """Return once the job is done, or raise `Preparing` and let it go on. A job's error is raised here."""
        with self._lock:
            if key not in self._jobs:
                if sum(not future.done() for future in self._jobs.values()) >= settings.DEBRIEF_WAITING_JOBS:
                    raise Preparing
                self._jobs[key] = self._executor.submit(self._run, key, job)
            future = self._jobs[key]
        # A hall of waiting requests would otherwise hold every pooled connection, and leave the job none.
        connection.close()
        if not wait([future], settings.DEBRIEF_WAIT_SECONDS).done:
            raise Preparing
        self._forget(key)
        future.result()

    def _run(self, key: Hashable, job: Callable[[], None]) -> None:
        try:
            job()
        finally:
            connection.close()
        # A job that failed is kept until a request has been told.
        self._forget(key)

    def _forget(self, key: Hashable) -> None:
        with self._lock:
            self._jobs.pop(key, None)
