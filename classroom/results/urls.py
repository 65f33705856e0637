"""The routes of results and grades, with their tabs."""

from django.urls import path

from classroom.console.guards import runs_game
from classroom.results import views
from exchange.pages.navigation import Link, register

app_name = "results"
urlpatterns = [
    path("games/<int:game_id>/results/", views.results, name="index"),
    path("courses/<int:course_id>/grades/", views.grades, name="grades"),
]

register(
    Link("game", "Results", "results:index", order=30, visible=runs_game),
    Link("course", "Grades", "results:grades", order=40),
)
