"""The one trader's route that needs the case."""

from django.http import HttpResponse
from ninja import Router

from classroom.cases.games import case_of
from classroom.programs import shapes
from exchange.api.problems import PROBLEMS
from exchange.api.requests import TraderRequest, TraderToken, answer

router = Router(auth=TraderToken(), tags=["Your account"])


@router.get("/brief", response={200: shapes.Brief, **PROBLEMS})
def get_brief(request: TraderRequest) -> HttpResponse:
    """Your task in this game. It is empty if the game has no case."""
    game, role = request.auth.game, request.auth.trader.role
    case = case_of(game)
    parts = (part.brief for part in (case, case and case.role(role)) if part)
    return answer({"title": game.title, "role": role, "brief": "\n\n".join(parts).strip()})
