"""How quickly the app draws: against Mesa's SpaceRenderer, and from click to picture in Chromium.

Run it with `python benchmarks/app.py`, on a machine that is otherwise idle.
"""

import io
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
import mesa
from mesa.visualization import SpaceRenderer
from mesa.visualization.components import AgentPortrayalStyle
from playwright.sync_api import Page, sync_playwright

from interage.models import CountrySEIR
from interage.viz.app.views import as_source
from interage.viz.figures.live_frame import Frame
from interage.viz.figures.live_picture import Size
from interage.viz.figures.network_picture import NetworkPicture

SIZE = Size(640, 480)  # that of SpaceRenderer's own figure
FIRST_DAY, DAYS = 15, 7  # around the peak, when there is most to draw

# Both resolve once every picture shows the day and the browser has painted it.
_SHOWN = """const shown = async day => {
    const pictures = () => [...document.querySelectorAll('.interage-picture img')];
    const paint = () => new Promise(requestAnimationFrame);
    const dayOf = picture => Number(picture.alt.split(' ').pop());
    while (!pictures().every(picture => dayOf(picture) >= day && picture.complete)) await paint();
    await paint();
};
const press = label => [...document.querySelectorAll('button')]
    .find(button => button.innerText.trim() === label).click();"""
_STEP = f"""async day => {{ {_SHOWN}
    const start = performance.now();
    press('Step');
    await shown(day);
    return (performance.now() - start) / 1000;
}}"""
_PLAY = f"""async ([first, last]) => {{ {_SHOWN}
    press('Play');
    await shown(first);
    const start = performance.now();
    await shown(last);
    return 1000 * (last - first) / (performance.now() - start);
}}"""


def our_frame(model: CountrySEIR) -> Callable[[], object]:
    picture = NetworkPicture(SIZE)
    return lambda: as_source(picture.draw(Frame.of(model)))


def mesa_frame(model: CountrySEIR) -> Callable[[], object]:
    """What Mesa's SpaceRendererComponent does for each step."""
    colours = Frame.of(model).colours
    renderer: Any = SpaceRenderer(model, backend="matplotlib")

    def portray(person: Any) -> AgentPortrayalStyle:
        return AgentPortrayalStyle(color=colours[person.state], size=20)

    def draw() -> None:
        for artist in renderer.canvas.collections[:]:
            artist.remove()
        renderer.draw_structure()
        if hasattr(renderer, "setup_agents"):
            renderer.setup_agents(portray).draw_agents()
        else:
            renderer.draw_agents(portray)
        renderer.canvas.get_figure().savefig(io.BytesIO(), format="png", bbox_inches="tight")

    return draw


def seconds_a_frame(drawer: Callable[[CountrySEIR], Callable[[], object]]) -> float:
    model = CountrySEIR(network_seed=1, outbreak_seed=1)
    while model.day < FIRST_DAY:
        model.step()
    draw = drawer(model)
    draw()  # the layout is paid for once, by both
    times = []
    for _ in range(DAYS):
        model.step()
        start = time.perf_counter()
        draw()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


@contextmanager
def served() -> Iterator[str]:
    command = [sys.executable, "-m", "interage.cli", "app", "--port", "0", "--no-open"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            assert server.stdout is not None
            yield server.stdout.readline().decode().split()[-1]
        finally:
            server.terminate()


def time_page(page: Page, address: str) -> str:
    page.goto(address)
    page.get_by_alt_text("The attack rate by age on day 0").wait_for()
    clicks = [page.evaluate(_STEP, day) for day in range(1, 26)]
    page.get_by_role("slider").press("End")
    rate = page.evaluate(_PLAY, [27, 47])
    return f"{statistics.median(clicks):>14.3f} s{max(clicks):>9.3f} s{rate:>14.1f}"


def main() -> None:
    matplotlib.use("agg")
    ours, theirs = seconds_a_frame(our_frame), seconds_a_frame(mesa_frame)
    print(f"A frame of the network at 1,500 people, Mesa {mesa.__version__}")
    print(f"  SpaceRenderer {theirs * 1000:7.0f} ms")
    print(f"  interage      {ours * 1000:7.0f} ms, {theirs / ours:.0f} times faster\n")
    print(f"{'page':<13}{'window':<11}{'click to picture':>16}{'slowest':>11}{'days a second':>15}")
    with served() as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-gpu"]
        )
        for path in ("countries", "generations", "compare"):
            for width, height in ((1366, 768), (1920, 1080)):
                page = browser.new_page(viewport={"width": width, "height": height})
                print(f"{path:<13}{f'{width}×{height}':<11}{time_page(page, f'{address}/{path}')}")
                page.close()


if __name__ == "__main__":
    main()
