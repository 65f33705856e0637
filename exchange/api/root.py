"""The API object, and how every refusal is answered: 4xx with its code, its sentence and its rule."""

from django.db import InterfaceError, OperationalError
from django.http import Http404, HttpRequest, HttpResponse
from ninja import NinjaAPI
from ninja.errors import ValidationError

from exchange.api import market, orders
from exchange.api.requests import TraderAuth, answer
from exchange.engine.reasons import Refusal, rule_link
from exchange.engine.wire import INVALID_FIELD
from exchange.matching import Unavailable
from exchange.viewers import Denied

api = NinjaAPI(title="Parkett", version="1", urls_namespace="api", auth=TraderAuth(), docs_url=None)
api.add_router("", orders.router)
api.add_router("", market.router)

_STATUSES = {"broken_json": 400, "read_only": 403, "unknown_order": 404, "id_reused": 409, "frame_too_large": 413}


def _problem(status: int, code: str, message: str, rule: str = "", **more: object) -> HttpResponse:
    return answer({"code": code, "message": message, "rule": rule, **more}, status)


@api.exception_handler(Refusal)
def refused(request: HttpRequest, refusal: Refusal) -> HttpResponse:
    code, message, rule = refusal.reason.code, refusal.reason.message, refusal.reason.rule
    status = 404 if code == "unknown_symbol" and request.method == "GET" else _STATUSES.get(code, 422)
    return _problem(status, code, message, rule, rule_link=rule_link(code, rule), field=refusal.field)


@api.exception_handler(ValidationError)
def invalid_parameter(request: HttpRequest, error: ValidationError) -> HttpResponse:
    field = str(error.errors[0]["loc"][-1])
    return refused(request, INVALID_FIELD.refusal(f"{field}: {error.errors[0]['msg']}.", field))


@api.exception_handler(Denied)
def denied(request: HttpRequest, denial: Denied) -> HttpResponse:
    return _problem(denial.status, denial.code, denial.message)


@api.exception_handler(Http404)
def not_found(request: HttpRequest, error: Http404) -> HttpResponse:
    return _problem(404, "not_found", "There is nothing at this address.")


@api.exception_handler(InterfaceError)
@api.exception_handler(OperationalError)
@api.exception_handler(Unavailable)
def unavailable(request: HttpRequest, error: Exception) -> HttpResponse:
    known = error if isinstance(error, Unavailable) else Unavailable()
    return _problem(503, known.code, known.message)
