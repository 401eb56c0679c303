"""The tables that record what was seen: inspections of a detail, and of others like it."""

import math
from typing import Annotated, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from fe_vbi.arrays import Floats
from fe_vbi.errors import InputError
from fe_vbi.fatigue.crack.table import CrackSize
from fe_vbi.inputs import Measure, Table, Years


class Detection(Table):
    """A log-logistic curve of the probability of detection, against the crack model's size."""

    size_50: CrackSize
    """The size that is found half of the time."""
    size_90: CrackSize
    """The size that is found nine times in ten."""

    @model_validator(mode="after")
    def _larger_is_easier(self) -> Self:
        if self.size_90 <= self.size_50:
            raise InputError("size_90 must be larger than size_50")
        return self

    def probability(self, sizes: ArrayLike) -> Floats:
        """The probability of finding a crack of each size in metres."""
        steepness = math.log(9) / math.log(self.size_90 / self.size_50)
        with np.errstate(divide="ignore", over="ignore"):
            return 1 / (1 + (self.size_50 / np.asarray(sizes, dtype=float)) ** steepness)


class Inspection(Table):
    """A past inspection of the detail."""

    age: Years
    """The bridge's age at the inspection."""
    found: CrackSize | None = None
    """The size of the crack that was measured. Leave it out if nothing was found."""
    sizing_cov: Annotated[float, Measure("", 0.01, 2, "20 %")] = 0.2
    """The coefficient of variation of the measured size."""
    detection: Detection | None = None
    """How well the method finds cracks; by default as in the reliability table."""


class Fleet(Table):
    """Other details of the same kind, under the same traffic, in which no crack was found."""

    details: Annotated[int, Field(ge=1, le=10**7, strict=True)]
    """How many such details were inspected."""
    age: Years
    """Their age at the inspection."""
    detection: Detection | None = None
    """How well the method finds cracks. Without it, only a failed detail would have been seen."""
