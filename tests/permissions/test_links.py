"""No page offers an assistant a link that is closed to them."""

import re
from html import unescape
from urllib.parse import urljoin, urlsplit

from django.urls import resolve

from tests.permissions.world import World


def test_every_link_that_an_assistant_is_shown_opens(transactional_db, cast):
    client = World(cast).browser("assistant")
    waiting, opened, closed = [("/", "")], set(), []
    while waiting:
        address, source = waiting.pop()
        if (route := resolve(urlsplit(address).path).view_name) in opened:
            continue
        opened.add(route)
        response = client.get(address, follow=True)
        if response.status_code >= 400 or response.resolver_match.view_name == "accounts:sign_in":
            closed.append(f"{source} leads to {address}")
        elif response["Content-Type"].startswith("text/html"):
            links = (urljoin(address, unescape(link)) for link in re.findall(r'<a [^>]*href="([^"]*)"', response.text))
            waiting += [(link, address) for link in links if link.startswith("/") and not link.startswith("/static/")]
        response.close()
    assert closed == []
    assert {"console:by_hand", "results:grades", "courses:person", "control:reports"} <= opened


def test_the_console_offers_the_import_of_instruments_to_instructors_alone(transactional_db, cast):
    world = World(cast)
    offered = {
        visitor: world.browser(visitor).get(f"/games/{world.game.pk}/live/settings/").json()["import_url"]
        for visitor in ("instructor", "assistant")
    }
    assert offered == {"instructor": "/instruments/import/", "assistant": None}


def test_an_ended_game_does_not_invite_its_staff_to_join(transactional_db, cast):
    world = World(cast)
    client, elsewhere = world.browser("administrator"), world.elsewhere.seat.game_id
    assert "Join as a trader" in client.get(f"/games/{elsewhere}/screens/").text
    assert "Join as a trader" not in client.get(f"/games/{world.game.pk}/screens/").text
