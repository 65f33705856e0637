from django.urls import path

from exchange.health import health

urlpatterns = [path("healthz", health, name="health")]
