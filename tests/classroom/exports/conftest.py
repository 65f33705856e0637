from tests.accounts.cast import cast
from tests.classroom.console.lessons import lesson

__all__ = ["cast", "lesson"]
