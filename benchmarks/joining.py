"""A whole hall joins at the same moment from one address: the form, the name, the trading page and its files.

Run: python -m benchmarks.joining
"""

import argparse
import json
import re
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import httpx

from benchmarks.rig import installation
from exchange.open_files import allow_many_sockets


def join(url: str, code: str, number: int) -> None:
    with httpx.Client(base_url=url, follow_redirects=True, timeout=120, trust_env=False, verify=False) as browser:
        browser.get(f"/join/{code}").raise_for_status()
        form = {"name": f"Student {number}", "pin": "4711", "csrfmiddlewaretoken": browser.cookies["csrftoken"]}
        page = browser.post(f"/join/{code}", data=form).raise_for_status()
        assert page.url.path.startswith("/trade/"), page.text
        for address in set(re.findall(r'"(/static/[^"]+)"', page.text)):
            browser.get(address).raise_for_status()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=300)
    parser.add_argument("--case", default="first-trades")
    options = parser.parse_args()
    allow_many_sockets()
    with installation(server_setup=False) as site:
        code = json.loads(site.run("game", "new", options.case, "--start", "--json").stdout)["join_code"]
        site.start()
        started = time.perf_counter()
        with ThreadPoolExecutor(options.students) as hall:
            joined = len(list(hall.map(partial(join, site.urls[0], code), range(options.students))))
        print(f"{joined} students are on their trading pages after {time.perf_counter() - started:.1f} s")
        print(site.audit())


if __name__ == "__main__":
    main()
