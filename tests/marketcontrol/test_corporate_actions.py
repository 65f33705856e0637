from decimal import Decimal

import pytest

from exchange.engine.views.traders import portfolio_view
from tests.marketcontrol.floor import BOND, PRACTICE, SHARE, TRADEGATE, Floor, named, trader

RIGHTS = {"symbol": "ALP", "new": 1, "old": 4, "price": "80", "subscription_ends": "2026-03-10"}


def reference(floor, symbol="ALP"):
    return Decimal(floor.market.listings[symbol].state.reference_price) / 10_000


def test_a_split_waits_for_the_close_and_then_deletes_orders():
    floor = Floor(SHARE, traders=[trader("a", ALP=100)])
    floor.place("a", "sell", 10, "105", validity="gtc")
    floor.control("split", symbol="ALP", new=2, old=1)
    floor.wait("17:59:00")
    assert floor.units("a") == 100
    (removed,) = named(floor.wait("18:00:00"), "removed")
    assert (removed["code"], floor.units("a"), reference(floor)) == ("split", 200, 50)
    (position,) = portfolio_view(floor.market, "a")["positions"]
    assert (position["average_price"], position["realised"]) == ("50.00", "0.00")
    floor.wait("2026-03-06T10:00")
    assert floor.units("a") == 200


def test_a_reverse_split_pays_fractions_in_cash_and_short_sellers_pay_them():
    floor = Floor(PRACTICE)
    floor.deal("a", "b", 25, "100")
    floor.control("split", symbol="ALP", new=1, old=10)
    floor.wait("18:00:00")
    assert (floor.units("a"), floor.cash("a"), floor.units("b"), floor.cash("b")) == (2, -2000, -2, 2000)
    assert floor.value("a") == 0


def test_a_dividend_goes_to_those_who_hold_on_the_eve_of_its_ex_day():
    floor = Floor(SHARE)
    floor.control("dividend", symbol="ALP", amount="2.50", ex_day="2026-03-09")
    floor.wait("2026-03-06T10:00")
    floor.deal("a", "b", 100, "100")
    floor.place("a", "buy", 1, "90", validity="gtc")
    assert not named(floor.wait("18:00:00"), "removed")
    assert (floor.cash("a"), floor.cash("b"), reference(floor)) == (-9750, 9750, Decimal("97.5"))


def test_at_tradegate_orders_expire_before_the_ex_day():
    floor = Floor(TRADEGATE)
    floor.place("a", "buy", 1, "90", validity="gtd", expires="2026-03-20")
    floor.control("dividend", symbol="ALP", amount="1")
    (removed,) = named(floor.wait("22:00:00"), "removed")
    assert removed["rule"].endswith("§ 6 (3) no. 3")


def test_a_share_on_two_venues_is_split_once_when_both_have_closed():
    floor = Floor(SHARE, TRADEGATE | {"symbol": "ALPT", "asset": "ALP"}, traders=[trader("a", ALP=10)])
    floor.control("split", symbol="ALP", new=2, old=1)
    floor.wait("21:00:00")
    assert floor.units("a") == 10
    floor.wait("22:00:00")
    assert (floor.units("a"), reference(floor), reference(floor, "ALPT")) == (20, 50, 50)


def test_in_a_market_that_never_closes_it_happens_at_once_and_only_once():
    floor = Floor(PRACTICE | {"rules": {"always_open": True}}, traders=[trader("a", ALP=10)])
    for _ in range(2):
        floor.control("split", id="click", symbol="ALP", new=2, old=1)
    assert floor.units("a") == 20


def test_a_withdrawn_action_does_not_happen():
    floor = Floor(SHARE, traders=[trader("a", ALP=10)])
    floor.control("split", symbol="ALP", new=2, old=1)
    assert floor.refused(None, "split", symbol="ALP", new=2, old=1)["code"] == "invalid_corporate_action"
    floor.control("withdraw_action", action=1)
    floor.wait("18:00:00")
    assert floor.units("a") == 10


@pytest.mark.parametrize(
    ("op", "fields", "field"),
    [
        ("split", {"symbol": "ALP", "new": 0, "old": 1}, "new"),
        ("split", {"symbol": "ALP", "new": 3, "old": 3}, "new"),
        ("split", {"symbol": "EIDG", "new": 2, "old": 1}, "symbol"),
        ("dividend", {"symbol": "ALP", "amount": "100"}, "amount"),
        ("dividend", {"symbol": "ALP", "amount": "1", "ex_day": "2026-03-03"}, "ex_day"),
        ("rights_issue", RIGHTS | {"price": "100"}, "price"),
        ("rights_issue", RIGHTS | {"right": "EIDG"}, "right"),
        ("rights_issue", RIGHTS | {"right": "a b"}, "right"),
        ("rights_issue", RIGHTS | {"subscription_ends": "2026-03-04"}, "subscription_ends"),
    ],
)
def test_an_action_that_does_not_fit_is_refused_at_its_field(op, fields, field):
    assert Floor(SHARE, BOND).refused(None, op, **fields)["field"] == field


def test_a_right_is_traded_exercised_and_paid_out_with_no_gain_or_loss():
    floor = Floor(SHARE, traders=[trader("a", ALP=100), trader("b")])
    floor.deal("c", "short", 8, "100")
    floor.control("rights_issue", **RIGHTS)
    floor.wait("2026-03-04T10:00")
    assert (reference(floor), reference(floor, "ALP-R"), floor.units("short", "ALP-R")) == (96, 4, -8)
    floor.deal("b", "a", 40, "4", symbol="ALP-R")
    assert floor.refused("b", "exercise_rights", symbol="ALP-R", quantity=39)["code"] == "cannot_exercise"
    floor.send("b", "exercise_rights", symbol="ALP-R", quantity=40)
    assert (floor.units("b"), floor.cash("b")) == (10, 100_000 - 160 - 800)
    floor.wait("2026-03-10T10:00")
    assert floor.market.listings["ALP-R"].phase == "closed"
    floor.wait("2026-03-11T10:00")
    assert [floor.units(name, "ALP-R") for name in ("a", "c", "short")] == [0, 0, 0]
    assert [floor.value(name) for name in ("a", "b", "c", "short")] == [110_000, 100_000, 0, 0]
    assert floor.held() == floor.folded()


def test_a_coupon_goes_to_the_last_buyer_who_paid_its_accrued_interest():
    floor = Floor(BOND | {"maturity": "2031-03-09"}, date="2026-03-04")
    floor.deal("a", "b", 100_000, "100")  # Settles on Friday 6 March, before the coupon.
    assert floor.cash("a") == Decimal("-101983.33")
    floor.wait("2026-03-05T10:00")
    floor.deal("c", "a", 100_000, "100")  # Settles on the coupon date, with no accrued interest.
    floor.wait("2026-03-20T10:00")
    assert [floor.cash(name) for name in "abc"] == [Decimal("16.67"), Decimal("99983.33"), -100_000]


def test_a_bond_is_redeemed_at_par_with_its_last_coupon():
    floor = Floor(BOND | {"maturity": "2026-03-10"}, traders=[trader("a", 0, EIDG=10_000)])
    floor.wait("2026-03-31T10:00")
    assert (floor.units("a"), floor.cash("a")) == (0, 10_200)


@pytest.mark.parametrize(("final", "cash"), [(None, 0), ("0", -50), ("7.5", 25)])
def test_a_derivative_is_settled_in_cash_when_it_expires(final, cash):
    warrant = {"symbol": "W", "segment": "six-structured-products", "reference_price": "5", "maturity": "2026-03-04"}
    floor = Floor(warrant)
    floor.deal("a", "b", 10, "5")
    if final:
        floor.control("set_expiry_price", symbol="W", price=final)
    floor.wait("2026-03-04T17:00")
    assert floor.units("a") == 10
    floor.wait("2026-03-05T10:00")
    assert (floor.units("a"), floor.cash("a"), floor.cash("b")) == (0, cash, -cash)


@pytest.mark.parametrize("announced", ["2026-03-06T17:59", "2026-03-06T18:00", "2026-03-08T23:00"])
def test_a_dividend_announced_after_the_last_close_is_still_paid_before_its_ex_day(announced):
    floor = Floor(SHARE, traders=[trader("a", 0, ALP=100)])
    floor.control("dividend", symbol="ALP", amount="2", ex_day="2026-03-09", at=announced)
    floor.wait("2026-03-09T08:00")
    assert (floor.cash("a"), reference(floor)) == (200, 98)


def test_a_dividend_announced_before_the_eves_opening_waits_for_its_close_unless_the_eve_becomes_a_holiday():
    floor = Floor(SHARE, at="07:00:00", traders=[trader("a", 0, ALP=100)])
    floor.control("dividend", symbol="ALP", amount="2", ex_day="2026-03-04")
    floor.control("dividend", symbol="ALP", amount="1", ex_day="2026-03-05")
    assert floor.cash("a") == 0
    floor.wait("19:00:00")
    assert floor.cash("a") == 200
    floor.control("edit_calendar", day="2026-03-04", trading=False)
    assert floor.cash("a") == 300


@pytest.mark.parametrize(("segment", "step"), [("bx-double-listed", 500), ("six-blue-chips", 100)])
def test_a_right_has_the_price_steps_of_rights_and_not_those_of_its_share(segment, step):
    floor = Floor(SHARE | {"segment": segment})
    floor.control("rights_issue", **RIGHTS)
    floor.wait("2026-03-04T10:00")
    assert floor.market.listings["ALP-R"].steps.step_at(100_000) == step


@pytest.mark.parametrize(("last_day", "paid_by"), [("2026-03-05", "2026-03-06"), ("2026-03-04", "2026-03-11")])
def test_a_bond_with_a_last_day_of_its_own_is_redeemed_too(last_day, paid_by):
    floor = Floor(BOND | {"maturity": "2026-03-10", "last_day": last_day}, traders=[trader("a", 0, EIDG=10_000)])
    floor.wait("2026-03-05T10:00")
    assert floor.units("a") == 10_000
    floor.wait(f"{paid_by}T00:00")
    assert (floor.units("a"), floor.cash("a")) == (0, 10_200)
    floor.wait("2026-03-31T10:00")
    assert floor.cash("a") == 10_200


def test_a_derivative_whose_last_day_becomes_a_holiday_still_expires():
    warrant = {"symbol": "W", "segment": "six-structured-products", "reference_price": "5", "maturity": "2026-03-04"}
    floor = Floor(warrant, traders=[trader("a", 0, W=10)])
    floor.control("edit_calendar", day="2026-03-04", trading=False, at="23:00:00")
    floor.wait("2026-03-05T00:00")
    assert (floor.units("a"), floor.cash("a")) == (0, 50)
