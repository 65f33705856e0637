"""Commands that are each legal, but could crash, stall or bloat the engine, or spy on a hidden book."""

import pytest

from exchange.engine import auction, entry, wire
from exchange.engine.reading import InputError, read
from exchange.engine.settings import Settings
from tests.exchange.engine.scenario import Scenario


def test_an_iceberg_has_at_most_ten_thousand_peaks_also_after_an_amendment():
    game = Scenario()
    assert game.sell("s", 100_001, "100", peak=10) == ["rejected s invalid_order"]
    assert "at least 11" in game.last("rejected")["message"]
    assert game.sell("s", 100_000, "100", peak=10) == ["accepted s"]
    assert game.amend("s", quantity=100_001) == ["rejected s invalid_order"]
    game.buy("b", 10, "100")
    assert game.amend("s", quantity=100_010) == ["amended s"]


def test_a_trailing_stop_survives_an_amendment_that_repeats_its_stop_price():
    game = Scenario(settings={"stops": True})
    game.sell("s", 10, trail_amount="5")
    game.cross("98")
    assert game.amend("s", quantity=5, stop_price="95") == ["amended s"]
    assert game.cancel("s") == ["removed s cancelled"]


def test_cancelled_next_orders_do_not_pile_up_on_their_parent():
    game = Scenario("tradegate", market_maker="mm")
    game.buy("b", 10, "90")
    for order_id in ("n1", "n2", "n2", "n3"):
        game.sell(order_id, 10, "110", trader="b", after="b")
        game.cancel(order_id, "b")
    assert game.market.orders["b"]["b"].followers == ("n3",)


def test_all_or_none_orders_that_nothing_can_fill_cost_no_price_determination_each(monkeypatch):
    game = Scenario("tradegate", market_maker="mm")
    game.quote("q", "99", "101", 100)
    game.sell("outside", 5000, "101.50")
    for number in range(20):
        game.buy(f"b{number}", 200, "102", trader="b", all_or_none=True)
    considered, find = [], auction.find
    monkeypatch.setattr(auction, "find", lambda *args: considered.extend(args[1]) or find(*args))
    assert game.buy("far", 1, "90")[0] == "accepted far"
    assert considered == []
    assert game.quote("q2", "99", "101", 200)[-1] == "trade b0 q2 200@101.00"


@pytest.mark.parametrize("hidden_seller", [False, True])
def test_a_pass_through_order_that_cannot_trade_tells_nothing_about_the_dark_book(hidden_seller):
    game = Scenario("six-blue-chips")
    game.buy("bid", 100, "99.90")
    game.sell("ask", 100, "100.10")
    if hidden_seller:
        game.sell("s", 2000, "100", block="conditional")
    game.trader("spy", cash={"CHF": "200"})
    probe = {"op": "place", "id": "p", "symbol": "X", "side": "buy", "price": "100.0501", "block": "pass_through"}
    assert game.apply(wire.parse(probe | {"quantity": 1000}, "spy")) == ["rejected p insufficient_cash"]
    _, previewed, _ = entry.prepare(game.market, wire.parse(probe | {"quantity": 1}, "spy"))
    assert previewed.quantity == 1


def test_a_rebate_cannot_pay_for_trading_with_oneself():
    def settings(rebate):
        return read(Settings, {"starts_at": "2026-03-03T00:00", "fees": {"per_unit": "0.01", "maker_rebate": rebate}})

    settings("0.02").check()
    with pytest.raises(InputError, match="twice the fee"):
        settings("0.021").check()


def test_self_match_prevention_holds_at_tradegate():
    game = Scenario("tradegate", market_maker="mm", settings={"self_match_prevention": True})
    game.quote("q", "99", "101", 100)
    game.sell("s", 10, "100", trader="a")
    assert game.buy("b", 10, "100", trader="a")[-1] == "removed b self_match"
    assert game.sell("m", 10, "99", trader="mm")[-1] == "removed m self_match"
    assert game.buy("c", 10, "100")[-1] == "trade c s 10@100.00"
