"""The arithmetic of scores, in exact fractions: a game gives 0 to 100 points."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from math import floor

FULL = Fraction(100)


def ranks(profits: Sequence[int]) -> list[int]:
    """Places as in sport: equal profits share the better one."""
    ordered = sorted(profits)
    return [len(ordered) - bisect_right(ordered, profit) + 1 for profit in profits]


def performance(profits: Sequence[int], method: str) -> list[Fraction]:
    """Points by `profit`, `rank` or `quintile`, in the order given."""
    ordered, count = sorted(profits), len(profits)

    def points(profit: int) -> Fraction:
        if ordered[0] == ordered[-1]:
            return FULL
        if method == "profit":
            return FULL * (profit - ordered[0]) / (ordered[-1] - ordered[0])
        # Those who tie share the middle of their places. Otherwise a crowd that never traded would all rank high.
        ahead = count - Fraction(bisect_left(ordered, profit) + bisect_right(ordered, profit) + 1, 2)
        if method == "rank":
            return FULL * (count - ahead) / count
        return FULL - 20 * floor(5 * ahead / count)

    return [points(profit) for profit in profits]


def with_participation(points: Fraction, percent: int, trades: int, trades_needed: int) -> Fraction:
    """Set aside `percent` points for taking part."""
    took_part = min(Fraction(trades, trades_needed), Fraction(1)) if trades_needed else 1
    return points * (100 - percent) / 100 + percent * took_part


def best_average(points: Iterable[Fraction | None], best: int | None) -> Fraction:
    """The mean of the best games, or of all. A missed game, None, is worth nothing."""
    counted = sorted((one or Fraction(0) for one in points), reverse=True)[:best]
    return sum(counted, Fraction(0)) / len(counted) if counted else Fraction(0)


def dropped(points: Sequence[Fraction | None], best: int | None) -> set[int]:
    """The places of the games that are not among the best. Of equal ones, the earlier counts."""
    return set(sorted(range(len(points)), key=lambda place: -(points[place] or 0))[best or len(points) :])


def rounded(points: Fraction) -> Decimal:
    """Half up to two decimals, as pages and files show points."""
    return Decimal(floor(points * 100 + Fraction(1, 2))).scaleb(-2)
