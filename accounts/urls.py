"""Routes for signing in and for invitations."""

from django.urls import URLPattern

app_name = "accounts"
urlpatterns: list[URLPattern] = []
