"""All of one vehicle's motion, on the bridge's time axis."""

from dataclasses import dataclass, fields

import numpy as np

from fe_vbi.arrays import Floats


@dataclass(frozen=True, eq=False, repr=False)
class VehicleMotion:
    """In SI units, with a row for each of the crossing's `time`.

    Movements are upwards from static equilibrium on a level road. Rows are NaN before a vehicle's
    run-up begins. Wheels are in the order of their axles, the one at the lower y first.
    """

    time: Floats
    """(steps,): the times of the crossing's rows, s."""
    x: Floats
    """(steps,): the front axle's distance along the road, m."""
    speed: Floats
    """(steps,): the speed along the road, m/s."""
    body_displacements: Floats
    """(steps, bodies), m, at each centre of mass; or of each axle, where there is no body."""
    body_accelerations: Floats
    """(steps, bodies): each body's upward acceleration, m/s²."""
    pitch: Floats
    """(steps, bodies), rad: positive with the nose down."""
    pitch_accelerations: Floats
    """(steps, bodies), rad/s²."""
    roll: Floats
    """(steps, bodies), rad: positive with the side at the greater y up."""
    roll_accelerations: Floats
    """(steps, bodies), rad/s²."""
    axle_displacements: Floats
    """(steps, axles): the upward movement of each axle's middle, m."""
    axle_accelerations: Floats
    """(steps, axles): the upward acceleration of each axle's middle, m/s²."""
    wheel_displacements: Floats
    """(steps, wheels): each wheel's upward movement, m."""
    wheel_accelerations: Floats
    """(steps, wheels): each wheel's upward acceleration, m/s²."""
    wheel_forces: Floats
    """(steps, wheels), N, compression positive."""
    road_heights: Floats
    """(steps, wheels), m: the road's own surface under each wheel."""
    contact_displacements: Floats
    """(steps, wheels), m: the deck's movement under each wheel, without the road's heights."""
    contact_accelerations: Floats
    """(steps, wheels), m/s²: of that point, as it travels with the wheel."""

    def columns(self) -> dict[str, Floats]:
        """Every history by a name such as "pitch 1", as `pandas.DataFrame` takes them."""
        named: dict[str, Floats] = {}
        for field in fields(self):
            values = getattr(self, field.name)
            if np.ndim(values) == 1:
                named[field.name] = values
            else:
                named |= {f"{field.name} {n}": column for n, column in enumerate(values.T, 1)}
        return named

    def __repr__(self) -> str:
        names = ", ".join(field.name for field in fields(self))
        return f"VehicleMotion({len(self.time):,} steps of {names})"
