from tests.exchange.engine.scenario import Scenario


def test_the_best_price_trades_first_and_then_the_oldest_order():
    game = Scenario()
    game.sell("dear", 10, "100.02")
    game.sell("old", 10, "100.01")
    game.sell("new", 10, "100.01")
    assert game.buy("b", 25, "100.05") == [
        "accepted b",
        "trade b old 10@100.01",
        "trade b new 10@100.01",
        "trade b dear 5@100.02",
    ]
    assert game.order("b")["average_price"] == "100.012"
    assert game.levels("asks") == [("100.02", 5)]


def test_a_limit_orders_remainder_rests_and_a_market_orders_is_cancelled():
    game = Scenario()
    game.sell("s1", 10, "100")
    assert game.buy("limit", 15, "100") == ["accepted limit", "trade limit s1 10@100.00"]
    assert game.sell("m", 8) == ["accepted m", "trade limit m 5@100.00", "removed m market_remainder"]


def test_ioc_takes_what_there_is_and_fok_all_or_nothing():
    game = Scenario()
    game.sell("s", 30, "100", peak=5)
    assert game.buy("f1", 31, "100", validity="fok") == ["accepted f1", "removed f1 fok_unfilled"]
    assert game.buy("f2", 7, "100", validity="fok") == [
        "accepted f2",
        "trade f2 s 5@100.00",
        "refilled s",
        "trade f2 s 2@100.00",
    ]
    game.amend("s", quantity=9)
    assert game.buy("i", 3, "100", validity="ioc") == ["accepted i", "trade i s 2@100.00", "removed i ioc_remainder"]


def test_an_icebergs_next_peak_goes_to_the_back_of_its_level():
    game = Scenario()
    game.sell("ice", 25, "100", peak=10)
    game.sell("plain", 4, "100")
    assert game.levels("asks") == [("100.00", 14)]
    assert game.buy("b", 16, "100") == [
        "accepted b",
        "trade b ice 10@100.00",
        "refilled ice",
        "trade b plain 4@100.00",
        "trade b ice 2@100.00",
    ]
    assert game.levels("asks") == [("100.00", 8)]


def test_what_an_incoming_iceberg_trades_counts_against_its_peaks():
    game = Scenario()
    game.buy("b", 23, "100")
    assert game.sell("ice", 100, "100", peak=10) == ["accepted ice", "trade b ice 23@100.00"]
    assert game.levels("asks") == [("100.00", 7)]


def test_only_a_lower_quantity_keeps_time_priority():
    game = Scenario()
    for name in ("up", "moved", "down", "still"):
        game.sell(name, 2, "100")
    game.amend("up", quantity=3)
    game.amend("moved", price="100.01")
    game.amend("moved", price="100")
    assert game.amend("down", quantity=1) == ["amended down"]
    assert [line.split()[2] for line in game.buy("b", 8, "100")[1:]] == ["down", "still", "up", "moved"]


def test_an_amendment_to_what_has_filled_ends_the_order():
    game = Scenario()
    game.sell("s", 10, "100")
    game.buy("b", 4, "100")
    assert game.amend("s", quantity=5) == ["amended s"]
    assert game.levels("asks") == [("100.00", 1)]
    assert game.amend("s", quantity=4) == ["removed s amended_to_filled"]


def test_a_refused_amendment_leaves_the_order_and_its_place():
    game = Scenario()
    game.sell("first", 1, "100")
    game.sell("second", 1, "100")
    assert game.amend("first", price="100.005", quantity=5) == ["rejected first off_tick"]
    assert game.buy("b", 1, "100") == ["accepted b", "trade b first 1@100.00"]


def test_nobody_can_touch_anothers_order():
    game = Scenario()
    game.sell("s", 1, "100")
    assert game.cancel("s", trader="other") == ["rejected s unknown_order"]
    assert game.amend("s", trader="other", quantity=0) == ["rejected s unknown_order"]
    assert game.send("other", "cancel_all") == ["done"]
    assert game.cancel("s") == ["removed s cancelled"]


def test_cancel_all_can_be_narrowed_to_a_side():
    game = Scenario()
    game.sell("s", 1, "101", trader="t")
    game.buy("b", 1, "99", trader="t")
    assert game.send("t", "cancel_all", side="buy") == ["removed b cancelled", "done"]


def test_self_trades_execute_unless_the_game_prevents_them():
    game = Scenario()
    game.sell("s", 5, "100", trader="t")
    assert game.buy("b", 5, "100", trader="t") == ["accepted b", "trade b s 5@100.00"]
    game = Scenario(settings={"self_match_prevention": True})
    game.sell("other", 2, "100")
    game.sell("s", 5, "100", trader="t")
    assert game.buy("f", 5, "100", trader="t", validity="fok") == ["accepted f", "removed f fok_unfilled"]
    assert game.buy("b", 5, "100", trader="t") == ["accepted b", "trade b other 2@100.00", "removed b self_match"]


def test_a_resting_market_order_gets_no_better_price_than_the_limits_behind_it():
    game = Scenario(rules={"market_orders": "rest"})
    game.buy("m", 30)
    assert game.sell("low", 10, "99") == ["accepted low", "trade m low 10@100.00"]
    game.buy("limit", 1, "101")
    assert game.sell("any", 10) == ["accepted any", "trade m any 10@101.00"]
    assert game.sell("high", 10, "102") == ["accepted high", "trade m high 10@102.00"]


def test_the_public_sees_five_levels_and_the_days_statistics():
    game = Scenario()
    for cents in range(1, 8):
        game.sell(f"s{cents}", cents, f"100.0{cents}")
    game.buy("b", 2, "100.02")
    game.cross("99.50", 4)
    assert game.levels("asks") == [("100.02", 1), ("100.03", 3), ("100.04", 4), ("100.05", 5), ("100.06", 6)]
    assert game.book()["reference_price"] == "99.50"
    assert game.book()["statistics"] == {
        "open": "100.01",
        "high": "100.02",
        "low": "99.50",
        "last": "99.50",
        "volume": 6,
        "turnover": "598.03",
        "trades": 3,
        "block_volume": 0,
    }
