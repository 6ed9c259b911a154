"""A family's colour from plan to plan, and the marks for what has changed."""

import itertools
import random

import pytest
from matplotlib.colors import to_hex
from matplotlib.patches import Rectangle

from pmsched import Instance, check
from pmsched.formats.schedules.comparison import compare
from pmsched.plots.gantt import draw_gantt
from pmsched.plots.gantt.colours import colour_of, distances, family_looks


def plant_of(families):
    count = len(families)
    return Instance(1, [1] * count, [[0] * count] * count, family=range(count), family_names=families)


def drawn_colours(families):
    legend = draw_gantt(check(plant_of(families), [range(len(families))])).legends[0]
    keys = zip(legend.texts[: len(families)], legend.legend_handles, strict=False)
    return {text.get_text(): to_hex(key.get_facecolor()) for text, key in keys}


def test_a_family_keeps_its_colour_when_others_come_and_go():
    monday, tuesday = drawn_colours(["Aioli", "Ketchup", "Red"]), drawn_colours(["Red", "Pesto", "Mustard", "Ketchup"])
    assert (monday["Ketchup"], monday["Red"]) == (tuesday["Ketchup"], tuesday["Red"])
    assert len({*monday.values(), *tuesday.values()}) == 5


def test_and_in_every_run_and_release():
    assert colour_of("Ketchup") == colour_of(" KETCHUP") == "#f4b267"


def test_families_that_are_colours_get_them():
    red, blue = (bytes.fromhex(colour_of(name)[1:]) for name in ("Red", "BLUE"))
    assert (max(red), max(blue)) == (red[0], blue[2])


@pytest.mark.parametrize("series", [[f"F{n}" for n in range(1, 7)], [f"Type {letter}" for letter in "ABCDEF"]])
def test_a_series_needs_no_bands(series):
    assert not any(look.band for look in family_looks(plant_of(series)).values())


def test_families_of_like_colours_differ_in_their_bands():
    rng, met = random.Random(1), 0
    for _ in range(20):
        looks = list(family_looks(plant_of([f"{rng.random()} sauce" for _ in range(24)])).values())
        apart = distances(look.colour for look in looks)
        for one, other in itertools.combinations(range(24), 2):
            if apart[one, other] < 0.07:
                met += 1
                assert None is not looks[one].band != looks[other].band is not None
    assert met


def test_bands_are_drawn():
    figure = draw_gantt(check(plant := plant_of(["Aioli", "AIOLI"]), [[0, 1]]))
    bands = [look.band for look in family_looks(plant).values()]
    assert [to_hex(colour) for colour in figure.axes[0].collections[-1].get_facecolor()] == bands
    assert set(bands) < {to_hex(patch.get_facecolor()) for patch in figure.legends[0].findobj(Rectangle)}


def test_the_picture_marks_what_is_new_and_what_moved():
    before, after = check(Instance(2, [2, 4]), [[0, 1], []]), check(Instance(2, [2, 4, 6]), [[0], [1, 2]])
    figure = draw_gantt(after, comparison=compare(before, after))
    marks = {line.get_marker(): line.get_xydata().tolist() for line in figure.axes[0].lines[:2]}
    assert marks == {"D": [[2, 1.4]], "o": [[7, 1.4]]}  # under the middles of J2 and J3, on the second machine
    assert {"Moved", "New"} < {text.get_text() for text in figure.legends[0].texts}
