"""`parkett invite`: the way in for an administrator who is locked out."""

from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError
from django.core.validators import validate_email

from accounts import invitations
from accounts.invitations import Role
from accounts.models import User


class Command(BaseCommand):
    help = "Print a one-time link that makes an instructor's account, or resets the password of an existing one."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email", metavar="EMAIL")
        parser.add_argument("--administrator", action="store_true", help="invite them as an administrator")

    def handle(self, *args: Any, **options: Any) -> None:
        email = options["email"].strip().lower()
        user = User.objects.filter(username=email).first()
        if user and not user.is_active:
            raise CommandError(f"The account {email} is switched off. Switch it on in the admin site first.")
        if user and (user.is_superuser or not options["administrator"]):
            purpose, path = "choose a new password", invitations.password_reset_path(user)
        else:
            try:
                validate_email(email)
            except ValidationError:
                raise CommandError(f"{email} is neither an account nor an e-mail address.") from None
            role = Role.ADMINISTRATOR if options["administrator"] else Role.INSTRUCTOR
            purpose, path = f"become an {role.value}", invitations.invite(role, email)
        where = "this link" if settings.PUBLIC_URL else "this path, put after the server's address"
        self.stdout.write(f"{email} can {purpose} with {where}:\n{settings.PUBLIC_URL}{path}")
