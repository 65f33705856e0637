"""Routes for importing rosters and instrument lists."""

from django.http import HttpRequest
from django.urls import path

from classroom.imports import views
from exchange.pages.navigation import Link, register, signed_in

app_name = "imports"
urlpatterns = [
    path("courses/<int:course_id>/people/import/", views.upload_roster, name="roster"),
    path("courses/<int:course_id>/people/import/<uuid:upload_id>/", views.preview_roster, name="roster_preview"),
    path("instruments/import/", views.upload_instruments, name="instruments"),
    path("instruments/import/<uuid:upload_id>/", views.preview_instruments, name="instruments_preview"),
]


def _is_instructor(request: HttpRequest, subject: None) -> bool:
    return signed_in(request, subject) and request.user.is_staff


register(Link("account", "Import instruments", "imports:instruments", order=40, visible=_is_instructor))
