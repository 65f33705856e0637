"""The trading screen, as a test operates it."""

import os

from playwright.sync_api import expect

from tests.pages.checks import SIZES, PageCheck


class Screen:
    def __init__(self, page, game, query="", size="laptop"):
        self.page = page
        self.check = PageCheck(page)
        page.set_viewport_size(SIZES[size])
        page.goto(f"/trade/{game.pk}/{query}")
        self.ticket = page.get_by_role("form", name="Order ticket")
        self.pad = page.get_by_role("form", name="Quote pad")
        self.button = self.ticket.locator("[type=submit]")
        self.book = page.get_by_role("region", name="Prices")
        self.tape = page.get_by_role("region", name="Tape")
        self.overview = page.get_by_role("region", name="Overview")
        self.outcome = page.get_by_role("status", name="Your last order")
        self.banners = page.locator(".banners")
        self.headline = page.locator(".headline")
        self.task = page.locator(".task")
        self.open_orders = page.locator(".orders tr.open")
        expect(self.overview).to_be_visible()

    def look(self, name):
        """Check the page as it is now. With PARKETT_SCREENSHOTS set to a folder, also save it there."""
        if folder := os.environ.get("PARKETT_SCREENSHOTS"):
            self.check.screenshots(folder, name)
        self.check.assert_clean()

    def field(self, name):
        return self.page.locator(f"#ticket [name={name}]")

    def fill(self, side=None, **fields):
        if side:
            self.ticket.get_by_role("radio", name=side.title()).check()
        for name, value in fields.items():
            if not self.field(name).is_visible():
                self.ticket.get_by_text("More options").click()
            if self.field(name).evaluate("field => field.tagName") == "SELECT":
                self.field(name).select_option(value)
            else:
                self.field(name).fill(str(value))

    def send(self, side=None, **fields):
        self.fill(side, **fields)
        self.button.click()

    def tab(self, name):
        self.page.get_by_role("tab", name=name).click()
        return self.page.get_by_role("tabpanel")
