"""From a crossing that kept its modes and its vehicles' states to each vehicle's motion."""

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.interaction.crossing import Crossing, Ride
from fe_vbi.interaction.fine_contact import has_fine_contact, local_dips, smooth_shapes
from fe_vbi.interaction.packing import pack_wheels, under_wheels
from fe_vbi.interaction.road_contact import road_heights
from fe_vbi.interaction.vehicle_motion import VehicleMotion
from fe_vbi.road import Profile


def vehicle_motions(crossing: Crossing) -> list[VehicleMotion]:
    """Every ride must last as long as the crossing."""
    modal = _modal_displacements(crossing)
    return [_motion(crossing, ride, modal) for ride in crossing.rides]


def _on_bridge_axis(crossing: Crossing, ride: Ride, history: Floats) -> Floats:
    late = ride.journey.first - crossing.first_step
    return np.concatenate(
        [np.full((max(late, 0), *history.shape[1:]), np.nan), history[max(-late, 0) :]]
    )


def _modal_displacements(crossing: Crossing) -> Floats:
    """q (steps, modes), which is its dynamic part and Q/ω²."""
    assert crossing.dynamic_modes is not None
    basis, modal = crossing.basis, crossing.dynamic_modes.copy()
    for ride in crossing.rides:
        tracks, wheels = pack_wheels(basis, [ride.journey])
        forces = np.nan_to_num(_on_bridge_axis(crossing, ride, ride.wheel_forces))
        places = ride.journey.wheels_at(crossing.time)
        for stations, x, force in zip(wheels.stations, places.T, forces.T, strict=True):
            shapes = under_wheels(tracks, len(basis.omega), np.tile(stations, (len(x), 1)), x)[0]
            modal -= force[:, None] * shapes / basis.omega**2
    return modal


def _motion(crossing: Crossing, ride: Ride, modal: Floats) -> VehicleMotion:
    assert ride.states is not None
    passage, travel, time = ride.passage, ride.journey.travel, crossing.time
    vehicle = passage.vehicle.mechanics
    wheels, size = vehicle.wheels, len(vehicle.mass)
    z, rate, inputs = np.split(_on_bridge_axis(crossing, ride, ride.states), [size, 2 * size], 1)
    forces = _on_bridge_axis(crossing, ride, ride.wheel_forces)
    pushed = (forces - wheels.load) @ vehicle.wheel_motion + inputs @ vehicle.extra_forces.T
    net = pushed - rate @ vehicle.damping - z @ vehicle.stiffness
    acceleration = net @ np.linalg.inv(vehicle.mass)
    of_axle = wheels.axle == np.unique(wheels.axle)[:, None]
    axles = of_axle / of_axle.sum(axis=1, keepdims=True) @ vehicle.wheel_motion
    pitch, roll = vehicle.body_freedoms[:, 1], vehicle.body_freedoms[:, 2]
    places, sides = ride.journey.wheels_at(time), (wheels.lateral > 0).astype(np.int64)
    contact = _contact_displacements(crossing, ride, modal, places) + 0 * forces
    dt = crossing.time_step
    return VehicleMotion(
        time=time,
        x=travel.x(time),
        speed=passage.speed * travel.rate(time) / travel.velocity,
        body_displacements=z @ vehicle.body_motion.T,
        body_accelerations=acceleration @ vehicle.body_motion.T,
        pitch=z @ pitch.T,
        pitch_accelerations=acceleration @ pitch.T,
        roll=z @ roll.T,
        roll_accelerations=acceleration @ roll.T,
        axle_displacements=z @ axles.T,
        axle_accelerations=acceleration @ axles.T,
        wheel_displacements=z @ vehicle.wheel_motion.T,
        wheel_accelerations=acceleration @ vehicle.wheel_motion.T,
        wheel_forces=forces,
        road_heights=road_heights(passage.road or Profile.smooth(), sides, places),
        contact_displacements=contact,
        contact_accelerations=np.pad(np.diff(contact, 2, axis=0) / dt**2, ((1, 1), (0, 0)), "edge"),
    )


def _contact_displacements(crossing: Crossing, ride: Ride, modal: Floats, x: Floats) -> Floats:
    """On smooth shapes, since every kink between stations would show in the acceleration."""
    basis, passage = crossing.basis, ride.passage
    lines = passage.lane_centre + passage.vehicle.wheels.lateral
    moved = np.column_stack(
        [(smooth_shapes(basis, y, own) * modal).sum(1) for y, own in zip(lines, x.T, strict=True)]
    )
    return moved + local_dips(basis, passage, x) if has_fine_contact(basis, passage) else moved
