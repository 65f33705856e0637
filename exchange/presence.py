"""Who is connected to a game, in any web process."""

from datetime import timedelta

from django.conf import settings
from django.utils import timezone

from exchange.models import Connection


def connected(game_id: int) -> list[Connection]:
    """The game's open sockets, apart from staff who only watch. It lags by up to a heartbeat."""
    vouched = timezone.now() - timedelta(seconds=3 * settings.PRESENCE_SECONDS)
    return list(Connection.objects.filter(game_id=game_id, seen__gte=vouched).order_by("since"))
