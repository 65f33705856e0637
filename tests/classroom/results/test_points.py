from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from classroom.results.marks import Print, closing_mark
from classroom.results.points import best_average, performance, ranks, rounded, with_participation

OPENING = Print(100, 5)


def mark(*trades):
    prints = [Print(*trade) for trade in reversed(trades)]
    return closing_mark(prints, sum(trade.quantity for trade in prints), OPENING)


def test_the_mark_follows_the_last_tenth_of_the_volume():
    assert mark(*[(100, 10)] * 180, *[(120, 10)] * 9, *[(121, 10)] * 2, *[(125, 10)] * 9) == 121


def test_a_dead_market_stays_at_its_starting_price_until_real_size_trades():
    assert (mark(), mark((900, 1)), mark((110, 50))) == (100, 100, 110)


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.lists(st.tuples(st.integers(90, 110), st.integers(2, 500)), max_size=60))
def test_a_last_tiny_trade_never_sets_the_mark_however_wild(trades):
    honest = {OPENING.price, *(price for price, _ in trades)}
    assert mark(*trades, (10**9, 1)) == mark(*trades, (111, 1)) in honest
    assert mark(*trades, (1, 1)) == mark(*trades, (89, 1)) in honest


@pytest.mark.parametrize(
    ("method", "points"),
    [("profit", [100, 50, 25, 25, 0]), ("rank", [100, 80, 50, 50, 20]), ("quintile", [100, 80, 60, 60, 20])],
)
def test_points_by_each_method(method, points):
    assert performance([30, 10, 0, 0, -10], method) == points
    assert performance([7], method) == [100]


def test_equal_profits_share_a_rank_but_an_idle_crowd_does_not_score_high():
    profits = [5, *[0] * 8, -5]
    assert ranks(profits) == [1, *[2] * 8, 10]
    assert performance(profits, "rank")[1] == 55


def test_quintiles_of_a_hall_are_equal():
    points = performance(range(300), "quintile")
    assert [points.count(level) for level in (20, 40, 60, 80, 100)] == [60] * 5


def test_taking_part_earns_its_share():
    assert [with_participation(Fraction(50), 20, trades, 4) for trades in (0, 1, 4, 9)] == [40, 45, 60, 60]


def test_the_best_games_count_and_a_missed_one_is_nothing():
    games = [Fraction(90), None, Fraction(60)]
    assert [best_average(games, best) for best in (1, 2, None, 7)] == [90, 75, 50, 50]
    assert rounded(Fraction(12345, 1000)) == Decimal("12.35")
