"""Who sends a request, what its body says, and how it is answered."""

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from ninja.security import HttpBearer
from ninja.utils import check_csrf

from exchange import viewers
from exchange.engine import codec
from exchange.engine.writing import Json
from exchange.frames import read_frame
from exchange.viewers import Denied, Viewer


class TraderRequest(HttpRequest):
    auth: Viewer


class TraderAuth(HttpBearer):
    """A token or, from Parkett's own pages, the session with `?game=`."""

    def __call__(self, request: HttpRequest) -> Viewer:
        if header := request.headers.get("Authorization"):
            return self.authenticate(request, viewers.bearer_token(header))
        query = request.GET
        viewer = viewers.by_session(request.session, request.user, query.get("game", ""), query.get("trader", ""))
        if check_csrf(request):
            raise Denied(403, "csrf_failed", "This request did not come from Parkett's own page. Reload it.")
        return viewer

    def authenticate(self, request: HttpRequest, token: str) -> Viewer:
        return viewers.by_token(token)


def body_of(request: HttpRequest) -> Json:
    return read_frame(request.read(settings.COMMAND_BYTES + 1))


def answer(data: object, status: int = 200) -> HttpResponse:
    return HttpResponse(codec.encode(data), "application/json", status, headers={"Cache-Control": "no-store"})
