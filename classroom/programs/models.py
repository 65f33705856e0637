"""Instructors' tokens. A trader's token belongs to their seat."""

from django.conf import settings
from django.db import models


class InstructorToken(models.Model):
    """Lets a script do to games what its owner may do. Only the token's hash is kept."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="api_tokens")
    name = models.CharField(max_length=80, help_text="What it is for, so that you know which one to revoke.")
    token_hash = models.CharField(max_length=64, unique=True, editable=False)
    made_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.name
