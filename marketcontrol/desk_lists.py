"""The desk's lists: trades, orders, participants, alerts, the log and the newsboard."""

from collections.abc import Callable
from itertools import islice

from django.conf import settings
from django.db.models import Q, QuerySet
from django.db.models.functions import Lower

from accounts.names import name_key
from exchange.engine import codec
from exchange.engine.operations.control.actions import cite
from exchange.engine.operations.control.procedures import made_at
from exchange.engine.operations.control.publication import DEFERRED_SERIES
from exchange.engine.operations.control.sanctions import OFFICER
from exchange.engine.orders import client_id
from exchange.engine.units import price_text, time_text
from exchange.engine.writing import Json, optional_price
from exchange.matching import read
from exchange.matching.turn import decode_trade
from exchange.models import Game, Order, Trade, Trader
from marketcontrol import following, market_state
from marketcontrol.market_state import reason_view, rule_view
from marketcontrol.names import people, trader_names
from marketcontrol.officers import Officer
from marketcontrol.register import Bulletin, Decision
from marketcontrol.surveillance import Alert

ROWS = settings.CONTROL_LIST_ROWS


def _named(game: Game, search: str) -> QuerySet[Trader]:
    """Whatever the case and accents, which a database may not know to leave aside."""
    if not search:
        return game.traders.all()
    wanted, names = name_key(search), game.traders.values_list("pk", "name")
    return game.traders.filter(pk__in=[pk for pk, name in names if wanted in name_key(name)])


def trades(officer: Officer, search: str) -> Json:
    game, rows = officer.game, Trade.objects.filter(game=officer.game)
    if search.isascii() and search.isdecimal() and len(search) < 16:
        rows = rows.filter(Q(game=game, number=int(search)) | Q(game=game, on_tape=int(search)))
    elif search:
        keys = _named(game, search).values("key")
        rows = rows.filter(Q(symbol__iexact=search) | Q(buyer__in=keys) | Q(seller__in=keys))
    names = trader_names(game)

    def view(row: Trade) -> Json:
        trade = decode_trade(row.event)
        return {
            "trade": trade.trade,
            "time": time_text(made_at(trade)),
            "symbol": trade.symbol,
            "quantity": trade.quantity,
            "price": price_text(trade.price),
            "buyer": names.get(trade.buyer, trade.buyer),
            "seller": names.get(trade.seller, trade.seller),
            "aggressor": trade.aggressor,
            "mechanism": trade.mechanism,
            "late": trade.late,
            "on_tape": row.on_tape,
            "cancelled": row.cancelled,
        }

    series = rows.filter(number__lte=DEFERRED_SERIES), rows.filter(number__gt=DEFERRED_SERIES)
    latest = [row for each in series for row in each.order_by("-number")[:ROWS]]
    return {"trades": [view(row) for row in sorted(latest, key=lambda row: -row.pk)[:ROWS]]}


def _orders(game: Game, rows: QuerySet[Order], search: str) -> Json:
    if search:
        rows = rows.filter(Q(symbol__iexact=search) | Q(trader__in=_named(game, search).values("key")))
    names = trader_names(game)
    orders = (codec.decode_order(state) for state in rows.order_by("-id").values_list("state", flat=True)[:ROWS])
    return {
        "orders": [
            {
                "participant": order.trader,
                "name": names.get(order.trader, order.trader),
                "id": client_id(order.id),
                "number": order.number,
                "time": time_text(order.entered),
                "symbol": order.symbol,
                "side": order.side,
                "quantity": order.quantity,
                "filled": order.filled,
                "price": optional_price(order.price),
                "status": order.status,
                "stage": "quote" if order.quote else order.stage,
            }
            for order in orders
        ]
    }


def open_orders(officer: Officer, search: str) -> Json:
    return _orders(officer.game, Order.objects.filter(game=officer.game, is_open=True), search)


def all_orders(officer: Officer, search: str) -> Json:
    return _orders(officer.game, Order.objects.filter(game=officer.game), search)


def participants(officer: Officer, search: str) -> Json:
    """A bot's role says what kind of bot it is, which a student is to find out."""
    game = officer.game
    found = _named(game, search).order_by(*(() if officer.trader else ("is_bot",)), Lower("name"))
    keys = list((found.exclude(role=OFFICER) if officer.trader else found).values_list("key", flat=True)[:ROWS])
    rows = read(game.pk, lambda market: market_state.participants(market, keys))
    bots = set(game.traders.filter(is_bot=True).values_list("key", flat=True))
    for row in rows:
        row |= {"role": None} if officer.trader else {"is_bot": row["key"] in bots}
    return {"participants": rows, "names": trader_names(game)}


def _covers(officer: Officer, decision: Decision, alert: Alert) -> bool:
    """Students each judge for themselves. An alert opens again when there is new evidence."""
    own = officer.trader is None or decision.event.officer in (None, officer.trader)
    return own and decision.played >= alert.played


def summary(officer: Officer) -> Json:
    """How many alerts wait, and how far surveillance has read."""
    with following.register_of(officer.game, whole=False) as register, following.watch_of(officer.game) as watch:
        decisions = register.state.decisions
        waiting = sum(
            not any(_covers(officer, decision, alert) for decision in decisions.get(alert.id, ()))
            for alert in watch.state.alerts.values()
        )
        return {"open_alerts": waiting, "percent_read": min(register.percent, watch.percent)}


def alerts(officer: Officer, search: str) -> Json:
    game, names = officer.game, trader_names(officer.game)
    with following.register_of(game, whole=False) as register, following.watch_of(game) as watch:
        state = register.state
        views = [
            _alert(officer, alert, state.decisions.get(alert.id, []), names, state.settlement.reversed.__contains__)
            for alert in watch.state.alerts.values()
            if search.casefold() in " ".join((alert.symbol, *(names.get(t, t) for t in alert.traders))).casefold()
        ]
        codes = {alert.id: alert.pattern.code for alert in watch.state.alerts.values()}
    views = sorted(views, key=lambda view: not view["open"])[:ROWS]
    rules = read(game.pk, lambda market: [cite(codes[v["id"]], "", market.listings[v["symbol"]]) for v in views])
    who = people(game, {decision["by"] for view in views for decision in view["decisions"]})
    for view, rule in zip(views, rules, strict=True):
        view |= reason_view(rule) | {"decisions": [d | {"by": who[d["by"]]} for d in view["decisions"]]}
    return {"alerts": views}


def _alert(
    officer: Officer, alert: Alert, decisions: list[Decision], names: dict[str, str], cancelled: Callable[[int], bool]
) -> Json:
    return {
        "id": alert.id,
        "title": alert.pattern.title,
        "symbol": alert.symbol,
        "time": time_text(alert.time),
        "count": alert.count,
        "open": not any(_covers(officer, decision, alert) for decision in decisions),
        "traders": [{"key": key, "name": names.get(key, key)} for key in alert.traders],
        "episodes": [
            {
                "summary": episode.summary,
                "steps": [
                    {
                        "time": time_text(step.time),
                        "after": step.played - episode.steps[0].played,
                        "name": step.trader and names.get(step.trader, step.trader),
                        "side": step.side,
                        "text": step.text,
                        "trade": step.trade,
                        "cancelled": step.trade is not None and cancelled(step.trade),
                    }
                    for step in episode.steps
                ],
            }
            for episode in reversed(alert.episodes)
        ],
        "decisions": [
            {"time": time_text(d.event.time), "by": d.by, "measure": d.event.measure, "reason": d.event.reason}
            for d in decisions[-ROWS:]
            if officer.trader is None or d.event.officer in (None, officer.trader)
        ],
    }


def bulletin_view(bulletin: Bulletin) -> Json:
    view = {"time": time_text(bulletin.time), "symbol": bulletin.symbol, "text": bulletin.text}
    return view | rule_view(bulletin.code, bulletin.rule)


def log(officer: Officer, search: str) -> Json:
    game, names = officer.game, trader_names(officer.game)
    with following.register_of(game, whole=False) as register:
        deeds, board = list(register.state.log)[::-1], list(register.state.newsboard)[::-1]
    if officer.trader:  # Another student's verdict would give the answer away.
        deeds = [deed for deed in deeds if deed.officer in (None, officer.trader)]
    who = people(game, {deed.by for deed in deeds})
    entries = (
        {
            "time": time_text(deed.time),
            "by": who[deed.by] if deed.by or not deed.trader else names.get(deed.trader, ""),
            "text": deed.text + (f" ({names.get(deed.participant, '')})" if deed.participant else ""),
            "reason": deed.reason,
        }
        for deed in deeds
    )
    wanted = search.casefold()
    return {
        "log": list(islice((entry for entry in entries if wanted in " ".join(entry.values()).casefold()), ROWS)),
        "newsboard": list(islice((bulletin_view(item) for item in board if wanted in item.text.casefold()), ROWS)),
    }


LISTS: dict[str, Callable[[Officer, str], Json]] = {
    "trades": trades,
    "orders": open_orders,
    "all_orders": all_orders,
    "participants": participants,
    "alerts": alerts,
    "log": log,
}
