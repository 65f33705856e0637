import pytest

from tests.exchange.engine.scenario import Scenario


def maker(segment, price="100", at="09:00", **rules):
    rules = {"tradable_quote_seconds": 0} | rules
    return Scenario(
        segment, at=at, price=price, market_maker="mm", rules=rules, settings={"exchange_rates": {"EUR": "0.9"}}
    )


def duties(game):
    return game.desk()["obligations"]


@pytest.mark.parametrize(
    ("segment", "category", "spread", "bid", "ask", "share"),
    [
        ("bx-sponsored-shares", "dax", "1", "100000.00", "100000.00", "95"),
        ("bx-sponsored-shares", "smi", "1", "60000.00", "60000.00", "95"),
        ("bx-sponsored-shares", "bux", "5", "15000.00", "15000.00", "95"),
        ("bx-sponsored-shares", "other", "10", "10000.00", "10000.00", "95"),
        ("bx-listed-etfs", "standard", None, "0.00", "0.00", "90"),
        ("bx-sponsored-etfs", "standard", "3", "25000.00", "25000.00", "95"),
        ("bx-sponsored-funds", "equities", "2", "45000.00", "45000.00", "95"),
        ("bx-sponsored-funds", "money-market", "0.1", "90000.00", "90000.00", "95"),
        ("bx-listed-amcs", "standard", "5", "0.00", "20000.00", "90"),
        ("bx-deribx", "standard", "5", "20000.00", "0.00", "90"),
        ("bx-listed-etps", "standard", "5", "20000.00", "0.00", "90"),
        ("bx-sponsored-etps", "standard", "5", "20000.00", "0.00", "90"),
        ("bx-sponsored-bonds", "standard", "5", "25000.00", "25000.00", "80"),
    ],
)
def test_each_appendix_has_its_figures(segment, category, spread, bid, ask, share):
    found = duties(maker(segment, obligation_category=category))
    names = ("max_spread_percent", "min_bid_value", "min_ask_value", "required_percent")
    assert [found[name] for name in names] == [spread, bid, ask, share]


@pytest.mark.parametrize(
    ("bid", "ask", "quantity", "shortcoming"),
    [
        ("98.5", "101.5", 254, None),
        ("98.499", "101.51", 254, "Your spread is 3.02%; the most is 3%."),
        ("98.499", "101.5", 254, "Your spread is 3.01%; the most is 3%."),
        ("100", "101", 250, None),
        ("100", "101", 249, "Your bid is worth CHF 24’900.00; it must be CHF 25’000.00."),
        ("100", None, 250, "You have no ask."),
    ],
)
def test_a_quote_is_measured_at_the_boundary(bid, ask, quantity, shortcoming):
    game = maker("bx-sponsored-etfs")
    game.quote("q", bid, ask, quantity)
    assert (duties(game)["met"], duties(game)["shortcoming"]) == (shortcoming is None, shortcoming)


def test_the_share_of_time_counts_fills_and_leaves_out_halts():
    game = maker("bx-sponsored-etfs")
    game.quote("q", "100", "101", 250)
    game.wait("12:00")
    game.sell("s", 1)
    game.wait("13:00")
    game.control("suspend", symbol="X")
    game.wait("17:30")
    assert game.last("compliance")["day_percent"] == "75.00"
    game.control("resume", symbol="X")
    game.tomorrow("13:00")
    assert (duties(game)["day_percent"], duties(game)["month_percent"]) == ("0.00", "37.50")
    game.wait("2026-04-01T08:59")
    game.quote("april", "100", "101", 250)
    game.wait("10:00")
    assert duties(game)["month_percent"] == "100.00"


@pytest.mark.parametrize(("price", "least"), [("4.999", "1000.00"), ("5", "60000.00")])
def test_appendix_e_asks_less_below_five_francs(price, least):
    assert duties(maker("bx-sponsored-shares", price, obligation_category="smi"))["min_bid_value"] == least


def test_appendix_e_widens_the_spread_by_half_while_the_home_market_is_closed_and_adds_its_spread():
    home = {"home_opens_at": "15:30", "home_closes_at": "22:00", "home_spread_percent": "0.1"}
    game = maker("bx-sponsored-shares", obligation_category="dow-jones", **home)
    game.quote("q", "98", "102")
    assert (duties(game)["max_spread_percent"], duties(game)["shortcoming"]) == ("4.6", None)
    game.wait("15:30")
    assert (duties(game)["max_spread_percent"], duties(game)["met"]) == ("3.1", False)


def test_appendix_i_allows_three_percent_while_the_home_markets_are_closed():
    game = maker("bx-sponsored-funds", home_opens_at="15:30", home_closes_at="22:00")
    assert (duties(game)["max_spread_percent"], duties(game)["counts"]) == ("3", True)


@pytest.mark.parametrize(
    ("bid", "ask", "counts"), [("9", "9.999", False), ("9", "10", True), ("0.001", "150", True), ("0.001", None, True)]
)
def test_only_a_quote_wholly_below_ten_francs_carries_no_duties(bid, ask, counts):
    game = maker("bx-deribx", "10")
    game.quote("q", bid, ask)
    assert duties(game)["counts"] is counts


def test_appendix_f_takes_its_figures_from_the_instrument():
    game = maker("bx-listed-etfs", obligations={"standard": {"max_spread_percent": "0.5", "min_bid_value": "50000"}})
    assert (duties(game)["max_spread_percent"], duties(game)["min_bid_value"]) == ("0.5", "50000.00")
    assert game.desk("student") is None


@pytest.mark.parametrize(
    ("morning", "share"),
    [((None, None, 0), "100.00"), (("97.75", "102.25", 1), "100.00"), (("97.749", "102.25", 1000), "23.52")],
)
def test_appendix_e_asks_for_no_quote_while_the_home_market_is_closed_but_limits_any_spread(morning, share):
    game = maker("bx-sponsored-shares", obligation_category="dow-jones", home_opens_at="15:30", home_closes_at="22:00")
    game.quote("morning", *morning)
    game.wait("15:30")
    game.quote("afternoon", "99", "101")
    game.wait("17:30")
    assert game.last("compliance")["day_percent"] == share


def test_a_new_maker_does_not_inherit_the_record_of_the_last():
    game = maker("bx-sponsored-etfs")
    game.trader("next", cash={"CHF": "1000000"}, holdings={"X": 1000})
    game.wait("12:00")
    game.edit(market_maker="next")
    assert (game.last("compliance")["trader"], game.last("compliance")["day_percent"]) == ("mm", "0.00")
    game.quote("q", "99", "101", trader="next")
    game.wait("17:30")
    assert (game.last("compliance")["trader"], game.last("compliance")["month_percent"]) == ("next", "100.00")
