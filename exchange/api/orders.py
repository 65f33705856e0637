"""A trader's own: commands, orders, fills and portfolio."""

from typing import Annotated

from django.db.models import Q
from django.http import HttpResponse
from ninja import Query, Router

from exchange import history, models
from exchange.api.requests import TraderRequest, answer, body_of
from exchange.engine import Market, codec, wire
from exchange.engine.commands import Command, Place
from exchange.engine.entry import UNKNOWN_ORDER
from exchange.engine.events import Event, Queued
from exchange.engine.reading import shown
from exchange.engine.reasons import Reason, Refusal
from exchange.engine.views import traders
from exchange.engine.views.orders import order_view
from exchange.engine.writing import Json
from exchange.journal import refusal_of
from exchange.matching import codes, read, submit
from exchange.viewers import Viewer

router = Router(tags=["trading"])

Limit = Annotated[int, Query(ge=1, le=1000)]
Before = Annotated[int | None, Query(ge=0, le=2**62)]


def parse(viewer: Viewer, fields: Json) -> Command:
    if viewer.read_only:
        raise codes.READ_ONLY.refusal(f"You are watching {viewer.trader.name}'s screen, and cannot trade on it.")
    return wire.parse(fields, viewer.trader.key, by=viewer.sender.by, algorithmic=viewer.program)


def send(viewer: Viewer, command: Command) -> list[Event]:
    """The command's events, once they are committed. Raises its `Refusal`."""
    events = submit(viewer.game.pk, command, viewer.sender)
    if refusal := refusal_of(command, events):
        raise Refusal(Reason(refusal.code, refusal.message, refusal.rule), refusal.field)
    return events


def _views(viewer: Viewer, states: list[str]) -> list[Json]:
    orders = [codec.decode_order(state) for state in states]
    return read(viewer.game.pk, lambda market: [order_view(market.listings[o.symbol], o) for o in orders])


def _order(viewer: Viewer, client_id: str) -> Json | None:
    own = models.Order.objects.filter(game=viewer.game, trader=viewer.trader.key, client_id=client_id)
    states = list(own.values_list("number", "state")) if client_id.isprintable() else []
    return _views(viewer, [max(states)[1]])[0] if states else None


def _change(viewer: Viewer, fields: Json, status: int = 200) -> HttpResponse:
    command = parse(viewer, fields)
    client_id = getattr(command, "id", "")
    queued = next((event for event in send(viewer, command) if isinstance(event, Queued)), None)
    order = _order(viewer, client_id)
    if queued is None:
        return answer(order, status)
    waiting = {"id": client_id, "status": "queued", "filled": 0}
    return answer((order or waiting) | {"code": queued.code, "message": queued.message, "rule": queued.rule}, 202)


@router.post("/orders")
def place_order(request: TraderRequest) -> HttpResponse:
    """Place an order. Sending its id again places nothing more."""
    return _change(request.auth, body_of(request) | {"op": "place"}, 201)


@router.get("/orders")
def list_orders(
    request: TraderRequest, open: bool | None = None, limit: Limit = 200, before: Before = None
) -> HttpResponse:
    """Your orders, newest first. `before` is an order's number."""
    viewer = request.auth
    own = models.Order.objects.filter(game=viewer.game, trader=viewer.trader.key).order_by("-number")
    own = own if open is None else own.filter(is_open=open)
    own = own if before is None else own.filter(number__lt=before)
    return answer({"orders": _views(viewer, list(own.values_list("state", flat=True)[:limit]))})


@router.post("/preview")
def preview_order(request: TraderRequest) -> HttpResponse:
    """What an order would come to, or why it would be refused. Nothing is placed."""
    viewer = request.auth
    command = wire.parse({"id": "preview"} | body_of(request) | {"op": "place"}, viewer.trader.key)
    assert isinstance(command, Place)
    return answer(read(viewer.game.pk, lambda market: traders.preview(market, command)))


@router.get("/orders/{id}")
def get_order(request: TraderRequest, id: str) -> HttpResponse:
    if (order := _order(request.auth, id)) is None:
        raise UNKNOWN_ORDER.refusal(f"You have no order with the id {shown(id)}.", "id")
    return answer(order)


@router.patch("/orders/{id}")
def amend_order(request: TraderRequest, id: str) -> HttpResponse:
    return _change(request.auth, body_of(request) | {"op": "amend", "id": id})


@router.delete("/orders/{id}")
def cancel_order(request: TraderRequest, id: str) -> HttpResponse:
    return _change(request.auth, {"op": "cancel", "id": id})


@router.post("/commands")
def send_command(request: TraderRequest) -> HttpResponse:
    """Any command that the socket takes, answered by your own events."""
    viewer = request.auth
    events = send(viewer, parse(viewer, body_of(request)))

    def own(market: Market) -> list[Json]:
        return [view for event in events for trader, view in wire.private(market, event) if trader == viewer.trader.key]

    return answer({"events": read(viewer.game.pk, own)})


@router.get("/portfolio")
def portfolio(request: TraderRequest) -> HttpResponse:
    key = request.auth.trader.key
    return answer(read(request.auth.game.pk, lambda m: traders.portfolio_view(m, key) | traders.valuation_view(m, key)))


@router.get("/fills")
def fills(request: TraderRequest, limit: Limit = 200, before: Before = None) -> HttpResponse:
    """Your side of your trades, newest first. `before` is a trade's number."""
    game, key = request.auth.game, request.auth.trader.key
    own = models.Trade.objects.filter(Q(game=game, buyer=key) | Q(game=game, seller=key)).order_by("-number")
    own = own if before is None else own.filter(number__lt=before)
    trades = list(own.values_list("event", "cancelled")[:limit])
    return answer({"fills": read(game.pk, lambda market: history.fills(market, key, trades))})
