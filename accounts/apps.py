"""Registers the app with Django."""

from django.apps import AppConfig


class AccountsConfig(AppConfig):
    name = "accounts"
    verbose_name = "People and courses"
    default_auto_field = "django.db.models.BigAutoField"
