import os
import shutil
from dataclasses import replace

import pytest
from browsing import Tab, serving
from playwright.sync_api import Error, sync_playwright

from interage.calibration import load_calibration


# Not for the whole session: Playwright's event loop would get in the way of other tests' loops.
@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        try:
            chromium = playwright.chromium.launch(
                executable_path=shutil.which("chromium") or shutil.which("chromium-browser"),
                args=[
                    "--disable-gpu",  # emulating one takes more time than the app does
                    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                ],
            )
        except Error as error:
            give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
            give_up(
                "needs Chromium: install your system's `chromium` package, or run "
                f"`playwright install chromium` ({error.message.splitlines()[0]})"
            )
        yield chromium
        chromium.close()


@pytest.fixture(scope="module")
def app(browser, tmp_path_factory):
    """The address of `interage app`, started with a calibration that has an awkward name."""
    folder = tmp_path_factory.mktemp("app")
    replace(load_calibration("DE"), name="<script>alert(1)</script>").save(folder / "=1+1.json")
    arguments = ["app", "--port", "0", "--no-open", "--calibration", "=1+1.json"]
    with serving(f"from interage.cli import main; main({arguments})", folder) as address:
        yield address


@pytest.fixture
def open_tab(browser):
    """Opens tabs in one window, and fails the test if any met a fault."""
    context = browser.new_context(
        viewport={"width": 1366, "height": 768},
        permissions=["clipboard-read", "clipboard-write"],
        reduced_motion="reduce",
    )
    tabs = []

    def open_tab(address, path="", day=0):
        tabs.append(Tab(context, address, path, day))
        return tabs[-1]

    yield open_tab
    faults = [fault for tab in tabs for fault in tab.faults]
    context.close()
    assert faults == []
