"""The HTML chart in a real browser that has no network."""

import io
import shutil
from datetime import datetime

import numpy as np
import pytest
from PIL import Image, ImageColor

from pmsched import Instance, check
from pmsched.formats.schedules.comparison import compare
from pmsched.plots.gantt import draw_gantt
from pmsched.plots.gantt.colours import job_looks

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
pytestmark = [pytest.mark.slow, pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not installed")]
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
MARKUP = '</script><img src=x onerror="window.broken=1">'


@pytest.fixture(scope="module")
def browser():
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=[*QUIET, "--disable-gpu"])
        yield browser
        browser.close()


@pytest.fixture
def show(browser, tmp_path):
    """The viewer is in another time zone than the plant, and has a dense screen."""
    screen = {"viewport": {"width": 1300, "height": 700}, "device_scale_factor": 1.5}
    page = browser.new_page(offline=True, timezone_id="America/Sao_Paulo", **screen)
    page.set_default_timeout(60_000)
    complaints, requests = [], []
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on("console", lambda message: message.type in ("error", "warning") and complaints.append(message.text))
    page.on("request", lambda request: requests.append(request.url))

    def open_chart(schedule, **options):
        draw_gantt(schedule, tmp_path / "plan.html", **options)
        page.goto((tmp_path / "plan.html").as_uri())
        assert not complaints
        page.wait_for_function("window.gantt")
        return page

    yield open_chart
    page.close()
    assert not complaints
    assert [url for url in requests if not url.startswith("data:")] == [(tmp_path / "plan.html").as_uri()]


def point_of(page, bar):
    return page.evaluate(
        """bar => {
            const corner = gantt.view.canvas_view.el.getBoundingClientRect();
            let point = null;
            gantt.forEachInView(gantt.work, (other, left, top, width, height) => {
                if (other === bar) point = [corner.left + left + width / 2, corner.top + top + height / 2];
            });
            return point;
        }""",
        bar,
    )


def hours_in_view(page):
    return page.evaluate("[gantt.plot.x_range.start / 3.6e6, gantt.plot.x_range.end / 3.6e6]")


def names_in_view(page):
    return page.evaluate("gantt.view.ready.then(() => gantt.namesInView)")


@pytest.fixture
def week():
    """Ação takes 6 h of the first shift of 8 h. After a setup of 1 h, the other job has 1 h left, and 4 h next day."""
    instance = Instance(
        1, [6, 5], [[0, 1], [1, 0]], family=[0, 1], due=[None, 18], shifts=[{"period": 24, "work": [[0, 8]]}],
        job_names=["Ação", MARKUP], machine_names=[r"$$\frac{a$$"], family_names=["Red", "<b>Blue</b>"],
        unit="h", plan_start=datetime(2027, 3, 1, 6),
    )  # fmt: skip
    return check(instance, [[0, 1]])


def test_hover_gives_the_details_and_names_stay_text(show, week):
    page = show(week)
    names_in_view(page)  # waits for the painting
    screenshot = Image.open(io.BytesIO(page.screenshot(scale="css"))).convert("RGB")
    for bar, job in enumerate((0, 1, 1)):
        x, y = point_of(page, bar)
        assert screenshot.getpixel((x + 12, y + 20)) == ImageColor.getrgb(job_looks(week.instance)[job].colour)
    page.mouse.move(*point_of(page, 2))
    details = dict(row.split("\t") for row in page.inner_text("#details").splitlines())
    assert details == {
        "Job": MARKUP,
        "Family": "<b>Blue</b>",
        "Machine": r"$$\frac{a$$",
        "Setup": "1 h",
        "Start": "Mon 01 Mar 2027 13:00",
        "End": "Tue 02 Mar 2027 10:00",
        "Due": "Mon 01 Mar 2027 24:00",
        "Lateness": "10 h, late",
        "Reason": "Waits for Ação: on time without that order.",
    }
    assert page.locator("li").all_inner_texts() == ["Setup", "Late", "No shift", "Red", "<b>Blue</b>"]
    assert page.evaluate("[window.broken, document.images.length]") == [None, 0]
    ticks = page.evaluate("gantt.plot.below[0].formatter.doFormat(gantt.work.left.slice(0, 2), {})")
    assert ticks == ["Mon 01 Mar 06:00", "Mon 01 Mar 13:00"]
    page.mouse.move(5, 5)
    assert page.is_hidden("#details")


def test_zoom_pan_and_search(show, week):
    page = show(week)
    first, last = hours_in_view(page)
    page.mouse.move(*point_of(page, 1))
    page.mouse.wheel(0, -400)
    page.wait_for_function(
        "hours => gantt.plot.x_range.end - gantt.plot.x_range.start < hours * 3.5e6", arg=last - first
    )
    zoomed = hours_in_view(page)
    x, y = point_of(page, 1)
    page.clock.install()  # stopped, or on a busy machine Bokeh would take the drag for a long press
    page.clock.pause_at(datetime(2100, 1, 1))
    page.mouse.move(x + 400, y)
    page.mouse.down()
    page.mouse.move(x, y, steps=4)
    page.mouse.up()
    page.clock.resume()
    panned = hours_in_view(page)
    assert panned[0] > zoomed[0] + 1
    assert panned[1] - panned[0] == pytest.approx(zoomed[1] - zoomed[0])
    page.fill("#search", "nothing")
    assert page.inner_text("#result") == "No such order."
    page.fill("#search", "ACAO")
    page.press("#search", "Enter")
    assert page.inner_text("#result").startswith("1 of 1: Ação on ")
    assert "Ação" in names_in_view(page)


def test_one_of_5000_jobs_is_found_on_a_machine_that_was_out_of_view(show):
    instance = Instance(50, np.arange(5000) % 7 + 1, np.ones((60, 60)), family=np.arange(5000) % 60)
    page = show(check(instance, np.arange(5000).reshape(50, 100).tolist()))
    assert "J4990" not in names_in_view(page)
    page.fill("#search", "J499")
    assert page.inner_text("#result").startswith("11 found")
    page.press("#search", "Enter")
    assert page.inner_text("#result").startswith("1 of 11: J499 on M5")
    page.fill("#search", "j4990")
    page.press("#search", "Enter")
    assert "J4990" in names_in_view(page)
    page.mouse.move(*point_of(page, 4989))
    assert "J4990" in page.inner_text("#details")


def test_new_and_moved_jobs_are_marked_and_late_ones_explained(show):
    before = check(Instance(2, [5, 5], job_names=["a", "b"], machine_names=[MARKUP, "M2"]), [[0, 1], []])
    plant = Instance(2, [5, 5, 5], due=[5, 9, 9], job_names=["a", "b", "c"], machine_names=[MARKUP, "M2"])
    after = check(plant, [[0], [1, 2]])
    page = show(after, comparison=compare(before, after))
    assert page.evaluate("gantt.view.ready.then(() => gantt.changesInView)") == ["b", "c"]
    for bar, text in enumerate(["0, tight", f"Moved: it was after a on {MARKUP}", "Waits for b"]):
        page.mouse.move(*point_of(page, bar))
        assert text in page.inner_text("#details")
