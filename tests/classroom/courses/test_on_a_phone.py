"""The staff's wide tables and long titles fit a phone."""

import pytest

from classroom.imports.models import Upload
from tests.classroom.console.lessons import Lesson
from tests.pages.checks import SIZES, PageCheck

ROSTER = b"""First name,Last name,Email address,Username,ID number,Group
Dora,Hochstrasser,dora.hochstrasser-vandenberghe@student.example.org,dhochstr,21-123-456,Marzipan Capital
"""
HIDDEN_WIDTH = "element => element.scrollWidth - element.clientWidth"


@pytest.fixture
def phone(new_page, cast):
    return new_page(user=cast.assistant, viewport=SIZES["phone"])


def test_the_grades_of_a_term_need_no_sideways_scrolling(phone, cast):
    for week in range(6):
        lesson = Lesson(cast, title=f"Week {week}: the opening auction and a circuit breaker")
        lesson.join(f"Annemarie Quillfeather-Zimmermann {week}")
        lesson.act("end")
    check = PageCheck(phone)
    phone.goto(f"/courses/{cast.course.pk}/grades/")
    assert phone.get_by_role("region", name="Grades").evaluate(HIDDEN_WIDTH) == 0
    check.assert_clean()


def test_a_rosters_preview_needs_no_sideways_scrolling(phone, cast):
    upload = Upload.objects.create(user=cast.assistant, course=cast.course, name="class.csv", data=ROSTER)
    check = PageCheck(phone)
    phone.goto(f"/courses/{cast.course.pk}/people/import/{upload.pk}/")
    assert phone.get_by_role("region", name="Rows as they will be imported").evaluate(HIDDEN_WIDTH) == 0
    check.assert_clean()


@pytest.mark.parametrize("title", ["Lesson", "The opening auction and a circuit breaker, round 2"])
def test_a_long_course_title_leaves_the_games_title_whole(phone, cast, title):
    cast.course.title = "Financial Markets and Market Microstructure, Autumn 2026"
    cast.course.save()
    phone.goto(f"{Lesson(cast, title=title).url}results/")
    breadcrumb = phone.get_by_role("navigation", name="Breadcrumb")
    assert breadcrumb.get_by_text(title).evaluate(HIDDEN_WIDTH) == 0
    assert breadcrumb.get_by_role("link").bounding_box()["width"] >= 60
