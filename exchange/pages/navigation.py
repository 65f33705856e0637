"""The site's menus. Each area registers its own links, in its `urls.py`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from django.http import HttpRequest
from django.urls import reverse

Scope = Literal["site", "account", "course", "game", "trader"]


def everyone(request: HttpRequest, subject: Any) -> bool:
    return True


def signed_in(request: HttpRequest, subject: Any) -> bool:
    # An error page may be drawn before the request has a user.
    return hasattr(request, "user") and request.user.is_authenticated


@dataclass(frozen=True)
class Link:
    """A menu entry. Its subject is the course or game that the menu is about, if any."""

    scope: Scope
    label: str
    route: str | Callable[[HttpRequest, Any], str]
    order: int = 50
    visible: Callable[[HttpRequest, Any], bool] = signed_in
    post: bool = False

    def url(self, request: HttpRequest, subject: Any) -> str:
        if callable(self.route):
            return self.route(request, subject)
        return reverse(self.route, args=[] if subject is None else [subject.pk])


@dataclass(frozen=True)
class Item:
    """A link as one visitor sees it."""

    label: str
    url: str
    post: bool
    current: bool


_links: dict[tuple[Scope, str], Link] = {}


def register(*links: Link) -> None:
    _links.update({(link.scope, link.label): link for link in links})


def menu(scope: Scope, request: HttpRequest, subject: Any = None) -> list[Item]:
    """The visitor's links in order. The closest one above the present page is current."""
    shown = [
        (link, link.url(request, subject))
        for link in sorted(_links.values(), key=lambda link: (link.order, link.label))
        if link.scope == scope and link.visible(request, subject)
    ]
    above = [url for _, url in shown if url == request.path or (url != "/" and request.path.startswith(url))]
    current = max(above, key=len, default=None)
    return [Item(link.label, url, link.post, url == current) for link, url in shown]
