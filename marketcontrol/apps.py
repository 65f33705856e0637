from importlib import import_module

from django.apps import AppConfig


class MarketControlConfig(AppConfig):
    name = "marketcontrol"
    verbose_name = "Market control"

    def ready(self) -> None:
        import_module("marketcontrol.phase_runner")
