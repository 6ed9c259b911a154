"""A planner's day in real Chromium. No test may log an error, or ask another address for anything."""

import json
import os
import re
import shlex
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright
from typer.testing import CliRunner

from pmsched import planning
from pmsched.board.loading import schedule_of
from pmsched.cli.main import build_app

pytestmark = [pytest.mark.slow, pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")]

EXAMPLES = Path(__file__).parents[2] / "examples"
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
SOLVE_MS = 240_000  # the solver may have to be compiled first
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=[*QUIET, "--disable-gpu"])


@pytest.fixture
def desk(served):
    desk, _ = served
    if search := desk.search:
        search.stop()
        search.wait()
    desk.work = type(desk.work)(seconds=1)
    return desk


@pytest.fixture
def page(browser, served, desk):
    page, faults = browser.new_page(viewport={"width": 1366, "height": 768}), []
    home = served[1].partition("?")[0]
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("request", lambda own: own.url.startswith((home, "data:", "blob:")) or faults.append(own.url))
    page.goto(served[1])
    expect(page.get_by_text("Drop your workbook here")).to_be_visible()
    yield page
    page.close()
    assert not faults


def look(page, name):
    """With PMSCHED_SCREENSHOTS set to a folder, keep a picture of this state."""
    if folder := os.environ.get("PMSCHED_SCREENSHOTS"):
        page.wait_for_timeout(200)
        page.screenshot(path=Path(folder, f"{name}.png"))


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def add(page, **texts):
    files = [{"name": f"{name}.csv", "mimeType": "text/csv", "buffer": text.encode()} for name, text in texts.items()]
    page.get_by_label("Add files").set_input_files(files)


def drop(page, path):
    script = """([name, text]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text], name));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }"""
    page.evaluate(script, [path.name, path.read_text()])


def search(page, button="Plan"):
    press(page, button)
    expect(page.get_by_role("button", name="Stop", exact=True)).to_be_visible()
    expect(page.get_by_role("link", name="Download plan")).to_be_visible(timeout=SOLVE_MS)
    expect(page.get_by_role("button", name="Improve from here")).to_be_enabled()
    page.wait_for_function("() => window.gantt?.namesInView.length")


def lines(desk):
    schedule = schedule_of(desk.folder, desk.state.plan.inputs, desk.state.plan.file)
    names = schedule.instance.job_names
    return [[names[job] for job in jobs] for jobs in schedule.sequences]


def downloaded(page, link, folder):
    with page.expect_download() as download:
        page.get_by_role("link", name=link).click()
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path


def run_shown(page, which, folder, monkeypatch):
    """Run a command that the page shows, and return each line's orders in the workbook that it writes."""
    press(page, "Command")
    expect(page.locator(f"#{which}-command")).to_be_visible()
    look(page, "command")
    words = shlex.split(page.locator(f"#{which}-command").inner_text())[1:]
    press(page, "Close")
    monkeypatch.chdir(folder)
    outcome = CliRunner().invoke(build_app(words), words[:-2])  # without the PDF, which is slow
    assert outcome.exit_code == 0, (outcome.output, outcome.exception)
    return in_workbook(folder / "plan.xlsx")


def in_workbook(path):
    return [[order.name for order in orders] for _, orders in sorted(planning.read_plan(path).lines.items())]


def point(page, order, line=None):
    """The window's point at the start of an order's bar, or at the start of a line."""
    script = """([name, line]) => {
      const { work, jobNames, extent } = gantt, bar = work.job.indexOf(jobNames.indexOf(name));
      const [x, y] = line === null ? gantt.pixel(work.left[bar], work.machine[bar]) : gantt.pixel(extent[0], line);
      const corner = gantt.view.canvas_view.el.getBoundingClientRect();
      return [corner.left + x + 3, corner.top + y];
    }"""
    return page.evaluate(script, [order, line])


def drag(page, order, line):
    page.mouse.move(*point(page, order))
    page.mouse.down()
    page.mouse.move(*point(page, order, line), steps=3)


def test_files_are_sorted_and_their_questions_settled(page, desk, tmp_path):
    look(page, "empty")
    assert downloaded(page, "Get a template", tmp_path).read_bytes().startswith(b"PK")
    orders = "Order,Product,Duration (min),Spare,Status\n<img src=x>,A,60,1,Open\n2,B,30,2,Open\n3,A,45,3,Finished\n"
    add(page, b=orders, a="From / to (min),A,B\nA,0,10\nB,20,0\n")
    expect(page.locator("#verdict")).to_contain_text("to settle")
    expect(page.get_by_role("cell", name="<img src=x>")).to_be_visible()
    expect(page.get_by_label("What a.csv holds")).to_have_value("setups")
    look(page, "questions")
    press(page, "Plan")
    expect(page.locator("#problem")).to_contain_text("Settle")
    press(page, "Leave them out")
    expect(page.get_by_role("button", name="Leave them out")).to_have_count(0)
    page.locator("#issues input[type=number]").fill("2")
    page.keyboard.press("Enter")
    expect(page.locator("#verdict")).to_contain_text("Ready: 2 orders on 2 lines")
    expect(page.get_by_label("Most important")).to_have_value("makespan")

    page.get_by_label("Role of Spare").select_option("duration")
    page.get_by_label("Unit of Spare").select_option("h")
    expect(page.get_by_label("What mapping.json holds")).to_be_visible()
    add(page, next_week=orders + "4,B,10,4,Open\n")  # read as the last one was
    expect(page.locator("#verdict")).to_contain_text("Ready: 3 orders on 2 lines")
    expect(page.get_by_label("Unit of Spare")).to_have_value("h")


def test_from_a_workbook_to_a_printed_plan_and_on_to_the_next_day(page, desk, tmp_path, monkeypatch):
    page.get_by_label("Add files").set_input_files(EXAMPLES / "week.xlsx")
    page.get_by_label("Plan start").fill("2027-03-01T06:00")
    page.get_by_label("Seconds to search").fill("60")  # it ends at its proof
    expect(page.locator("#verdict")).to_contain_text("Ready: 12 orders on 3 lines")
    expect(page.get_by_label("Most important")).to_have_value("tardiness")
    look(page, "tables")
    search(page)
    expect(page.locator("#quality")).to_contain_text("optimal: it is proved that none has less tardiness")
    expect(page.locator("#lists")).to_contain_text(re.compile(r"Late \(\d\).*min late"))
    look(page, "plan")
    monday = lines(desk)
    assert in_workbook(downloaded(page, "Download plan", tmp_path)) == monday
    assert downloaded(page, "Chart as PDF", tmp_path).read_bytes().startswith(b"%PDF")
    assert json.loads(downloaded(page, "Mapping", tmp_path).read_text())["tables"]
    assert run_shown(page, "solve", tmp_path, monkeypatch) == monday

    broken = {"name": "broken.xlsx", "mimeType": "text/csv", "buffer": b"PK\x03\x04" + bytes(range(256))}
    page.get_by_label("Add files").set_input_files(broken)
    expect(page.locator("#problem")).to_contain_text("broken.xlsx")
    look(page, "bad-file")
    page.reload()
    expect(page.locator("#quality")).to_contain_text("optimal")
    assert lines(desk) == monday

    page.get_by_label("Seconds to search").fill("1")
    drop(page, EXAMPLES / "tuesday.csv")
    expect(page.locator("#next-day")).to_contain_text("tuesday.csv")
    look(page, "next-day")
    press(page, "Roll forward")
    press(page, "Leave them out")
    expect(page.locator("#verdict")).to_contain_text("Ready: 10 orders")
    search(page)
    expect(page.locator("#lists")).to_contain_text(re.compile("Against the previous planNew: 2.*Done or gone: 4"))
    look(page, "tuesday")

    press(page, "What if…")
    page.get_by_label("A rush order comes").check()
    page.get_by_label("Same product as order").fill("nothing")
    press(page, "Compare")
    expect(page.locator("#what-if")).to_contain_text("There is no order 'nothing'")
    look(page, "what-if")
    page.get_by_label("Same product as order").fill("B-203")
    search(page, "Compare")
    press(page, "What if…")
    page.get_by_label("A line stops").check()
    search(page, "Compare")
    expect(page.locator("#lists")).to_contain_text(re.compile(r"Stop on Line 1.*Against the base planNew: 1\s+Rush"))
    page.set_viewport_size({"width": 2200, "height": 1200})
    look(page, "wide")
    assert run_shown(page, "verify", tmp_path, monkeypatch) == lines(desk)


def test_editing_by_drag_and_keyboard_then_planning_on_from_there(page, desk, tmp_path, monkeypatch):
    press(page, "Try the example")
    search(page)
    first = lines(desk)
    order = first[0][-1]
    drag(page, order, 0)
    expect(page.locator("#ghost")).to_contain_text("Total lateness +")
    look(page, "drag")
    page.mouse.up()
    expect(page.locator("#quality")).to_contain_text("Edited by hand")
    dragged = lines(desk)
    assert dragged == [[order, *first[0][:-1]], *first[1:]]
    with page.expect_response("**/do/move*"):
        page.keyboard.press("Shift+ArrowRight")
    assert lines(desk)[0][1] == order
    look(page, "edited")
    for keys, action, expected in (
        ("Control+z", "undo", dragged),
        ("Control+z", "undo", first),
        (None, "redo", dragged),
    ):
        with page.expect_response(f"**/do/{action}*"):
            page.keyboard.press(keys) if keys else press(page, "Redo")
        assert lines(desk) == expected
    assert run_shown(page, "verify", tmp_path, monkeypatch) == dragged

    press(page, "Improve from here…")
    page.get_by_label("Freeze the orders").fill("48")
    search(page, "Search")
    frozen = lines(desk)
    assert frozen[0][0] == order

    drag(page, order, 1)
    expect(page.locator("#ghost")).to_contain_text("is frozen in place 1")
    page.mouse.up()
    expect(page.locator("#said")).to_contain_text("It cannot go there")
    look(page, "refused")
    assert lines(desk) == frozen


def test_stop_keeps_the_best_so_far_and_a_crash_is_a_message(page, desk):
    rows = (f"O{n},P{n % 7},{20 + n * 37 % 90},2027-03-0{1 + n % 2} {8 + n % 12}:00" for n in range(120))
    setups = (f"P{a},P{b},{5 + (a * 17 + b * 29) % 40 * (a != b)}" for a in range(7) for b in range(7))
    add(
        page,
        orders="\n".join(["Order,Product,Duration (min),Due date", *rows]),
        setups="\n".join(["From,To,Setup (min)", *setups]),
        lines="Line\nA\nB\nC\n",
    )
    page.get_by_label("Plan start").fill("2027-03-01T06:00")
    page.get_by_label("Seconds to search").fill("600")
    press(page, "Plan")
    expect(page.locator("#figures")).to_contain_text("of 120", timeout=SOLVE_MS)
    page.reload()
    expect(page.locator("#progress")).to_contain_text("of 600 s")
    look(page, "searching")
    press(page, "Stop")
    expect(page.get_by_role("link", name="Download plan")).to_be_visible()
    expect(page.locator("#quality")).to_contain_text("optimal")
    kept = lines(desk)
    assert sum(map(len, kept)) == 120

    press(page, "Plan")
    expect(page.locator("#progress")).to_be_visible()
    desk.search.process.kill()
    expect(page.locator("#problem")).to_contain_text("ended unexpectedly")
    look(page, "crash")
    assert sum(map(len, lines(desk))) == 120


def test_a_problem_without_dates_and_one_without_a_plan(page, desk, tmp_path, monkeypatch):
    with page.expect_file_chooser() as chooser:
        press(page, "Choose files")
    chooser.value.set_files(EXAMPLES / "three-jobs.json")
    search(page)
    expect(page.locator("#quality")).to_contain_text("none finishes sooner")
    expect(page.get_by_role("button", name="Next day")).to_be_disabled()
    look(page, "undated")
    first = lines(desk)
    assert [own for own in first if own] == [own for own in run_shown(page, "verify", tmp_path, monkeypatch) if own]

    add(page, orders="Order,Duration (h)\nA,1\nB,2\n", setups="From / to (h),A,B\nA,0,x\nB,x,0\n", lines="Line\nL\n")
    expect(page.locator("#stale")).to_be_visible()
    look(page, "stale")
    press(page, "Plan")
    expect(page.locator("#problem")).to_contain_text("No plan is possible", timeout=SOLVE_MS)
    look(page, "infeasible")
    assert lines(desk) == first
