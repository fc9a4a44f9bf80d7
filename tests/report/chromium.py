"""A browser for the report's tests and benchmark, kept off the network."""

import os
import shutil
from pathlib import Path

from playwright.sync_api import Browser, Playwright

MISSING = "no Chromium found: install one, or name it in FAIRLINE_CHROMIUM"
_NAMES = ("chromium", "chromium-browser", "google-chrome")
# Chromium looks up its maker's hosts at every start, unless no name can resolve.
_OFFLINE = ("--host-resolver-rules=MAP * ~NOTFOUND", "--no-proxy-server", "--disable-quic", "--disable-gpu")


def launch(playwright: Playwright) -> Browser | None:
    places = (
        os.environ.get("FAIRLINE_CHROMIUM"),
        *map(shutil.which, _NAMES),
        playwright.chromium.executable_path,
    )
    found = next((place for place in places if place and Path(place).is_file()), None)
    return playwright.chromium.launch(executable_path=found, args=_OFFLINE) if found else None
