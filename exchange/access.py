"""Who may run or look into a game."""

from collections.abc import Callable
from functools import wraps
from typing import Any, Concatenate

from django.contrib.auth.base_user import AbstractBaseUser
from django.contrib.auth.models import AnonymousUser
from django.contrib.auth.views import redirect_to_login
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404

from accounts.models import User
from accounts.permissions import courses_of
from exchange.models import Game


def games_of(user: AbstractBaseUser | AnonymousUser) -> QuerySet[Game]:
    """The games of the user's courses, and their own that have no course. An administrator has all."""
    if not isinstance(user, User) or not user.is_active:
        return Game.objects.none()
    if user.is_superuser:
        return Game.objects.all()
    return Game.objects.filter(Q(course__in=courses_of(user)) | Q(course=None, owner=user))


def is_staff_of(user: AbstractBaseUser | AnonymousUser, game: Game) -> bool:
    """Whether the user may run this game and see everything in it."""
    return games_of(user).filter(pk=game.pk).exists()


def staff_game(request: HttpRequest, game_id: int) -> Game:
    """The game, for its staff. To anybody else it does not exist."""
    return get_object_or_404(games_of(request.user), pk=game_id)


def staff_view(
    view: Callable[Concatenate[HttpRequest, Game, ...], HttpResponseBase],
) -> Callable[..., HttpResponseBase]:
    """Turn a route's `game_id` into the game, and keep out all but its staff."""

    @wraps(view)
    def guarded(request: HttpRequest, game_id: int, **arguments: Any) -> HttpResponseBase:
        if not request.user.is_authenticated:
            return redirect_to_login(request.get_full_path())
        return view(request, staff_game(request, game_id), **arguments)

    return guarded
