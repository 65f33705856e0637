"""The home page and the routes of a course, with the menu entries of courses and accounts."""

from django.http import HttpRequest
from django.urls import URLPattern, URLResolver, include, path

from accounts.models import Course
from accounts.permissions import is_instructor
from classroom.courses import link_views, people_views, staff_views, team_views, views
from exchange.pages.navigation import Link, register, signed_in

_person = [
    path("", people_views.person, name="person"),
    path("reissue/", people_views.reissue, name="reissue"),
    path("remove/", people_views.remove, name="remove"),
    path("restore/", people_views.restore, name="restore"),
    path("match/", people_views.match, name="match"),
]
_course: list[URLPattern | URLResolver] = [
    path("", views.overview, name="course"),
    path("joining/", views.set_joining, name="set_joining"),
    path("settings/", views.course_settings, name="settings"),
    path("people/", people_views.everyone, name="people"),
    path("people/new/", people_views.add, name="add_person"),
    path("people/match/", people_views.match_all, name="match_all"),
    path("people/links/", link_views.slips, name="slips"),
    path("people/links.csv", link_views.table, name="links"),
    path("people/<int:participant_id>/", include(_person)),
    path("teams/", team_views.teams, name="teams"),
    path("teams/<int:team_id>/", team_views.team, name="team"),
    path("teams/<int:team_id>/dissolve/", team_views.dissolve, name="dissolve"),
    path("staff/", staff_views.staff, name="staff"),
    path("staff/<int:user_id>/dismiss/", staff_views.dismiss, name="dismiss"),
    path("staff/invitations/<int:invitation_id>/withdraw/", staff_views.withdraw, name="withdraw"),
]

app_name = "courses"
urlpatterns = [
    path("", views.home, name="home"),
    path("courses/<int:course_id>/", include(_course)),
]


def _teaches(request: HttpRequest, course: Course) -> bool:
    return is_instructor(request.user, course.pk)


def _administers(request: HttpRequest, subject: None) -> bool:
    return signed_in(request, subject) and request.user.is_superuser


register(
    Link("site", "Courses", "courses:home", order=10),
    Link("site", "Instructors", "accounts:instructors", order=80, visible=_administers),
    Link("account", "Your account", "accounts:account", order=10),
    Link("account", "Sign out", "accounts:sign_out", order=90, post=True),
    Link("course", "Games", "courses:course", order=10),
    Link("course", "People", "courses:people", order=20),
    Link("course", "Teams", "courses:teams", order=30),
    Link("course", "Staff", "courses:staff", order=80, visible=_teaches),
    Link("course", "Settings", "courses:settings", order=90, visible=_teaches),
)
