"""What all pages share: menus, figures, error pages, the admin site's look, and the check that guards them."""

import json
import re
from decimal import Decimal

import pytest
from django.conf import settings
from django.template.loader import render_to_string
from playwright.sync_api import expect

from accounts.models import User
from exchange.pages.templatetags.design import figure, signed
from tests.pages.checks import PageCheck


@pytest.fixture
def admin(transactional_db):
    return User.objects.create(username="root", is_superuser=True, is_staff=True)


def test_menus_show_each_visitor_their_own_links(client, sandbox, admin):
    visitor = client.get("/rules/").text
    assert 'aria-current="page">Rules<' in visitor
    assert ">Admin<" not in visitor

    client.force_login(admin)
    staff = client.get(f"/games/{sandbox.pk}/screens/").text
    assert ">Admin<" in staff
    assert re.findall(r'aria-current="page">([^<]+)', staff) == ["Screens"]


def test_only_a_seat_or_the_staff_open_a_trading_screen(client, sandbox, player):
    ada = player(sandbox)
    for visitor in (None, User.objects.create(username="outsider")):
        if visitor:
            client.force_login(visitor)
        assert client.get(f"/trade/{sandbox.pk}/").status_code == client.get("/trade/999/").status_code == 403
        assert client.get(f"/trade/{sandbox.pk}/?as={ada.key}").status_code == 404
        assert client.post(f"/trade/{sandbox.pk}/preview/", {}, "application/json").status_code == 403


@pytest.mark.parametrize(
    ("value", "places", "plain", "with_sign"),
    [
        (Decimal("1234567.895"), 2, "1’234’567.90", "+1’234’567.90"),
        ("-0.004", 2, "0.00", "0.00"),
        ("-1500.50", None, "−1’500.5", "−1’500.5"),
        (1000, None, "1’000", "+1’000"),
        (None, 2, "–", "–"),
    ],
)
def test_figures(value, places, plain, with_sign):
    assert (figure(value, places), signed(value, places)) == (plain, with_sign)


def test_the_server_error_page_needs_no_request():
    assert "Something went wrong" in render_to_string("500.html")


def test_every_term_in_a_template_is_in_the_glossary():
    glossary = json.loads((settings.RESOURCE_DIR / "frontend/lib/glossary.json").read_text(encoding="utf-8"))
    texts = [file.read_text(encoding="utf-8") for file in (settings.RESOURCE_DIR / "templates").rglob("*.html")]
    used = {name for text in texts for name in re.findall(r"""{% term ["'](\w+)""", text)}
    assert used <= glossary.keys()


def test_the_admin_site_and_the_rules_are_accessible_and_keep_the_chosen_theme(admin, new_page):
    page = new_page(user=admin)
    check = PageCheck(page)
    page.goto("/rules/tradegate/")
    check.assert_clean()
    page.get_by_role("button", name="Switch between light and dark").click()
    for url in ("/admin/", "/admin/exchange/segment/", "/admin/exchange/instrument/add/"):
        assert page.goto(url).ok
        expect(page.locator("html")).to_have_css("color-scheme", "dark")
        check.assert_clean()


def test_bundles_are_sent_compressed_and_only_once(live):
    http, address = live.http(), "/static/built/trading.js"
    first = http.get(address)
    assert (first.headers["Content-Encoding"], first.headers["X-Content-Type-Options"]) == ("gzip", "nosniff")
    assert first.headers["Content-Type"].startswith("text/javascript")
    again = http.get(address, headers={"If-None-Match": first.headers["ETag"]})
    assert (again.status_code, again.content) == (304, b"")
    assert (
        http.get(address, headers={"Range": "bytes=2-9", "Accept-Encoding": "identity"}).content == first.content[2:10]
    )
    assert (http.post(address).status_code, http.get("/static/built/none.js").status_code) == (405, 404)


def test_the_page_check_notices_faults(browser):
    page = browser.new_page(viewport={"width": 375, "height": 600})
    check = PageCheck(page)
    page.route("**/*", lambda route: route.abort())
    page.set_content('<img src="http://elsewhere.invalid/a.png" width="900"><script>console.error("boom")</script>')

    problems = "\n".join(check.problems())
    page.close()

    for fault in ("boom", "request to elsewhere.invalid", "scrolls sideways", "image-alt"):
        assert fault in problems
