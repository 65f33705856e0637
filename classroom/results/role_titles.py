"""What the staff's pages call a role: the case's own title, as in the students' brief."""

from collections.abc import Callable

from classroom.cases.games import case_of
from exchange.models import Game


def role_titles(game: Game) -> Callable[[str], str]:
    case = case_of(game)
    titles = {role.name: role.title for role in case.roles} if case else {}
    return lambda name: titles.get(name) or name.replace("_", " ").capitalize()
