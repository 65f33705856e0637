from exchange.engine.views.traders import portfolio_view, valuation_view
from tests.exchange.engine.scenario import Scenario


def funded(cash="1000", units=0, limits=None, **scenario):
    game = Scenario(**scenario)
    game.trader("t", cash={"CHF": cash}, holdings={"X": units}, limits=limits or {})
    return game


def test_open_orders_reserve_cash_until_they_end():
    game = funded()
    game.buy("b1", 6, "100", trader="t")
    assert game.buy("b2", 5, "100", trader="t") == ["rejected b2 insufficient_cash"]
    assert game.last("rejected")["message"] == (
        "Buying 5 X at 100.00 needs CHF 500.00, and you have CHF 400.00 available: enough for 4."
    )
    assert game.amend("b1", "t", quantity=11) == ["rejected b1 insufficient_cash"]
    assert game.amend("b1", "t", quantity=10) == ["amended b1"]
    game.sell("s", 3)
    assert game.cash("t") == ("700.00", "700.00")
    game.cancel("b1", "t")
    assert game.cash("t") == ("700.00", "0.00")


def test_a_better_price_than_the_limit_frees_the_difference():
    game = funded()
    game.sell("s", 4, "90")
    game.buy("b", 10, "100", trader="t")
    assert game.cash("t") == ("640.00", "600.00")


def test_cash_is_exact_below_a_cent():
    game = funded(cash="1", price="0.004", rules={"tick": "0.001"})
    game.sell("s", 1, "0.004")
    game.buy("b", 1, trader="t")
    assert game.cash("t") == ("0.996", "0.00")


def test_credit_and_short_sales_go_exactly_to_their_limits():
    game = funded(units=5, limits={"credit": "200", "short": 3})
    assert game.buy("b1", 13, "92.31", trader="t") == ["rejected b1 insufficient_cash"]
    assert game.buy("b2", 15, "80", trader="t") == ["accepted b2"]
    assert game.sell("s1", 9, "110", trader="t") == ["rejected s1 insufficient_units"]
    assert game.sell("s2", 8, "110", trader="t") == ["accepted s2"]


def test_one_credit_line_serves_all_currencies():
    game = funded(cash="0", limits={"credit": "1000"}, settings={"exchange_rates": {"EUR": "0.5"}})
    game.add_instrument("E", currency="EUR")
    assert game.buy("euros", 12, "100", trader="t", symbol="E") == ["accepted euros"]
    assert game.buy("b1", 5, "100", trader="t") == ["rejected b1 insufficient_cash"]
    assert game.buy("b2", 4, "100", trader="t") == ["accepted b2"]


def test_a_market_order_stops_where_the_money_ends():
    game = funded()
    game.sell("s1", 5, "100")
    game.sell("s2", 50, "120")
    assert game.buy("m", 20, trader="t") == [
        "accepted m",
        "trade m s1 5@100.00",
        "trade m s2 4@120.00",
        "removed m cash_used_up",
    ]
    assert game.cash("t") == ("20.00", "0.00")
    assert game.buy("again", 1, trader="t") == ["rejected again insufficient_cash"]


def test_a_market_fok_that_would_run_out_of_money_trades_nothing():
    game = funded()
    game.sell("s1", 5, "100")
    game.sell("s2", 50, "120")
    assert game.buy("m", 10, trader="t", validity="fok") == ["accepted m", "removed m fok_unfilled"]


def test_a_resting_market_buy_never_overspends():
    game = funded(rules={"market_orders": "rest"})
    game.buy("m", 10, trader="t")
    assert game.sell("s", 10, "300") == ["accepted s", "trade m s 3@300.00", "removed m cash_used_up"]


def test_taking_cash_away_removes_the_newest_uncovered_orders():
    game = funded()
    game.buy("old", 5, "100", trader="t")
    game.buy("new", 5, "100", trader="t")
    events = game.control("adjust", participant="t", reason="Typing error", cash={"CHF": "-0.01"})
    assert events == ["cash_posted adjustment", "removed new no_longer_covered"]


def test_the_venues_fee_has_its_minimum_and_maximum_per_order():
    game = funded(cash="1010", segment="bx-listed-funds", settings={"fees": {"venue": True}})
    assert game.buy("b1", 10, "100.001", trader="t") == ["rejected b1 insufficient_cash"]
    game.buy("b2", 10, "100", trader="t")
    game.sell("s1", 4)
    game.sell("s2", 6)
    assert game.cash("t") == ("0.00", "0.00")
    game.cross("100", 2_000)
    game.cross("100", 6_000)
    assert [trade.buyer_fee for trade in game.trades()] == [10_000_000, 0, 20_000_000, 50_000_000]


def test_a_commission_is_charged_and_the_resting_side_gets_its_rebate():
    game = Scenario(settings={"fees": {"per_unit": "0.02", "percent": "0.005", "maker_rebate": "0.03"}})
    game.sell("s", 101, "100")
    game.buy("b", 101)
    assert (game.last("trade")["buyer_fee"], game.last("trade")["seller_fee"]) == ("2.53", "-0.50")


def test_position_limits_count_open_orders_and_let_a_trader_reduce():
    game = funded(cash="100000", units=8, limits={"net": 10, "gross": 14, "short": 100})
    game.add_instrument("Y")
    assert game.buy("b1", 2, "90", trader="t") == ["accepted b1"]
    assert game.buy("b2", 1, "90", trader="t") == ["rejected b2 position_limit"]
    assert game.sell("s1", 5, "110", trader="t", symbol="Y") == ["rejected s1 position_limit"]
    assert game.sell("s2", 4, "110", trader="t", symbol="Y") == ["accepted s2"]
    game.control("adjust", participant="t", reason="Gift", holdings={"X": 20})
    assert game.sell("s3", 3, "110", trader="t") == ["accepted s3"]


def test_a_fine_replaces_the_refusal_where_the_game_sets_one():
    game = funded(cash="2000", limits={"net": 10, "fine": "0.50"})
    game.sell("s", 14, "100")
    assert game.buy("b", 14, "100", trader="t") == ["accepted b", "trade b s 14@100.00", "cash_posted fine"]
    assert game.cash("t") == ("598.00", "0.00")


def test_two_listings_of_one_share_have_one_position():
    game = funded(units=10)
    game.add_instrument("X2", asset="X")
    assert game.sell("s1", 6, "101", trader="t", symbol="X2") == ["accepted s1"]
    assert game.sell("s2", 5, "101", trader="t") == ["rejected s2 insufficient_units"]


def test_the_portfolio_shows_average_price_and_profit():
    game = funded(cash="10000", limits={"short": 10})
    for price in ("100", "110"):
        game.sell(f"s{price}", 10, price)
        game.buy(f"b{price}", 10, trader="t")
    game.buy("bid", 25, "120")
    game.sell("out", 25, trader="t")
    (position,) = portfolio_view(game.market, "t")["positions"]
    assert (position["quantity"], position["average_price"], position["realised"]) == (-5, "120.00", "300.00")
    assert valuation_view(game.market, "t") == {"value": "10300.00", "profit": "300.00"}


def test_a_trader_at_the_limit_of_open_orders_can_still_trade_at_once():
    game = funded(limits={"open_orders": 2})
    game.buy("b1", 1, "90", trader="t")
    game.buy("b2", 1, "90", trader="t")
    assert game.buy("b3", 1, "90", trader="t") == ["rejected b3 too_many_open_orders"]
    game.sell("s", 1, "100")
    assert game.buy("ioc", 1, "100", trader="t", validity="ioc") == ["accepted ioc", "trade ioc s 1@100.00"]


def test_a_lower_position_limit_removes_the_newest_orders_that_would_pass_it():
    game = Scenario()
    game.trader("t", cash={"CHF": "100000"}, holdings={"X": 50})
    for order_id in ("old", "new"):
        game.buy(order_id, 50, "90", trader="t")
    game.sell("reducing", 50, "110", trader="t")
    assert game.control("update_trader", participant="t", limits={"net": 150}) == []
    assert game.control("update_trader", participant="t", limits={"net": 149}) == ["removed new position_limit"]
    assert game.control("update_trader", participant="t", limits={"net": 10}) == ["removed old position_limit"]
