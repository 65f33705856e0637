"""Who may see and change a course."""

from django.contrib.auth.base_user import AbstractBaseUser
from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from accounts.models import Course, User

Visitor = AbstractBaseUser | AnonymousUser


def courses_of(user: Visitor) -> QuerySet[Course]:
    """Return the courses that a user teaches or assists in; for an administrator, all."""
    if not isinstance(user, User) or not user.is_active:
        return Course.objects.none()
    if user.is_superuser:
        return Course.objects.all()
    return Course.objects.filter(
        Q(pk__in=user.taught_courses.values("pk")) | Q(pk__in=user.assisted_courses.values("pk"))
    )


def taught_by(user: Visitor) -> QuerySet[Course]:
    """Return the courses in which a user has an instructor's rights."""
    if not isinstance(user, User) or not user.is_active:
        return Course.objects.none()
    return Course.objects.all() if user.is_superuser else user.taught_courses.all()


def is_instructor(user: Visitor, course_id: int) -> bool:
    """Whether the user may change the course's staff, anonymise it and delete it."""
    return taught_by(user).filter(pk=course_id).exists()


def staff_course_or_404(user: Visitor, course_id: int) -> Course:
    """Return the course. To an outsider it does not exist."""
    return get_object_or_404(courses_of(user), pk=course_id)


def instructor_course_or_404(user: Visitor, course_id: int) -> Course:
    """Return the course to its instructors, and tell its assistants why not."""
    course = staff_course_or_404(user, course_id)
    if not is_instructor(user, course_id):
        raise PermissionDenied("Only an instructor of this course can do that.")
    return course


def signed_in_user(request: HttpRequest) -> User:
    """Return the user of a view behind `login_required`."""
    if not isinstance(request.user, User):
        raise PermissionDenied("Sign in first.")
    return request.user
