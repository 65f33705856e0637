"""Making and checking instructors' tokens."""

import secrets

from django.http import HttpRequest
from ninja.security import HttpBearer

from accounts.models import User
from classroom.programs import models
from exchange.seats import hash_token
from exchange.viewers import Denied, bearer_token


def issue(user: User, name: str) -> str:
    """A new token, which cannot be looked up later."""
    token = f"pi_{secrets.token_urlsafe(24)}"
    models.InstructorToken.objects.create(user=user, name=name, token_hash=hash_token(token))
    return token


class InstructorRequest(HttpRequest):
    auth: User


class InstructorToken(HttpBearer):
    openapi_description = "From an instructor's page API tokens. It reaches all of that person's courses."

    def __call__(self, request: HttpRequest) -> User:
        return self.authenticate(request, bearer_token(request.headers.get("Authorization", "")))

    def authenticate(self, request: HttpRequest, token: str) -> User:
        if (user := User.objects.filter(api_tokens__token_hash=hash_token(token), is_active=True).first()) is None:
            raise Denied(401, "unknown_token", "This is not an instructor's token, or it has been revoked.")
        return user
