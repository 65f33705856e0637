"""Why a command got no answer from the rules."""


class Unavailable(Exception):
    """The game cannot be reached. A command may or may not have been stored, and can safely be sent again."""

    code = "unavailable"

    def __init__(self, message: str = "The exchange cannot store orders at the moment. Try again shortly.") -> None:
        super().__init__(message)
        self.message = message


class Busy(Unavailable):
    """The game's queue is full. The command was not taken."""

    code = "busy"


class NoSuchGame(Unavailable):
    """The game has been deleted."""

    code = "no_such_game"


class Overtaken(Exception):
    """Another process committed first."""
