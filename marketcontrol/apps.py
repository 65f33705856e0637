from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class MarketControlConfig(AppConfig):
    name = "marketcontrol"
    verbose_name = "Market control"

    def ready(self) -> None:
        """Let every app register with the matcher from its `hooks` module."""
        autodiscover_modules("hooks")
