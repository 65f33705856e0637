from django.urls import path

from exchange import health

urlpatterns = [
    path("healthz", health.health, name="health"),
    path("readyz", health.readiness, name="readiness"),
    path("metrics", health.metrics, name="metrics"),
]
