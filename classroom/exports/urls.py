"""The routes of downloads."""

from django.urls import path

from classroom.exports import views

app_name = "exports"
urlpatterns = [
    path("games/<int:game_id>/exports/<slug:table>.<slug:form>", views.game_file, name="game"),
    path("courses/<int:course_id>/exports/<slug:table>.<slug:form>", views.course_file, name="course"),
]
