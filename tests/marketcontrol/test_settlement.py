from datetime import date

from marketcontrol.register import Register
from marketcontrol.settlement import CCP, Fail
from tests.marketcontrol.floor import BLUE_CHIP, PRACTICE, SHARE, Floor, trader

THURSDAY = date(2026, 3, 5)


def instructions(floor, day=THURSDAY):
    def has_ccp(symbol):
        return floor.market.listings[symbol].rules.central_counterparty

    found = floor.feed(Register()).settlement.instructions(day, has_ccp)
    return {(each.party, each.other): (each.totals.units, each.totals.cash // 10**6) for each in found}


def fails(floor, today):
    return floor.feed(Register()).settlement.fails(today)


def test_without_a_ccp_each_pair_settles_gross():
    floor = Floor(SHARE)
    floor.deal("a", "b", 100, "100")
    floor.deal("b", "a", 40, "101")
    assert instructions(floor) == {("a", "b"): (100, -10_000), ("b", "a"): (40, -4040)}


def test_settlement_skips_weekends_and_holidays():
    floor = Floor(SHARE, date="2026-04-02")  # The day before Good Friday.
    floor.deal("a", "b", 1, "100")
    assert floor.feed(Register()).settlement.days() == [date(2026, 4, 8)]


def test_the_ccp_nets_each_member_with_its_clients():
    floor = Floor(BLUE_CHIP)
    floor.deal("client", "b", 30, "100")
    floor.deal("bank", "b", 5, "100")
    floor.control("set_clearing_member", participant="client", member="bank")
    floor.deal("client", "b", 100, "100")
    floor.deal("b", "bank", 60, "101")
    assert instructions(floor) == {
        ("b", CCP): (-75, 7440),
        ("bank", CCP): (45, -4440),
        ("client", CCP): (30, -3000),
        ("client", "bank"): (100, -10_000),
    }
    assert floor.refused(None, "set_clearing_member", participant="b", member="client")["code"] == "clearing_member"


def test_a_reversed_trade_does_not_settle_and_a_rejected_off_book_one_settles_bilaterally():
    floor = Floor(BLUE_CHIP)
    floor.control("cancel_trade", trade=floor.deal("a", "b", 100, "100"))
    floor.send("a", "report_trade", symbol="ALP", side="buy", quantity=5, price="100", counterparty="b")
    floor.send("b", "confirm_trade", report=1)
    floor.control("reject_clearing", trade=2)
    assert instructions(floor) == {("a", "b"): (5, -500)}


def test_a_short_sale_fails_until_its_cover_has_settled():
    floor = Floor(PRACTICE, traders=[trader("b", ALP=30) | {"limits": {"short": 100}}, trader("c", ALP=100)])
    floor.deal("a", "b", 100, "100")
    floor.wait("2026-03-04T10:00")
    floor.deal("b", "c", 70, "100")
    assert fails(floor, date(2026, 3, 4)) == []
    assert fails(floor, THURSDAY) == [Fail("b", "ALP", THURSDAY, 70, None)]
    assert fails(floor, date(2026, 3, 6)) == [Fail("b", "ALP", THURSDAY, 70, date(2026, 3, 6))]


def test_nothing_fails_for_a_sale_covered_on_its_day_a_reversal_or_a_split():
    floor = Floor(PRACTICE, traders=[trader("holder", ALP=1000)])
    floor.deal("a", "day-trader", 50, "100")
    floor.deal("day-trader", "holder", 50, "100")
    floor.control("cancel_trade", trade=floor.deal("a", "short", 10, "100"))
    floor.deal("a", "holder", 900, "100")
    floor.control("split", symbol="ALP", new=1, old=10)
    floor.wait("2026-03-04T10:00")
    floor.deal("holder", "a", 95, "1000")
    assert fails(floor, date(2026, 3, 31)) == []


def test_a_trade_reversed_the_next_morning_drops_out_of_its_own_days_statistics():
    floor = Floor(PRACTICE)
    for price in ("100", "150", "102"):
        floor.deal("a", "b", 10, price)
    floor.control("cancel_trade", trade=2, at="2026-03-04T09:30")
    day = floor.feed(Register()).statistics.days[date(2026, 3, 3), "ALP"].summary()
    assert (day["prices"], day["volume"], day["cancelled"]) == ((1_000_000, 1_020_000, 1_000_000, 1_020_000), 20, 1)


def test_a_trade_that_is_reversed_after_it_has_settled_is_delivered_back():
    floor = Floor(BLUE_CHIP)
    floor.deal("a", "b", 100, "100")
    floor.control("cancel_trade", trade=1, at="2026-03-06T10:00")
    assert instructions(floor) == {("a", CCP): (100, -10_000), ("b", CCP): (-100, 10_000)}
    assert instructions(floor, date(2026, 3, 6)) == {("a", CCP): (-100, 10_000), ("b", CCP): (100, -10_000)}


def test_a_reversal_takes_back_a_splits_new_units_no_sooner_than_they_arrive():
    floor = Floor(PRACTICE, traders=[trader("b", ALP=100), trader("d", ALP=1)])
    floor.deal("a", "b", 100, "100")
    floor.wait("2026-03-04T10:00")
    floor.deal("c", "d", 1, "100")
    floor.control("split", symbol="ALP", new=2, old=1)
    floor.control("cancel_trade", trade=1, at="2026-03-05T10:00")
    assert fails(floor, date(2026, 3, 31)) == []


def test_a_corrected_trade_keeps_its_clearing_member():
    floor = Floor(BLUE_CHIP, traders=[trader("bank")])
    floor.deal("a", "b", 10, "100")
    floor.control("set_clearing_member", participant="a", member="bank")
    floor.control("correct_price", trade=1, price="101")
    floor.control("correct_price", trade=2, price="102")
    assert instructions(floor) == {("a", CCP): (10, -1020), ("b", CCP): (-10, 1020)}


def test_a_corrected_trade_that_the_ccp_had_rejected_still_settles_bilaterally():
    floor = Floor(BLUE_CHIP, traders=[trader("b", ALP=5)])
    floor.send("a", "report_trade", symbol="ALP", side="buy", quantity=5, price="100", counterparty="b")
    floor.send("b", "confirm_trade", report=1)
    floor.control("reject_clearing", trade=1)
    floor.control("correct_price", trade=1, price="101")
    assert instructions(floor) == {("a", "b"): (5, -505)}
    assert floor.refused(None, "reject_clearing", trade=2)["code"] == "not_in_clearing"


def test_a_price_corrected_the_next_morning_counts_on_the_day_of_its_trade():
    floor = Floor(PRACTICE)
    floor.deal("a", "b", 10, "150")
    floor.control("correct_price", trade=1, price="100", at="2026-03-04T07:00")

    def volumes():
        return {day: each.other_volume for (day, _), each in floor.feed(Register()).statistics.days.items()}

    assert volumes() == {date(2026, 3, 3): 10}
    floor.control("cancel_trade", trade=2)
    assert volumes() == {date(2026, 3, 3): 0}
