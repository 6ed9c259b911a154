"""Time the planning board in Chromium without a GPU, as a planner meets it.

    python benchmarks/board.py [ORDERS ...]

A drag is timed in the page, from letting go to the frame with the new plan. Exit status 1 means that its median was
over 0.2 s at up to 300 orders, or over 1 s at more.
"""

import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from gantt_page import PAN, QUIET
from playwright.sync_api import Page, expect, sync_playwright
from replanning import MONDAY, write_plant

DRAGS, FRAMES = 7, 30
BAR = """share => {
    const {work} = gantt, bar = Math.floor(share * work.job.length);
    const [x, y] = gantt.pixel((work.left[bar] + work.right[bar]) / 2, work.machine[bar]);
    const corner = gantt.view.canvas_view.el.getBoundingClientRect();
    return [corner.left + x, corner.top + y];
}"""
WATCH = """() => {
    const old = gantt.work;
    window.answered = new Promise(resolve => addEventListener("pointerup", async ({timeStamp}) => {
        while (gantt.work === old && performance.now() < timeStamp + 10000) await new Promise(requestAnimationFrame);
        await gantt.view.ready;
        await new Promise(requestAnimationFrame);
        resolve((performance.now() - timeStamp) / 1000);
    }, {once: true}));
}"""


def timed(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def drag(page: Page, number: int) -> float:
    page.evaluate(WATCH)
    page.mouse.move(*page.evaluate(BAR, 0.05 + 0.03 * number))
    page.mouse.down()
    page.mouse.move(*page.evaluate(BAR, 0.93 - 0.03 * number), steps=3)
    page.mouse.up()
    return page.evaluate("answered")


def measure(page: Page, folder: Path, orders: int) -> bool:
    """Print a row, and return whether the drag met its target."""
    lines = 6 if orders <= 300 else 20
    write_plant(folder, orders, lines, seed=1)
    (folder / "lines.csv").write_text("Line\n" + "".join(f"Line {number + 1}\n" for number in range(lines)))

    def read() -> None:
        page.get_by_label("Add files").set_input_files(sorted(folder.glob("*.csv")))
        expect(page.locator("#verdict")).to_contain_text(f"Ready: {orders:,} orders")

    def reload() -> None:
        page.reload()
        page.wait_for_function("() => window.gantt")

    page.get_by_label("Plan start").fill(f"{MONDAY:%Y-%m-%dT%H:%M}")
    page.get_by_label("Seconds to search").fill("2")
    reading = timed(read)
    page.get_by_role("button", name="Plan", exact=True).click()
    expect(page.get_by_role("link", name="Download plan")).to_be_visible()
    loading = timed(reload)
    drags = [drag(page, number) for number in range(DRAGS)]
    frame = timed(lambda: page.evaluate(PAN, [1, FRAMES])) / FRAMES
    median = statistics.median(drags)
    print(f"{orders:6,}  {reading:8.2f}  {loading:6.2f}  {median:11.3f}  {max(drags):10.3f}  {frame:9.3f}", flush=True)
    page.get_by_role("button", name="Start over").click()
    expect(page.locator("#welcome")).to_be_visible()
    return median <= (0.2 if orders <= 300 else 1.0)


def main() -> None:
    expect.set_options(timeout=180_000)  # the solver may have to be compiled
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        command = [sys.executable, "-m", "pmsched", "serve", "--no-browser", "--folder", Path(scratch, "work")]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
            try:
                chromium = playwright.chromium.launch(
                    executable_path=shutil.which("chromium"), args=[*QUIET, "--disable-gpu"]
                )
                page = chromium.new_page(viewport={"width": 1366, "height": 768})
                page.goto(server.stdout.readline().split()[-1])
                expect(page.locator("#welcome")).to_be_visible()
                print("In seconds:\norders  the files  reload  median drag  worst drag  pan frame")
                met = [measure(page, Path(scratch), int(orders)) for orders in sys.argv[1:] or (300, 5000)]
            finally:
                server.terminate()
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
