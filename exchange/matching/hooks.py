"""Where the layers above plug into the matcher. An app registers from its `hooks` module."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from exchange.engine.commands import Command
from exchange.journal import Entry
from exchange.models import Game

if TYPE_CHECKING:
    from exchange.matching.turn import Turn


class Admission(NamedTuple):
    """A newcomer's role, and the commands that open their account."""

    role: str
    commands: Sequence[Command]


C = TypeVar("C", bound=Command)
TickHook = Callable[["Turn"], None]
BatchHook = Callable[[int, list[Entry]], None]
AdmissionHook = Callable[[Game, str, int], Admission | None]

TICK: list[TickHook] = []
BEFORE_APPLY: dict[type[Command], Callable[["Turn", Any], Command]] = {}
IN_TRANSACTION: list[BatchHook] = []
AFTER_COMMIT: list[BatchHook] = []
ADMISSION: list[AdmissionHook] = []


def on_tick(hook: TickHook) -> TickHook:
    """Runs under the lock at each tick of a running game, in whichever process ticks."""
    TICK.append(hook)
    return hook


def before_apply_of(kind: type[C]) -> Callable[[Callable[["Turn", C], Command]], Callable[["Turn", C], Command]]:
    """Fills stored facts into a command under the lock. What it returns is applied and journalled."""

    def register(hook: Callable[["Turn", C], Command]) -> Callable[["Turn", C], Command]:
        BEFORE_APPLY[kind] = hook
        return hook

    return register


def in_transaction(hook: BatchHook) -> BatchHook:
    """Stores rows of its own with each batch. It is on the order path, and its failure is the batch's."""
    IN_TRANSACTION.append(hook)
    return hook


def after_commit(hook: BatchHook) -> BatchHook:
    """Runs on the writer's thread, in the process that wrote the batch. It must not wait for a game."""
    AFTER_COMMIT.append(hook)
    return hook


def admission(hook: AdmissionHook) -> AdmissionHook:
    """Gets the game, a newcomer's key and how many people joined before. The first answer counts."""
    ADMISSION.append(hook)
    return hook
