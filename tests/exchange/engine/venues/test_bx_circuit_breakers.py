import pytest

from tests.exchange.engine.scenario import Scenario


def traded_at(price, **facts):
    game = Scenario("bx-primary-listing", price=price, **facts)
    game.cross(price)
    return game


@pytest.mark.parametrize(
    ("reference", "price", "fires"),
    [
        ("100", "110", False),
        ("100", "110.10", True),
        ("100", "90", False),
        ("100", "89.95", True),
        ("10", "15", False),
        ("10.05", "15", True),
    ],
)
def test_appendix_a_stops_trading_past_ten_percent_above_ten_francs(reference, price, fires):
    assert traded_at(reference).cross(price) == ["phase auction dynamic_breaker" if fires else "trade"]


def test_the_dynamic_breaker_has_no_reference_before_the_days_first_trade():
    assert Scenario("bx-primary-listing").cross("150") == ["trade"]


def test_fills_inside_the_limit_stand_and_the_remainder_joins_the_auction():
    game = traded_at("100")
    game.sell("near", 5, "109")
    game.sell("far", 5, "112")
    assert game.buy("b", 8) == ["accepted b", "trade b near 5@109.00", "phase auction dynamic_breaker"]
    assert game.book()["reason"]["message"].startswith("The next trade would be at 112.00, 12.00% above the last price")
    assert game.book()["until"] == "2026-03-03T09:55:00.000+01:00"
    assert game.wait("09:54:59.999") == []
    assert game.wait("09:55") == ["trade b far 3@112.00", "phase continuous"]
    assert game.cross("101") == ["trade"]


def test_an_auction_with_no_trade_leaves_the_dynamic_reference():
    game = traded_at("100")
    game.sell("s", 5, "115")
    assert game.buy("ioc", 5, validity="ioc") == [
        "accepted ioc",
        "phase auction dynamic_breaker",
        "removed ioc ioc_remainder",
    ]
    assert game.wait("09:55") == ["phase continuous"]
    assert game.buy("b", 5, "115") == ["accepted b", "phase auction dynamic_breaker"]


def test_a_fok_past_the_limit_is_rejected_and_interrupts_nothing():
    game = traded_at("100")
    game.sell("near", 5, "105")
    game.sell("far", 5, "115")
    assert game.buy("f1", 6, "115", validity="fok") == ["rejected f1 fok_past_limit"]
    assert game.buy("f2", 11, "115", validity="fok") == ["accepted f2", "removed f2 fok_unfilled"]
    assert game.buy("f3", 5, "115", validity="fok") == ["accepted f3", "trade f3 near 5@105.00"]


@pytest.mark.parametrize(
    ("reference", "price", "delayed"), [("100", "109.90", False), ("100", "110", True), ("10", "20", False)]
)
def test_the_opening_is_delayed_once_at_ten_percent(reference, price, delayed):
    game = Scenario("bx-primary-listing", at="08:30", price=reference)
    game.cross(price)
    opening = game.wait("09:00")
    if delayed:
        assert opening == ["phase auction delayed_opening"]
        assert game.wait("09:14:59.999") == []
        opening = game.wait("09:15")
    assert [line.split()[0] for line in opening] == ["trade", "phase"]


def static_only(at="09:40"):
    return Scenario("bx-listed-funds", at=at, rules={"static_breaker_percent": "5"})


def test_the_static_breaker_measures_from_the_previous_close_if_there_was_no_opening_price():
    game = static_only()
    assert game.cross("104.999") == ["trade"]
    assert game.cross("105") == ["phase auction static_breaker"]


def test_the_static_breaker_measures_from_the_last_auction():
    game = static_only(at="08:30")
    game.cross("200")
    game.wait("09:30")
    assert game.cross("209") == ["trade"]
    assert game.cross("210") == ["phase auction static_breaker"]
    game.wait("09:45")
    assert game.cross("220") == ["trade"]
    assert game.cross("220.5") == ["phase auction static_breaker"]


def test_after_an_auction_with_no_trade_the_static_reference_is_the_last_price():
    game = static_only()
    game.cross("104")
    game.sell("s", 1, "106")
    game.buy("b", 1, validity="ioc")
    game.wait("09:55")
    assert game.buy("again", 1) == ["accepted again", "trade again s 1@106.00"]


def test_an_interruption_that_runs_into_the_close_ends_with_no_trade():
    game = traded_at("100", at="17:20")
    game.cross("120")
    assert [line.split()[0] for line in game.wait("18:00")] == ["removed", "removed", "phase", "phase"]
