"""Password checks, throttled so that a student's guessing cannot lock the instructor out."""

import secrets
from typing import Any

from django.conf import settings
from django.contrib.auth.backends import ModelBackend
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse

from accounts import throttle
from accounts.models import User
from accounts.network import client_address

_DEVICE_COOKIE = "known_device"
_DEVICE_COOKIE_SECONDS = 365 * 24 * 3600


class ThrottledBackend(ModelBackend):
    """Django's password check, with the sign-in name in any letter case."""

    def authenticate(
        self, request: HttpRequest | None, username: str | None = None, password: str | None = None, **kwargs: Any
    ) -> User | None:
        username = (username or "").lower()
        counters = password_counters(request, username)
        try:
            throttle.begin_attempt(*counters)
        except throttle.Throttled as error:
            raise PermissionDenied from error
        user = super().authenticate(request, username, password)
        if user is not None:
            throttle.succeed(*counters)
        return user


def password_counters(request: HttpRequest | None, username: str) -> list[throttle.Counter]:
    """Return what a guess counts against. A browser in which the user has signed in before counts alone."""
    account = throttle.counter("password_per_account", username.lower())
    if request is None:
        return [account]
    if device := request.get_signed_cookie(_DEVICE_COOKIE, None, salt=username.lower()):
        return [throttle.counter("password_per_account", (username.lower(), device))]
    return [account, throttle.counter("password_per_address", client_address(request))]


def remember_device(response: HttpResponse, user: User) -> None:
    """Mark the browser as one in which this user knew their password."""
    response.set_signed_cookie(
        _DEVICE_COOKIE,
        secrets.token_urlsafe(12),
        salt=user.username,
        max_age=_DEVICE_COOKIE_SECONDS,
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )
