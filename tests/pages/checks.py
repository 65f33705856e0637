"""What every page must pass in a browser."""

from pathlib import Path
from urllib.parse import urlsplit

AXE = Path(__file__).parents[2] / "node_modules" / "axe-core" / "axe.min.js"
WCAG = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]
SIZES = {"phone": {"width": 375, "height": 740}, "laptop": {"width": 1366, "height": 768}}


class PageCheck:
    """Watches a Playwright page from before its first request."""

    def __init__(self, page, expected=()):
        self.page = page
        self.expected = list(expected)
        self.errors = []
        self.hosts = set()
        page.on("console", lambda message: message.type == "error" and self.errors.append(message.text))
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("request", self._note_host)
        page.on("websocket", self._note_host)

    def _note_host(self, request):
        address = urlsplit(request.url)
        if address.scheme in ("http", "https", "ws", "wss"):
            self.hosts.add(address.hostname)

    def violations(self):
        """What axe finds against WCAG 2.2 AA, one line for each element."""
        if not self.page.evaluate("'axe' in window"):
            self.page.evaluate(AXE.read_text(encoding="utf-8") + ";0")
        found = self.page.evaluate(
            "tags => axe.run({runOnly: tags, resultTypes: ['violations'], preload: false}).then(r => r.violations)",
            WCAG,
        )
        return [
            f"{rule['id']}: {node['html'][:200]} {node['failureSummary']}" for rule in found for node in rule["nodes"]
        ]

    def problems(self):
        # A click that leads here is over before the page has its style sheets, scripts and fonts.
        self.page.wait_for_load_state()
        self.page.evaluate("document.fonts.ready.then(() => {})")
        found = [error for error in self.errors if not any(text in error for text in self.expected)]
        found += [f"request to {host}" for host in self.hosts - {urlsplit(self.page.url).hostname}]
        spill = self.page.evaluate("document.documentElement.scrollWidth - document.documentElement.clientWidth")
        if spill > 0:
            found.append(f"the page scrolls sideways by {spill} px")
        return found + self.violations()

    def assert_clean(self):
        found = self.problems()
        assert not found, "\n".join([self.page.url, *found])

    def screenshots(self, folder, name):
        """Save the page at phone and laptop size, light and dark."""
        before = self.page.viewport_size
        for size, viewport in SIZES.items():
            self.page.set_viewport_size(viewport)
            for scheme in ("dark", "light"):
                self.page.emulate_media(color_scheme=scheme)
                self.page.evaluate("new Promise(done => setTimeout(() => requestAnimationFrame(done), 150))")
                self.page.screenshot(path=Path(folder) / f"{name}-{size}-{scheme}.png", full_page=True)
        self.page.set_viewport_size(before)
