"""The admin site, and the routes of every area."""

from django.contrib import admin
from django.urls import include, path

from parkett import discovery

urlpatterns = [
    *(path("", include(f"{area}.urls")) for area in discovery.areas_with("urls")),
    path("admin/", admin.site.urls),
]
