"""Registers the app with Django."""

from django.apps import AppConfig


class DebriefConfig(AppConfig):
    name = "classroom.debrief"
