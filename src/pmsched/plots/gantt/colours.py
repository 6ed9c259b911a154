"""A family's colour, which follows from its name alone, and so is the same in every plan.

Some names thus get colours that are hard to tell apart. Where such families meet in a plan, each also has a dark band.
"""

import hashlib
import math
import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from pmsched.formats.schedules.handover import job_families
from pmsched.problem import Instance

WORK = "#a9d0ee"  # of jobs without families
_BY_NAME = {  # a family called Red must not be drawn blue
    **{"white": "#fdfdf8", "black": "#8d97a5", "red": "#f4a6a0", "blue": "#a9d0ee", "green": "#a8dda0"},
    **{"yellow": "#fbf08a", "orange": "#ffc880", "purple": "#cdb9ec", "pink": "#f5c0e0", "brown": "#cfb497"},
}
_BANDS = ("#14213d", "#0b6e2e", "#7b2cbf", "#b35c00", "#0068d6", "#ffffff", "#008b8b", "#6b6b00")
# Colours are chosen and compared in Oklab, where a distance is about what the eye sees. They are light enough for
# black names, and none is red or grey, which mean late and standing still.
_HUES, _LIGHTNESSES, _CHROMA = (55.0, 350.0), (0.72, 0.81, 0.9), 0.12
_ALIKE = 0.07
_SERIES_TURN = 1.381966 / 3  # every third of a series is as light as the first, and a golden turn from it in hue
_MOST_WITH_BANDS = 200  # families; among more, all have too many that look alike
_CONES = np.array(
    [[0.41222147, 0.53633254, 0.05144599], [0.21190350, 0.68069955, 0.10739696], [0.08830246, 0.28171884, 0.62997870]]
)
_LAB = np.array(
    [
        [0.21045426, 0.79361779, -0.00407205],
        [1.97799850, -2.42859221, 0.45059371],
        [0.02590404, 0.78277177, -0.80867577],
    ]
)
_FROM_CONES, _FROM_LAB = np.linalg.inv(_CONES), np.linalg.inv(_LAB)


class FamilyLook(NamedTuple):
    colour: str
    band: str | None = None


def family_looks(instance: Instance) -> dict[str, FamilyLook]:
    """Of the families that have jobs."""
    by_row = dict(zip(instance.setup_row.tolist(), job_families(instance) or (), strict=False))
    used = [by_row[row] for row in sorted(by_row)]
    colours = {name: colour_of(name) for name in used}
    are_colours = len({_plain(name) for name in used} & _BY_NAME.keys()) == len(used)
    bands = {} if are_colours or len(used) > _MOST_WITH_BANDS else _bands(colours)
    return {name: FamilyLook(colour, bands.get(name)) for name, colour in colours.items()}


def job_looks(instance: Instance) -> list[FamilyLook]:
    if (families := job_families(instance)) is None:
        return [FamilyLook(WORK)] * instance.num_jobs
    looks = family_looks(instance)
    return [looks[family] for family in families]


def colour_of(name: str) -> str:
    """The names of a series, such as P1, P2 or Type A, Type B, go round the hues in large steps."""
    name = _plain(name)
    if name in _BY_NAME:
        return _BY_NAME[name]
    stem, number = name, 0
    if found := re.search(r"[0-9]{1,6}$|\b[a-z]$", name[-8:]):
        stem, number = name.removesuffix(found[0]), int(found[0]) if found[0].isdigit() else ord(found[0])
    turn, level = divmod(_digest(stem), 2**32)
    hue = math.radians(_HUES[0] + (_HUES[1] - _HUES[0]) * ((turn / 2**32 + number * _SERIES_TURN) % 1))
    return _from_oklab(_LIGHTNESSES[(level + number) % len(_LIGHTNESSES)], hue)


def distances(colours: Iterable[str]) -> np.ndarray:
    """Between each two, as the eye sees them."""
    shares = np.array([list(bytes.fromhex(colour[1:])) for colour in colours]) / 255
    linear = np.where(shares <= 0.04045, shares / 12.92, ((shares + 0.055) / 1.055) ** 2.4)
    lab = np.cbrt(linear @ _CONES.T) @ _LAB.T
    return np.asarray(np.linalg.norm(lab[:, None] - lab, axis=-1))


def _bands(colours: dict[str, str]) -> dict[str, str]:
    """A family's band follows from its name too, unless one of a like colour has taken it."""
    names = sorted(colours)
    bands: dict[str, str] = {}
    for name, apart in zip(names, distances(colours[name] for name in names), strict=True):
        if (apart < _ALIKE).sum() > 1:
            nearest: dict[str | None, float] = {}  # by band, how far the nearest colour is that has it
            for other, distance in sorted(zip(names, apart, strict=True), key=lambda pair: -pair[1]):
                nearest[bands.get(other)] = min(distance, 2 * _ALIKE)
            first = _digest(f"band {_plain(name)}") % len(_BANDS)
            bands[name] = max(_BANDS[first:] + _BANDS[:first], key=lambda band: nearest.get(band, 2 * _ALIKE))
    return bands


def _plain(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _digest(text: str) -> int:
    """Unlike `hash`, the same in every run."""
    return int.from_bytes(hashlib.sha256(text.encode("utf-8", "surrogatepass")).digest()[:8])


def _from_oklab(lightness: float, hue: float) -> str:
    """As near to `_CHROMA` as a screen can show."""
    for chroma in np.linspace(_CHROMA, 0, 25):
        linear = _FROM_CONES @ (_FROM_LAB @ [lightness, chroma * math.cos(hue), chroma * math.sin(hue)]) ** 3
        if ((linear >= 0) & (linear <= 1)).all():
            break
    shares = np.where(linear <= 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)
    return "#" + bytes(np.rint(255 * shares).astype(int).tolist()).hex()
