"""The app in Chromium beside the first release: from click to picture, and days a second.

Run it with `python benchmarks/app.py`, on a machine that is otherwise idle.
"""

import os
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

from playwright.sync_api import Browser, Page, sync_playwright
from release import COMMIT, released_environment

CLICKS = 20
PLAYED = (22, 46)  # from the peak on
LARGE = 20_000

# `shown` resolves once every picture has the day and the browser has painted it. The release's
# pictures are images from the server, and today's are canvases.
_SHOWN = r"""const shown = async day => {
    const pictures = () => [...document.querySelectorAll('.interage-picture img, canvas[role]')];
    const nextFrame = () => new Promise(requestAnimationFrame);
    const dayOf = picture => Number((picture.alt ?? picture.ariaLabel).match(/day (\d+)/)[1]);
    do await nextFrame();
    while (!pictures().every(one => dayOf(one) >= day && one.complete !== false));
    await new Promise(setTimeout);  // which runs once that frame is painted
};
const press = label => [...document.querySelectorAll('button')]
    .find(button => button.innerText.trim() === label).click();"""
_STEP = f"""async day => {{ {_SHOWN}
    const start = performance.now();
    press('Step');
    await shown(day);
    return performance.now() - start;
}}"""
_PLAY = f"""async ([first, last]) => {{ {_SHOWN}
    press('Play');
    await shown(first);
    const start = performance.now();
    await shown(last);
    const rate = 1000 * (last - first) / (performance.now() - start);
    press('Pause');
    return rate;
}}"""


class Times(NamedTuple):
    click_ms: float
    days_a_second: float


@contextmanager
def served(environment: Mapping[str, str]) -> Iterator[str]:
    command = [sys.executable, "-P", "-m", "interage.cli", "app", "--port", "0", "--no-open"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=environment
    ) as server:
        try:
            assert server.stdout is not None
            yield server.stdout.readline().decode().split()[-1]
        finally:
            server.terminate()


@contextmanager
def opened(browser: Browser, address: str) -> Iterator[Page]:
    with browser.new_page(viewport={"width": 1366, "height": 768}) as page:
        page.set_default_timeout(120_000)
        page.goto(address)
        page.locator("img[alt$='by age on day 0'], canvas[aria-label*='day 0']").first.wait_for()
        yield page


def time_pages(*pages: Page) -> list[Times]:
    """They take turns at clicking, so that other work on the machine slows them alike."""
    clicks = [[page.evaluate(_STEP, day) for page in pages] for day in range(1, CLICKS + 1)]
    times = []
    for page, own in zip(pages, zip(*clicks, strict=True), strict=True):
        page.get_by_role("slider", name="Speed").press("End")
        times.append(Times(statistics.median(own), page.evaluate(_PLAY, PLAYED)))
    return times


def time_a_large_population(browser: Browser, address: str) -> None:
    with opened(browser, f"{address}/?population_size={LARGE}") as page:
        start = time.perf_counter()
        page.get_by_role("button", name="Yes").click()
        page.get_by_role("heading", name=f"{LARGE:,} people").wait_for()
        built = time.perf_counter() - start
        ((click_ms, rate),) = time_pages(page)
    print(
        f"\n{LARGE:,} people: {built:.1f} s to the first picture, {click_ms:.0f} ms a click, "
        f"{rate:.1f} days a second"
    )


def main() -> None:
    with (
        released_environment() as released,
        served(released) as before,
        served(os.environ) as today,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-gpu"]
        )
        print(f"{'':<12}{'click to picture, ms':>27}{'days a second':>27}")
        print(f"{'page':<12}" + f"{COMMIT:>11}{'today':>8}{'ratio':>8}" * 2)
        for path in ("countries", "generations", "compare"):
            with opened(browser, f"{before}/{path}") as a, opened(browser, f"{today}/{path}") as b:
                old, new = time_pages(a, b)
            pairs = (f"{x:>11.1f}{y:>8.1f}{y / x:>8.2f}" for x, y in zip(old, new, strict=True))
            print(f"{path:<12}{''.join(pairs)}", flush=True)
        time_a_large_population(browser, today)


if __name__ == "__main__":
    main()
