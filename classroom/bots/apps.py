from django.apps import AppConfig


class BotsConfig(AppConfig):
    name = "classroom.bots"
    label = "bots"
