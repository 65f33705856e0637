import io
import re
from datetime import timedelta

import pytest
from django.core.management import call_command
from django.test import Client
from django.utils import timezone

from accounts import invitations
from accounts.invitations import Role
from accounts.models import AttemptCount, Invitation, User
from tests.accounts.cast import browser_of

PASSWORD = "correct horse staple"
NEW_ACCOUNT = {"name": "Ada Example", "email": "Ada@Example.org", "password": PASSWORD, "password_again": PASSWORD}


def sign_in(client, password, name="instructor@example.org", **options):
    return client.post("/sign-in/", {"username": name, "password": password}, **options)


def link_in(response):
    return re.search(r"/invitation/[\w-]+/", response.text)[0]


@pytest.fixture
def instructor(cast, settings):
    settings.GUESS_LIMITS = {
        **settings.GUESS_LIMITS,
        "password_per_account": (3, 300),
        "password_per_address": (5, 300),
    }
    cast.instructor.set_password(PASSWORD)
    cast.instructor.save()
    return cast.instructor


def test_the_first_run_link_makes_an_administrator_once(db, client):
    earlier, path = invitations.first_run_path(), invitations.first_run_path("/games/1/")

    assert client.post(path, NEW_ACCOUNT).url == "/games/1/"

    user = User.objects.get()
    assert (user.username, str(user), user.is_superuser) == ("ada@example.org", "Ada Example", True)
    assert client.get("/instructors/").status_code == 200
    assert [Client().get(link).status_code for link in (path, earlier)] == [404, 404]
    assert invitations.first_run_path() is None


@pytest.mark.parametrize(
    ("change", "complaint"),
    [({"password": "password1", "password_again": "password1"}, "too common"), ({"password_again": "x"}, "differ")],
)
def test_a_refused_password_does_not_use_up_the_link(db, client, change, complaint):
    path = invitations.first_run_path()
    assert complaint in client.post(path, NEW_ACCOUNT | change).text
    assert client.post(path, NEW_ACCOUNT).status_code == 302


def test_a_link_never_leads_on_to_another_site(db, client):
    assert client.post(invitations.first_run_path("//example.org/"), NEW_ACCOUNT).url == "/"


def test_an_invited_instructor_can_open_courses_but_not_invite(cast, client):
    page = browser_of(cast.administrator).post("/instructors/", {"email": "ada@example.org", "role": "instructor"})
    assert link_in(page).split("/")[2] not in str(Invitation.objects.values())

    client.post(link_in(page), NEW_ACCOUNT)
    client.post("/", {"title": "Bonds"})

    assert [course.title for course in User.objects.get(username="ada@example.org").taught_courses.all()] == ["Bonds"]
    assert client.get("/instructors/").status_code == 403


def test_an_invitation_cannot_take_over_an_existing_account(cast, instructor, client):
    path = invitations.invite(Role.ASSISTANT, instructor.email, cast.other_course)
    assert "account with this address already" in client.post(path, NEW_ACCOUNT | {"email": instructor.email}).text


def test_an_expired_invitation_is_refused(db, client):
    path = invitations.invite(Role.INSTRUCTOR)
    Invitation.objects.update(expires_at=timezone.now())
    assert client.post(path, NEW_ACCOUNT).status_code == 404


def test_a_password_link_signs_other_browsers_out(cast, instructor, client):
    old_browser = browser_of(instructor)
    path = link_in(browser_of(cast.administrator).post(f"/instructors/{instructor.pk}/reset/"))

    client.post(path, {"new_password1": "another long phrase", "new_password2": "another long phrase"})

    assert old_browser.get("/account/").status_code == 302
    assert sign_in(Client(), "another long phrase").status_code == 302


def test_the_invite_command_resets_a_known_account_and_invites_an_unknown_one(instructor):
    for email in (instructor.email.upper(), "new@example.org"):
        call_command("invite", email, stdout=io.StringIO())
    assert set(Invitation.objects.values_list("role", "user")) == {
        ("password_reset", instructor.pk),
        ("instructor", None),
    }


def test_the_sign_in_name_may_have_any_letter_case(instructor, client):
    assert sign_in(client, PASSWORD, "Instructor@Example.org").status_code == 302


def test_guessing_stops_even_the_right_password_for_a_while(instructor, client):
    for number in range(3):
        assert sign_in(client, "wrong", REMOTE_ADDR=f"192.0.2.{number}").status_code == 200

    refused = sign_in(client, PASSWORD)
    assert refused.status_code == 429
    assert "Try again in 5 minutes" in refused.text
    assert not client.login(username=instructor.username, password=PASSWORD)

    AttemptCount.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    assert sign_in(client, PASSWORD).status_code == 302


def test_guessing_across_accounts_is_limited_by_address(instructor, client):
    codes = [sign_in(client, "wrong", f"user{number}@example.org").status_code for number in range(6)]
    assert codes == [200] * 5 + [429]
    assert sign_in(client, PASSWORD, REMOTE_ADDR="192.0.2.1").status_code == 302


def test_a_students_guessing_does_not_lock_out_the_instructors_laptop(instructor):
    laptop, phone = Client(), Client()
    sign_in(laptop, PASSWORD)
    laptop.post("/sign-out/")

    assert [sign_in(phone, "wrong").status_code for _ in range(4)][-1] == 429
    assert sign_in(laptop, PASSWORD).status_code == 302


def test_the_admin_site_uses_the_same_sign_in_page(db, client):
    assert client.get("/admin/", follow=True).redirect_chain[-1][0] == "/sign-in/?next=%2Fadmin%2F"


def test_a_user_changes_their_address_and_password(instructor):
    browser = browser_of(instructor)
    browser.post("/account/", {"form": "profile", "name": "Ada Example", "email": "ada@example.org"})
    new = {"new_password1": "another long phrase", "new_password2": "another long phrase"}
    browser.post("/account/", {"form": "password", "old_password": PASSWORD, **new})

    assert browser.get("/account/").status_code == 200
    assert sign_in(Client(), "another long phrase", "ada@example.org").status_code == 302
