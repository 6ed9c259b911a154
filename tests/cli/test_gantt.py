import itertools
from pathlib import Path
from xml.etree import ElementTree

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from pmsched import Instance, check, generate
from pmsched.plots.gantt import draw_gantt


@pytest.mark.parametrize(("name", "opening"), [("a.png", b"\x89PNG"), ("a.PDF", b"%PDF"), ("a.svg", b"<?xml")])
def test_formats(pmsched, name, opening):
    assert pmsched("verify", "plant.xlsx", "current-plan.csv", "--gantt", name).status == 0
    assert Path(name).read_bytes().startswith(opening)


def test_setups_are_bars_of_their_own():
    instance = Instance(1, [4, 3], [[0, 2], [9, 0]], initial_setup=[1, 9], final_setup=[9, 5])
    setups, work = draw_gantt(check(instance, [[0, 1]])).axes[0].collections
    assert [tuple(bar.get_extents().intervalx) for bar in setups.get_paths()] == [(0, 1), (5, 7), (10, 15)]
    assert [tuple(bar.get_extents().intervalx) for bar in work.get_paths()] == [(1, 5), (7, 10)]


def test_names_stay_text(tmp_path):
    names = [r"$\bad{$", "<b>&", "注文", "bell\a"]
    schedule = check(Instance(2, [1] * 4, job_names=names, machine_names=["$a$", "idle"], unit="$^$"), [range(4), []])
    draw_gantt(schedule, tmp_path / "chart.svg")
    texts = set(ElementTree.parse(tmp_path / "chart.svg").getroot().itertext())
    assert {*names[:3], r"bell\x07", "$a$", "Time ($^$)"} <= texts


def test_name_that_no_font_has_is_replaced_and_reported(caplog):
    figure = draw_gantt(check(Instance(1, [0], job_names=["\U000e0fff"]), [[0]]))
    assert [text.get_text() for text in figure.axes[0].texts] == ["#1"]
    assert "No installed font" in caplog.text


@pytest.mark.parametrize(("jobs", "machines"), [(10, 3), (300, 1), (300, 5), (300, 20)])
def test_nearly_all_jobs_are_named_and_no_names_overlap(jobs, machines):
    instance = generate(jobs=jobs, machines=machines, group="G3")
    figure = draw_gantt(check(instance, [range(first, jobs, machines) for first in range(machines)]))
    renderer = FigureCanvasAgg(figure).get_renderer()
    assert len({text.get_text() for axes in figure.axes for text in axes.texts}) >= 0.95 * jobs
    for axes in figure.axes:
        boxes = [text.get_window_extent(renderer) for text in axes.texts]
        assert not any(first.overlaps(second) for first, second in itertools.combinations(boxes, 2))
