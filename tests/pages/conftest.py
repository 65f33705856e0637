import pytest

from tests.pages.screens import Screen


@pytest.fixture
def screen(new_page):
    """Open a player's trading screen in a window of their own."""
    return lambda player, **options: Screen(new_page(seat=player.seat), player.seat.game, **options)
