"""The keys of every model that was made in another program: its unit of length and its axes."""

from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, model_validator

from fe_vbi.arrays import Floats
from fe_vbi.basis import Alignment
from fe_vbi.bridge.base import BridgeTable
from fe_vbi.bridge.location import AXES
from fe_vbi.errors import InputError, warn
from fe_vbi.inputs import Measure, one_of, unit_of
from fe_vbi.units import unit_factor

SIGNED_AXES = {**AXES, **{f"-{name}": tuple(-np.array(axis)) for name, axis in AXES.items()}}
_PLAUSIBLE_SIZE = (1.0, 5000.0)  # m
_USUAL_SIZE = (3.0, 500.0)  # m


_PLAN = Measure("m", -2e7, 2e7, "120 m")
Coordinate = Annotated[float, _PLAN]


def _name_or_points(typed: Any) -> Any:
    if isinstance(typed, str):
        return typed
    is_list = isinstance(typed, list | tuple) and len(typed) > 1
    if not is_list or not all(isinstance(p, list | tuple) and len(p) == 2 for p in typed):
        raise InputError('expected "deck", or points in plan such as [[0, 0], ["40 m", "2 m"]]')
    return tuple((_PLAN.parse(x), _PLAN.parse(y)) for x, y in typed)


class ImportedBridge(BridgeTable):
    """The model is turned so that x is along the road, y to its left and z up. Points and
    directions in the project, in messages and in results are all in those axes."""

    length_unit: Annotated[str, unit_of("m")]
    """The unit of the model's coordinates, such as "m", "mm" or "in"."""
    up: Annotated[str, one_of(*SIGNED_AXES)]
    """The model's axis that points upwards."""
    along: Annotated[str, one_of(*SIGNED_AXES)] = "x"
    """The model's axis that the road follows."""
    heading: Annotated[float, Measure("rad", -6.3, 6.3, "12 deg", bare_high=0.5)] = 0.0
    """The angle by which the road is turned from `along`, anticlockwise seen from above."""
    origin: tuple[Coordinate, Coordinate, Coordinate] = (0.0, 0.0, 0.0)
    """The point that becomes x = y = z = 0, in m along the model's own axes."""
    radius: Annotated[float, Measure("m", -1e9, 1e9, "200 m")] | None = None
    """The radius in m of the road's line y = 0, which starts at the origin. It is positive if the
    road turns left. By default the road is straight."""
    alignment: Annotated[
        str | tuple[tuple[float, float], ...], BeforeValidator(_name_or_points)
    ] = ()
    """In place of `radius`, the road's line y = 0: points (x, y) in plan, in m, that a smooth curve
    passes through; "deck" for the middle of the deck; or a mesh's group that is one line of beams.
    Distance along the road then starts at its first point."""

    @model_validator(mode="after")
    def _axes_make_sense(self) -> Self:
        if self.alignment and self.radius:
            raise InputError("give either radius or alignment, not both")
        if (self.up or "z")[-1] == self.along[-1]:
            raise InputError(f'up and along are both on the {self.up[-1]} axis: set along = "y"')
        if self.radius is not None and abs(self.radius) < 5:
            raise InputError("radius is under 5 m. Leave it out for a straight road")
        return self

    @property
    def rotation(self) -> Floats:
        """(3, 3): rows are our x, y and z, in the model's axes."""
        along, up = np.array(SIGNED_AXES[self.along]), np.array(SIGNED_AXES[self.up])
        x = along * np.cos(self.heading) + np.cross(up, along) * np.sin(self.heading)
        return np.array([x, np.cross(up, x), up])

    @property
    def arc(self) -> Alignment:
        """The road's line as `radius` alone gives it."""
        return Alignment(1 / self.radius if self.radius else 0.0)

    def to_bridge(self, coordinates: Floats) -> Floats:
        """The model's coordinates (n, 3) in metres and our axes."""
        return (coordinates * unit_factor(self.length_unit, "m") - self.origin) @ self.rotation.T

    def check_size(self, points: Floats) -> None:
        """Refuse, or warn of, a `length_unit` that makes the model an unlikely size."""
        size = float(np.ptp(points, axis=0).max())
        doubt = f'With length_unit = "{self.length_unit}" the model is {size:,.6g} m long.'
        if not _PLAUSIBLE_SIZE[0] <= size <= _PLAUSIBLE_SIZE[1]:
            raise InputError(f"{doubt} That is no bridge: give the unit that it was drawn in.")
        if not _USUAL_SIZE[0] <= size <= _USUAL_SIZE[1]:
            warn(f"{doubt} Check that unit.")

    def describe(self) -> list[tuple[str, str]]:
        unit = self.length_unit or "the file's unit"
        axes = f"Lengths in {unit}, {self.up or 'z'} up, the road along {self.along}"
        if self.heading:
            axes += f" turned by {np.degrees(self.heading):g}°"
        if self.radius:
            axes += f", on a radius of {self.radius:g} m"
        if self.alignment:
            named = isinstance(self.alignment, str)
            axes += f", following {self.alignment if named else f'{len(self.alignment)} points'}"
        return [("Model axes", axes), *super().describe()]
