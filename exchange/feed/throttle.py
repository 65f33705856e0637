"""A budget of messages for each seat, which outlasts its sockets so that reconnecting gains nothing."""

import time

from django.conf import settings

from exchange.viewers import Viewer


class Budget:
    """A token bucket."""

    def __init__(self) -> None:
        self._rate: float = settings.SOCKET_MESSAGES_PER_SECOND
        self._burst: float = settings.SOCKET_MESSAGE_BURST
        self._left = self._burst
        self._counted = time.monotonic()

    def wait(self) -> float:
        """Seconds until the next message may be sent; 0 for now."""
        now = time.monotonic()
        self._left, self._counted = min(self._burst, self._left + (now - self._counted) * self._rate), now
        return max(0.0, (1 - self._left) / self._rate)

    def spend(self, messages: float = 1) -> None:
        self._left -= messages

    @property
    def untouched(self) -> bool:
        return not self.wait() and self._left >= self._burst


_budgets: dict[tuple[object, ...], Budget] = {}


def account_of(viewer: Viewer) -> tuple[object, ...]:
    """A student's browser is counted apart from their program, so that they can still stop a runaway one."""
    return viewer.game.pk, viewer.sender


def budget_of(viewer: Viewer) -> Budget:
    key = account_of(viewer)
    return _budgets.get(key) or _budgets.setdefault(key, Budget())


def forget_unused(in_use: set[Budget]) -> None:
    for key in [key for key, budget in _budgets.items() if budget not in in_use and budget.untouched]:
        del _budgets[key]
