"""A course with its staff, and an instructor who has nothing to do with it."""

from types import SimpleNamespace

import pytest
from django.test import Client

from accounts.models import Course, Participant, User
from accounts.sessions import remember


@pytest.fixture
def cast(db):
    def user(name, **rights):
        return User.objects.create(username=f"{name}@example.org", email=f"{name}@example.org", **rights)

    people = SimpleNamespace(
        administrator=user("administrator", is_staff=True, is_superuser=True),
        instructor=user("instructor", is_staff=True),
        assistant=user("assistant"),
        outsider=user("outsider", is_staff=True),
        course=Course.objects.create(title="Market Microstructure"),
        other_course=Course.objects.create(title="Corporate Finance"),
    )
    people.course.instructors.add(people.instructor)
    people.course.assistants.add(people.assistant)
    people.other_course.instructors.add(people.outsider)
    return people


def browser_of(person, **options):
    """A test client in which a user is signed in, or a participant has joined."""
    client = Client(**options)
    if isinstance(person, Participant):
        session = client.session
        remember(session, person)
        session.save()
        client.cookies["sessionid"] = session.session_key
    elif person is not None:
        client.force_login(person)
    return client
