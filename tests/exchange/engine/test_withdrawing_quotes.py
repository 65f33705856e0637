from tests.exchange.engine.scenario import Scenario

TERMS = {"symbol": "X", "bid": "99", "bid_quantity": 10, "ask": "101", "ask_quantity": 10}


def test_quotes_only_withdraws_the_standing_quote_and_leaves_the_orders():
    game = Scenario("bx-primary-listing", market_maker="m")
    game.send("m", "quote", id="q", **TERMS)
    game.buy("order", 1, "90", trader="m")
    assert game.send("m", "cancel_all", quotes_only=True, side="buy") == ["rejected invalid_quote"]
    for _ in range(2):
        assert game.send("m", "cancel_all", quotes_only=True, symbol="X")[-1] == "done"
        assert (list(game.market.orders["m"]), game.market.listings["X"].state.quotes) == (["order"], {})
