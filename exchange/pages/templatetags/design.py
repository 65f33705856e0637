"""Template tags of the design: menus, bundles, live islands, figures and terms."""

from decimal import ROUND_HALF_UP, Decimal, InvalidOperation
from typing import Any

from django import template
from django.contrib.staticfiles import finders
from django.templatetags.static import static
from django.utils.html import format_html, json_script

from exchange.pages import navigation

register = template.Library()


@register.simple_tag(takes_context=True)
def menu(context: template.Context, scope: navigation.Scope, subject: Any = None) -> list[navigation.Item]:
    request = context.get("request")
    if request is None or (scope not in ("site", "account") and not getattr(subject, "pk", None)):
        return []
    return navigation.menu(scope, request, subject)


@register.simple_tag
def entry(name: str) -> str:
    """The script built from `frontend/entries/NAME`, and its style sheet if it has one."""
    script = format_html('<script type="module" src="{}"></script>', static(f"built/{name}.js"))
    if not finders.find(f"built/{name}.css"):
        return script
    return format_html('<link rel="stylesheet" href="{}">{}', static(f"built/{name}.css"), script)


@register.simple_tag
def island(name: str, props: Any = None) -> str:
    """The place where `mount(name, …)` draws a live component."""
    return format_html(
        '<div id="{}"><div class="loading" role="status">Loading…'
        "<noscript>This page needs JavaScript.</noscript></div></div>{}",
        name,
        json_script(props or {}, f"{name}-props"),
    )


@register.simple_tag
def term(name: str, text: str = "") -> str:
    """A word that shows its entry in `frontend/lib/glossary.json` when pressed."""
    return format_html(
        '<button type="button" class="term" data-term="{}">{}</button>', name, text or name.replace("_", " ")
    )


@register.filter
def figure(value: object, places: int | None = None) -> str:
    """A number as the live screens write it, with an apostrophe between thousands."""
    try:
        number = Decimal(str(value))
    except InvalidOperation:
        return "\N{EN DASH}"
    number = number.normalize() if places is None else number.quantize(Decimal(10) ** -int(places), ROUND_HALF_UP)
    grouped = f"{number:z,f}".replace(",", "\N{RIGHT SINGLE QUOTATION MARK}")
    return grouped.replace("-", "\N{MINUS SIGN}")


@register.filter
def signed(value: object, places: int | None = None) -> str:
    text = figure(value, places)
    return f"+{text}" if text[0].isdigit() and text.strip("0.") else text
