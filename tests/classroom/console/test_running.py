import pytest

from accounts import people
from exchange.matching import read, storage, writer
from exchange.models import Game, Instrument, Notice, Segment
from marketcontrol import phase_runner
from tests.accounts.cast import browser_of
from tests.classroom.console.lessons import ROLE, order, trade
from tests.fixtures.games import DEMO

PHASED = {"instruments": [DEMO | {"rules": {}}], "schedule": {"date": "2026-03-03", "days": 1}}
MORNING = {"schedule": {"date": "2026-03-03", "starts_at": "10:00"}}


def test_the_clock_starts_skips_pauses_and_ends(lesson):
    class_ = lesson(start=False, **PHASED)

    def stands():
        live = class_.get("live/")
        return live["game"]["status"], live["instruments"][0]["phase"]

    assert class_.attempt("pause").json()["message"] == "The game is not running, so it cannot be paused."
    class_.act("start")
    assert stands() == ("running", "pre_trading")
    class_.act("skip")
    class_.act("pause")
    assert stands() == ("paused", "continuous")
    class_.act("speed", speed=30)
    class_.act("resume")
    assert class_.get("live/")["game"]["speed"] == 30
    class_.act("end")
    assert stands() == ("ended", "closed")
    assert class_.attempt("resume").status_code == 400


@pytest.mark.parametrize(("follows", "phase"), [(False, "pre_trading"), (True, "continuous")])
def test_two_hours_without_a_server_pass_only_on_the_wall_clock(lesson, monkeypatch, follows, phase):
    class_ = lesson(**PHASED)
    Game.objects.update(follows_wall_clock=follows)
    writer.stop_all()
    later = storage.wall_clock() + 2 * 3600 * 1000
    monkeypatch.setattr(storage, "wall_clock", lambda: later)
    phase_runner.tick(class_.game.pk).result(60)
    assert class_.get("live/")["instruments"][0]["phase"] == phase


def test_positions_profit_and_the_book_with_names(lesson):
    class_ = lesson()
    ada, bo, cy = class_.join("Ada", "Bo", "Cy")
    trade(ada, bo, 10, "100")
    trade(cy, bo, 10, "102")
    order(ada, "buy", 50, "99", peak=10)
    order(cy, "buy", 5, "99")
    order(bo, "buy", 1, "99.50")

    mine = class_.traders()["Ada"]
    assert (mine["holdings"], mine["cash"], mine["profit"]) == ({"DEMO": 1010}, {"CHF": "99000.00"}, "2020.00")
    assert (mine["orders"], mine["open"], mine["screens"]) == (2, 1, 0)
    bids = class_.get("live/book/", symbol="DEMO")["bids"]["orders"]
    assert [(one["trader"], one["remaining"], one["hidden"]) for one in bids] == [
        (bo.key, 1, 0),
        (ada.key, 50, 40),
        (cy.key, 5, 0),
    ]


def test_refusals_gather_by_cause(lesson):
    class_ = lesson()
    ada, bo = class_.join("Ada", "Bo")
    for player in (ada, ada, bo):
        order(player, "sell", 5000, "100")
    order(bo, "buy", 1, "100.001")
    causes = class_.get("live/refusals/")["causes"]
    assert [(one["traders"], one["count"], one["latest"]["name"]) for one in causes] == [(2, 3, "Bo"), (1, 1, "Bo")]
    assert "5’000" in causes[0]["latest"]["message"]


def test_news_reaches_all_some_or_one_and_only_public_news_the_wall(lesson):
    class_ = lesson()
    ada, bo, _ = class_.join("Ada", "Bo", "Cy")
    class_.act("news", headline="For all")
    assert class_.act("news", headline="For two", traders=[ada.key, bo.key]) == "Sent to 2 traders."
    class_.act("news", headline="For one", traders=[bo.key])
    for nobody in ({"traders": []}, {"roles": ["pilot"]}, {"traders": ["t99"]}):
        assert class_.attempt("news", headline="Secret", **nobody).status_code == 400

    sent = [(item["headline"], item["to"]) for item in class_.get("live/news/")["news"]]
    assert sent == [("For one", "Bo"), ("For two", "Ada, Bo"), ("For all", "everybody")]
    assert Notice.objects.filter(audience=ada.key, event="private_news").count() == 1
    assert [item["headline"] for item in class_.get("projector/live/")["news"]] == ["For all"]


def test_an_adjustment_is_on_the_record_and_is_profit_only_if_meant(lesson, cast):
    class_ = lesson()
    (ada,) = class_.join("Ada")
    class_.act("adjust", trader=ada.key, reason="Late start", cash={"CHF": 500.1}, holdings={"DEMO": -10})
    class_.act("adjust", trader=ada.key, reason="Quiz", cash={"CHF": "25"}, as_profit=True)

    mine = class_.traders()["Ada"]
    assert (mine["cash"], mine["holdings"], mine["profit"]) == ({"CHF": "100525.10"}, {"DEMO": 990}, "25.00")
    assert [(row["amount"], row["asset"], row["reason"], row["by"]) for row in class_.table("adjustments")] == [
        ("500.10", "CHF", "Late start", str(cast.instructor)),
        ("-10", "DEMO", "Late start", str(cast.instructor)),
        ("25.00", "CHF", "Quiz", str(cast.instructor)),
    ]
    assert class_.get("live/adjustments/")["adjustments"][0]["as_profit"] is True


def test_bad_actions_are_refused_with_their_cause(lesson):
    class_ = lesson()
    (ada,) = class_.join("Ada")
    adjust = {"action": "adjust", "trader": ada.key, "reason": "Why"}
    for fields, words in [
        ({"action": "stort"}, "Did you mean start?"),
        ({"action": "speed", "speed": 0}, "between 1 and 3’600"),
        ({"action": "news", "headline": " "}, "needs a headline"),
        (adjust | {"reason": " ", "cash": {"CHF": 1}}, "Give a reason"),
        (adjust | {"cash": {"CHF": 0}}, "Name an amount"),
        (adjust | {"cash": {"XYZ": 1}}, "no cash in 'XYZ'"),
        (adjust | {"holdings": {"NOPE": 1}}, "not traded"),
        (adjust | {"trader": "t9", "cash": {"CHF": 1}}, "no trader 't9'"),
        ({"action": "role", "trader": ada.key, "role": "king"}, "no role 'king'"),
        ({"action": "role", "trader": ada.key, "role": "market_maker"}, "Name the instrument"),
        ({"action": "instrument", "symbol": "NOPE"}, "no instrument 'NOPE'"),
        ({"action": "rename", "title": "\0"}, "not text"),
    ]:
        response = class_.attempt(**fields)
        assert (response.status_code, words in response.json()["message"]) == (400, True), response.json()
    for body in (b"{", b"[]", b"\xff", b"[" * 100_000):
        assert class_.client.post(f"{class_.url}actions/", body, content_type="application/json").status_code == 400
    assert class_.traders()["Ada"]["cash"] == {"CHF": "100000.00"}


def test_a_market_is_handed_from_the_bot_to_students_and_back(lesson):
    class_ = lesson(instruments=[{"symbol": "DEMO", "segment": "tradegate", "reference_price": "100"}])
    ada, bo = class_.join("Ada", "Bo")

    def stands():
        live = class_.get("live/")
        return live["instruments"][0]["market_maker"], [one["role"] for one in live["traders"] if not one["bot"]]

    bot, _ = stands()
    class_.act("role", trader=ada.key, role="market_maker", symbol="DEMO")
    assert stands() == (ada.key, ["market_maker", "trader"])
    class_.act("role", trader=bo.key, role="market_maker", symbol="DEMO")
    assert stands() == (bo.key, ["trader", "market_maker"])
    assert read(class_.game.pk, lambda market: market.accounts[ada.key].limits.short) == 0
    class_.act("role", trader=bo.key, role="trader")
    assert stands() == (bot, ["trader", "trader"])
    assert bot.startswith("bot-")


def test_a_removed_student_leaves_no_order_and_no_empty_desk_and_trades_again_once_restored(lesson):
    class_ = lesson(instruments=[{"symbol": "DEMO", "segment": "tradegate", "reference_price": "100"}], **MORNING)
    (ada,) = class_.join("Ada")
    order(ada, "sell", 1, "110")
    bot = class_.get("live/")["instruments"][0]["market_maker"]
    class_.act("role", trader=ada.key, role="market_maker", symbol="DEMO")
    class_.act("pause")
    assert class_.traders()["Ada"]["open"] == 1

    people.remove(ada.participant)
    assert class_.traders()["Ada"]["open"] == 0
    assert class_.get("live/")["instruments"][0]["market_maker"] == bot

    people.restore(ada.participant)
    class_.act("resume")
    order(ada, "sell", 1, "110")
    assert class_.traders()["Ada"]["open"] == 1


def test_a_teams_orders_stay_until_its_last_member_is_removed(lesson, cast):
    class_ = lesson()
    ada, bo = class_.join("Ada", "Bo", team=cast.course.teams.create(name="Owls"))
    order(ada, "buy", 1, "90")
    for member, left in ((ada, 1), (bo, 0)):
        people.remove(member.participant)
        assert class_.traders()["Owls"]["open"] == left


def test_a_student_on_the_desk_cannot_trade_even_a_new_instrument(lesson):
    class_ = lesson()
    ada, bo = class_.join("Ada", "Bo")
    order(ada, "buy", 1, "99")
    class_.act("role", trader=ada.key, role="market_control")
    segment, _ = Segment.objects.get_or_create(key="practice")
    Instrument.objects.create(symbol="NEW", name="New", segment=segment, rules={"always_open": True})
    assert "no price yet" in class_.attempt("instrument", symbol="new").json()["message"]
    class_.act("instrument", symbol="new", reference_price="20")

    def answer(player):
        return type(order(player, "buy", 1, "20", symbol="NEW")[0]).__name__

    assert class_.traders()["Ada"]["open"] == 0
    assert (answer(ada), answer(bo)) == ("Rejected", "Accepted")
    class_.act("role", trader=ada.key, role="trader")
    assert answer(ada) == "Accepted"


def test_bots_programs_and_joining_are_switched(lesson):
    class_ = lesson(bots=[{"kind": "noise"}])
    (ada,) = class_.join("Ada")
    class_.act("bots", percent=0)
    assert class_.get("live/settings/")["bots"] == 0

    def portfolio():
        return browser_of(None).get("/api/v1/portfolio", headers={"Authorization": f"Bearer {ada.token}"}).status_code

    assert portfolio() == 200
    class_.act("programs", allowed=False)
    assert portfolio() == 403
    class_.act("joining", open=False)
    assert not class_.game.joining_open


def test_the_wall_gives_away_no_hidden_name_quantity_or_true_value(lesson):
    class_ = lesson(values={"DEMO": {"start": "137"}})
    ada, bo = class_.join("Ada", "Bo")
    trade(ada, bo, 10, "100")
    order(ada, "buy", 500, "99", peak=10)
    hall = class_.get("projector/live/")
    assert hall["book"]["bids"][0]["quantity"] == 10
    assert (hall["leaders"], hall["final"]) == ([], None)
    assert [(point["price"], point["quantity"]) for point in hall["chart"] + hall["tape"]] == [("100.00", 10)] * 2

    class_.act("end")
    assert class_.get("projector/live/")["final"] == {"price": "137.00", "basis": "true_value"}
    assert b"Ada" in class_.client.get(f"{class_.url}projector/live/").content
    class_.act("leaderboard", shows="anonymous")
    assert b"Ada" not in class_.client.get(f"{class_.url}projector/live/").content
    assert [leader["profit"] for leader in class_.get("projector/live/")["leaders"]] == ["37370.00", "36630.00"]
    class_.act("leaderboard", shows="off")
    assert class_.get("projector/live/")["leaders"] == []


def test_the_console_names_members_and_absentees_and_hears_of_requests_and_the_desk(lesson, cast):
    class_ = lesson(roles=[ROLE | {"title": "Fund manager"}])
    ada, _ = class_.join("Ada", "Bo", team=cast.course.teams.create(name="Bulls"))
    cy, di = class_.join("Cy", "Di")
    cast.course.participants.create(name="Ed", on_roster=True)
    class_.act("role", trader=di.key, role="market_control")
    trade(ada, cy, 10, "100")
    cy.send(op="report_mistrade", trade=1, market_price="110", reason="Too cheap.")
    assert class_.traders()["Di"]["screens"] == 0
    browser_of(di.participant).get(f"{class_.url}control/state/")

    overview, traders = class_.get("live/"), class_.traders()
    assert (overview["absent"], overview["requests"]) == (["Ed"], 1)
    assert (traders["Bulls"]["members"], traders["Di"]["screens"]) == (["Ada", "Bo"], 1)
    assert traders["Cy"]["role_title"] == "Fund manager"
    assert '<td class="spare">Fund manager</td>' in class_.client.get(f"{class_.url}results/").text


def test_only_the_courses_staff_get_in(lesson, cast):
    class_ = lesson()
    (ada,) = class_.join("Ada")
    for person, status in [(None, 401), (ada.participant, 401), (cast.outsider, 404), (cast.assistant, 200)]:
        response = browser_of(person).post(f"{class_.url}actions/", {"action": "pause"}, "application/json")
        class_.game.refresh_from_db()
        assert (response.status_code, class_.game.status) == (status, "paused" if status == 200 else "running")
