"""The desk's page, its live state and its commands, and its two printed reports."""

from django.conf import settings
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.views.decorators.http import require_POST, require_safe

from exchange import access
from exchange.engine import Market
from exchange.engine.operations.control.sanctions import OFFICER
from exchange.engine.reasons import Refusal
from exchange.engine.views import traders
from exchange.engine.writing import Json
from exchange.frames import read_frame
from exchange.matching import read
from exchange.models import Game, Seat
from marketcontrol import commands, desk_lists, desk_presence, following, market_state
from marketcontrol.names import trader_names
from marketcontrol.officers import Officer, desk_view, limit_students, students_only_sanction
from marketcontrol.settlement import CCP
from marketcontrol.terms import chosen_day, terms_of


def _page(request: HttpRequest, officer: Officer, name: str, context: Json) -> HttpResponse:
    frame = {"game": officer.game, "on_desk": True, "is_staff": officer.trader is None, "section": name}
    return render(request, f"control/{name}.html", frame | context)


@desk_view
@require_safe
def desk(request: HttpRequest, officer: Officer) -> HttpResponse:
    students = Seat.objects.filter(game=officer.game, trader__role=OFFICER).count() if officer.trader else 0
    poll = max(settings.CONTROL_POLL_SECONDS, students / settings.CONTROL_POLLS_A_SECOND)
    props = {"gameId": officer.game.pk, "isStaff": officer.trader is None, "pollMs": round(poll * 1000)}
    return _page(request, officer, "desk", {"props": props})


@desk_view
@require_safe
def state(request: HttpRequest, officer: Officer) -> HttpResponse:
    desk_presence.note(officer)
    answer = read(officer.game.pk, market_state.desk_state) | desk_lists.summary(officer)
    if listed := desk_lists.LISTS.get(request.GET.get("list", "")):
        answer |= listed(officer, request.GET.get("search", "").replace("\0", "").strip()[:100])
    limited = students_only_sanction(officer.game)
    return JsonResponse(answer | {"rows": settings.CONTROL_LIST_ROWS, "students_only_sanction": limited})


@access.staff_view
@require_POST
def students(request: HttpRequest, game: Game) -> HttpResponse:
    """What students on the desk may do. It changes nothing in the market, so it is no command."""
    try:
        sanctions_only = read_frame(request.body).get("sanctions_only") is True
    except Refusal as refusal:
        return JsonResponse(market_state.reason_view(refusal.reason), status=400)
    limit_students(game, sanctions_only=sanctions_only)
    powers = "only decide alerts and sanctions" if sanctions_only else "use the whole desk"
    return JsonResponse({"event": "done", "message": f"Students on the desk can {powers}."})


@desk_view
@require_POST
def command(request: HttpRequest, officer: Officer) -> HttpResponse:
    """A refusal is an ordinary answer here, and the form shows it at its field."""
    try:
        done = commands.send(officer, commands.read_command(officer, read_frame(request.body)))
    except Refusal as refusal:
        return JsonResponse({"event": "rejected", "field": refusal.field} | market_state.reason_view(refusal.reason))
    return JsonResponse({"event": "done", "message": done})


@desk_view
@require_safe
def clearing(request: HttpRequest, officer: Officer) -> HttpResponse:
    terms, names = terms_of(officer.game), trader_names(officer.game) | {CCP: "Central counterparty"}
    with following.register_of(officer.game) as register:
        settlement = register.state.settlement
        days = settlement.days()
        day = chosen_day(request, next((due for due in days if due > terms.today), days[-1] if days else terms.today))
        instructions, fails = settlement.instructions(day, terms.has_ccp), settlement.fails(terms.today)
    rows = [
        {
            "instruction": each,
            "party": names.get(each.party),
            "other": names.get(each.other),
            "currency": terms.instruments[each.symbol].currency,
            "code": terms.clearing_code(each.symbol),
        }
        for each in instructions
    ]
    with_ccp = [each.totals for each in instructions if each.other == CCP]
    context = {
        "day": day,
        "days": sorted({*days, day}),
        "settled": day <= terms.today,
        "page": Paginator(rows, settings.CONTROL_PAGE_ROWS).get_page(request.GET.get("page")),
        "gross": sum(totals.gross_units for totals in with_ccp) // 2,
        "net": sum(max(totals.units, 0) for totals in with_ccp),
        "fails": [(names.get(fail.trader), fail) for fail in sorted(fails, key=lambda f: f.delivered is not None)],
    }
    return _page(request, officer, "clearing", context)


def _live_compliance(market: Market) -> list[Json]:
    desks = (
        (maker, traders.desk_view(listing, maker))
        for listing in market.listings.values()
        if (maker := listing.instrument.market_maker) in market.accounts and maker
    )
    return [
        view["obligations"] | {"symbol": view["symbol"], "name": market.accounts[maker].name}
        for maker, view in desks
        if view and "obligations" in view
    ]


@desk_view
@require_safe
def reports(request: HttpRequest, officer: Officer) -> HttpResponse:
    terms, names = terms_of(officer.game), trader_names(officer.game)
    with following.register_of(officer.game) as register:
        statistics = [
            {
                "day": day,
                "instrument": terms.instruments[symbol],
                "figures": figures.summary(),
            }
            for (day, symbol), figures in sorted(register.state.statistics.days.items(), reverse=True)
        ]
        compliance = [(names.get(event.trader), event) for event in reversed(register.state.compliance)]
    context = {
        "page": Paginator(statistics, settings.CONTROL_PAGE_ROWS).get_page(request.GET.get("page")),
        "compliance": compliance[: settings.CONTROL_PAGE_ROWS],
        "makers": read(officer.game.pk, _live_compliance),
    }
    return _page(request, officer, "reports", context)
