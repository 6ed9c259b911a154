"""The settings that change how results look, and never the results."""

from dataclasses import dataclass

from pmsched.problem import InputError

PLOT_STYLES = ("color", "grayscale")


@dataclass(frozen=True)
class Presentation:
    """`confidence` is the level of every interval and test; `configuration` is the text that the report shows."""

    name: str = "study"
    confidence: float = 0.95
    plot_style: str = "color"
    configuration: str = ""

    def __post_init__(self) -> None:
        if not 0 < self.confidence < 1:
            raise InputError(f"The confidence level must lie between 0 and 1, got {self.confidence}.")
        if self.plot_style not in PLOT_STYLES:
            raise InputError(f"Unknown plot style {self.plot_style!r}; choose from {', '.join(PLOT_STYLES)}.")

    @property
    def level(self) -> str:
        return f"{100 * self.confidence:g}%"

    @property
    def alpha(self) -> float:
        return round(1 - self.confidence, 12)
