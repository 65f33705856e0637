from typing import Any

from django import forms
from django.conf import settings

from accounts.models import User


class InstructorTokenForm(forms.Form):
    name = forms.CharField(max_length=80, help_text="What it is for, so that you know later which one to revoke.")

    def __init__(self, user: User, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.user = user

    def clean(self) -> dict[str, Any] | None:
        if self.user.api_tokens.count() >= settings.INSTRUCTOR_TOKENS:
            raise forms.ValidationError(f"You can have {settings.INSTRUCTOR_TOKENS} tokens. Revoke one first.")
        return super().clean()
