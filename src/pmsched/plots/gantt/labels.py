"""Fitting users' names into a Gantt chart. Lengths are in points."""

import logging
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from matplotlib.font_manager import FontProperties, findfont, fontManager
from matplotlib.ft2font import FT2Font
from matplotlib.textpath import text_to_path

from pmsched.formats.display import printable

SMALL, LARGE = 6.5, 8.5
UPRIGHT_WIDTH = SMALL + 1  # of a label that is turned on its side
_PADDING = 3
_LONGEST = 80


class Label(NamedTuple):
    text: str
    centre: float
    width: float
    size: float
    turned: bool


class Lettering:
    """The installed fonts that can draw `texts`, and how much room a text takes in them."""

    def __init__(self, texts: Iterable[str], keep_missing: bool) -> None:
        self.families = ["DejaVu Sans"]  # comes with matplotlib
        missing = _absent(set(printable("".join(texts))), findfont(self.families[0]))
        for font in sorted(fontManager.ttflist, key=lambda font: font.name):
            regular = font.style == "normal" and font.weight in (400, "normal") and "Last Resort" not in font.name
            if missing and regular and (still := _absent(missing, font.fname)) != missing:
                self.families.append(font.name)
                missing = still
        self._missing = set() if keep_missing else missing
        if self._missing:
            logging.getLogger("pmsched").warning(
                "No installed font has %s, so the chart shows such names as # and their position in the input. "
                "An SVG chart keeps them.",
                " ".join(sorted(missing)[:5]),
            )

    def spell(self, names: Sequence[str]) -> list[str]:
        texts = (printable(" ".join(name.split())) for name in names)
        return [f"#{at}" if self._missing.intersection(text) else text for at, text in enumerate(texts, start=1)]

    def width(self, text: str, size: float) -> float:
        font = FontProperties(family=self.families, size=size)
        return float(text_to_path.get_text_width_height_descent(text, font, ismath=False)[0])

    def shorten(self, text: str, size: float, room: float) -> str:
        """Cut out the middle, since names mostly differ at one end or the other."""
        kept = min(len(text), _LONGEST)
        while True:
            short = text if kept == len(text) else f"{text[: kept - kept // 2]}…{text[len(text) - kept // 2 :]}"
            width = self.width(short, size)
            if width <= room or kept <= 2:
                return short
            kept = max(2, min(kept - 1, int(kept * room / width)))

    def label_row(self, bars: Sequence[tuple[str, float, float]], height: float) -> list[Label | None]:
        """A label for each (name, left, right), or None where it would touch another."""
        labels: list[Label | None] = [None] * len(bars)
        placed: list[Label] = []
        for at in sorted(range(len(bars)), key=lambda at: bars[at][1] - bars[at][2]):
            name, left, right = bars[at]
            centre = (left + right) / 2
            if all(abs(centre - other.centre) >= (UPRIGHT_WIDTH + other.width) / 2 for other in placed):
                labels[at] = label = self._fit(name, centre, right - left - _PADDING, height - _PADDING)
                placed.append(label)
        return labels

    def _fit(self, name: str, centre: float, width: float, height: float) -> Label:
        if width > UPRIGHT_WIDTH:
            for size in (LARGE, SMALL):
                if (needed := self.width(name[: _LONGEST * 3], size)) <= width:
                    return Label(name[: _LONGEST * 3], centre, needed, size, turned=False)
        if width >= height:
            return Label(self.shorten(name, SMALL, width), centre, width, SMALL, turned=False)
        return Label(self.shorten(name, SMALL, height), centre, UPRIGHT_WIDTH, SMALL, turned=True)


def _absent(letters: set[str], font_file: str) -> set[str]:
    try:
        font = FT2Font(font_file)
    except (OSError, RuntimeError):  # matplotlib's list of fonts can be out of date
        return letters
    return {letter for letter in letters if not font.get_char_index(ord(letter))}
