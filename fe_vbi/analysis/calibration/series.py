"""What every kind of measurement comes to: series of values that a model can also give."""

from dataclasses import dataclass
from typing import Protocol

from fe_vbi.arrays import Floats
from fe_vbi.basis import Basis
from fe_vbi.project.schema import Project


@dataclass(frozen=True, eq=False)
class Series:
    """One gauge's readings in one test, one mode's shape, or one frequency."""

    test: str
    """The name of its load test, or of its mode."""
    name: str
    """The name of its gauge, or "frequency" or "shape"."""
    unit: str
    """Its SI unit: "Hz", "m", "Pa", "N", "N m" or "strain". A shape has none."""
    measured: Floats
    """The measured values in `unit`. Upward movement and tension are positive."""
    scale: float
    """The size in `unit` that its errors are divided by."""
    group: str
    """The name of its group, all of whose series are taken to scatter alike."""
    error: float
    """The standard deviation over `scale`: as stated, or else a first guess."""
    is_error_stated: bool = False
    """Whether the user gave `error`."""
    is_held_out: bool = False
    """Whether it only checks the fit."""
    x: Floats | None = None
    """The x of the front axle at each reading, m."""
    labels: tuple[str, ...] = ()
    """The gauge of each value of a shape."""
    spent: int = 0
    """The degrees of freedom that it loses to fitting its own scale or zero."""


class Measurement(Protocol):
    """Some series, and how a model gives them."""

    series: list[Series]
    unknowns: int
    """How many numbers of its own are fitted with the keys, such as a record's time of entry."""

    def computed(self, project: Project, basis: Basis, unknowns: Floats) -> list[Floats]:
        """The model's values for each series. Its own `unknowns` start at zero."""
        ...

    def remarks(self, basis: Basis, unknowns: Floats) -> list[tuple[str, str]]:
        """How it was matched to the fitted model, as rows of a report."""
        ...
