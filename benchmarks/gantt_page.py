"""How smooth the HTML chart is: the browser's CPU time for a frame of panning, beside a chart of 50 jobs.

python benchmarks/gantt_page.py [JOBS]
"""

import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
from playwright.sync_api import Page, sync_playwright

from pmsched import Instance, Schedule, check
from pmsched.plots.gantt import draw_gantt

MACHINES, FAMILIES = 20, 60
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
FRAMES = 60
PAN = """async ([share, frames]) => {
    const range = gantt.plot.x_range, [first, last] = range.bounds;
    for (let frame = 0; frame < frames; frame++) {
        const start = first + (last - first) * (0.14 + frame * share / 500);
        range.setv({start, end: start + 0.7 * share * (last - first)});
        await new Promise(requestAnimationFrame);
        await gantt.view.ready;
    }
}"""


def plan(jobs: int) -> Schedule:
    rng = np.random.default_rng(1)
    instance = Instance(
        MACHINES,
        rng.integers(10, 240, jobs),
        rng.integers(10, 60, (FAMILIES, FAMILIES)) * (1 - np.eye(FAMILIES)),
        family=np.sort(rng.integers(FAMILIES, size=jobs)),
        due=rng.integers(0, 25 * jobs, jobs),
        shifts=[{"period": 1440, "work": [[0, 450], [480, 960]]}] * MACHINES,
        unit="min",
        plan_start="2027-03-01 06:00",
    )
    return check(instance, [range(first, jobs, MACHINES) for first in range(MACHINES)])


def frame_times(page: Page, jobs: int, folder: Path) -> list[float]:
    """Milliseconds for a frame, with the whole plan in view and with a tenth of it."""
    draw_gantt(plan(jobs), path := folder / f"{jobs}.html")
    page.goto(path.as_uri())
    page.wait_for_function("window.gantt")
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})

    def busy_after(share: float, frames: int) -> float:
        page.evaluate(PAN, [share, frames])
        metrics = session.send("Performance.getMetrics")["metrics"]
        return 1000 * next(metric["value"] for metric in metrics if metric["name"] == "TaskDuration") / FRAMES

    whole, tenth = np.diff([busy_after(1, 5), busy_after(1, FRAMES), busy_after(0.1, FRAMES)])
    print(f"{jobs:>6,} jobs, {path.stat().st_size / 1e6:.1f} MB: {whole:.0f} ms a frame, zoomed in {tenth:.0f} ms")
    return [whole, tenth]


def main() -> None:
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=[*QUIET, "--disable-gpu"])
        page = browser.new_page(viewport={"width": 1600, "height": 900})
        small, large = (frame_times(page, jobs, Path(folder)) for jobs in (50, int([*sys.argv, 5000][1])))
        print(f"ratio {large[0] / small[0]:.1f}, zoomed in {large[1] / small[1]:.1f}")


if __name__ == "__main__":
    main()
