"""A dashboard to test, and a browser to look at it with."""

import os
import shutil
from contextlib import contextmanager

from rotorpilot.dashboard import Dashboard
from rotorpilot.live.station import Station
from support.scripted_board import until

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")


@contextmanager
def serving(client, boat=None, *, network=False, **pretending):
    station = Station(client, boat, **pretending)
    with Dashboard(station, 0, network=network) as page, station.running(), page.serving():
        until(lambda: station.latest)
        yield page


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    flags = ["--disable-background-networking"]
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with sync_playwright() as playwright:
        # Without `chromium_sandbox`, Playwright passes --no-sandbox.
        browser = playwright.chromium.launch(
            executable_path=CHROMIUM, args=flags, chromium_sandbox=not is_root
        )
        try:
            yield browser
        finally:
            browser.close()
