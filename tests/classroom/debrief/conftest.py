from tests.accounts.cast import cast  # noqa: F401
from tests.classroom.debrief.lesson import lesson  # noqa: F401
