"""Decorators that turn a route's `course_id` into the course, and keep outsiders out."""

from collections.abc import Callable
from functools import wraps
from typing import Any, Concatenate

from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponseBase
from django.views.decorators.cache import never_cache

from accounts.models import Course
from accounts.permissions import Visitor, instructor_course_or_404, staff_course_or_404

CourseView = Callable[Concatenate[HttpRequest, Course, ...], HttpResponseBase]


def course_staff_view(view: CourseView) -> Callable[..., HttpResponseBase]:
    """For the course's instructors and assistants."""
    return _guarded(view, staff_course_or_404)


def course_instructor_view(view: CourseView) -> Callable[..., HttpResponseBase]:
    """For the course's instructors."""
    return _guarded(view, instructor_course_or_404)


def _guarded(view: CourseView, find: Callable[[Visitor, int], Course]) -> Callable[..., HttpResponseBase]:
    @wraps(view)
    def guarded(request: HttpRequest, course_id: int, **arguments: Any) -> HttpResponseBase:
        return view(request, find(request.user, course_id), **arguments)

    # These pages hold personal links, and lecture halls have shared computers.
    return never_cache(login_required(guarded))
