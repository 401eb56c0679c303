"""A crossing on the basis, against OpenSees stepping the whole shell model under the same forces.

The direct run shares only the mesh: it spreads the wheels over the nodes itself, and reads stress
from the element's own resultants.
"""

import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from checks import Comparison
from checks.bridges import share_of_peak, small_bridge, worst_ratio
from fe_vbi.analysis.basis import build_basis
from fe_vbi.arrays import Floats, Ints
from fe_vbi.bridge import Location
from fe_vbi.bridge.mesh import Mesh
from fe_vbi.interaction import Passage, cross
from fe_vbi.interaction.journey import ENTRY_RAMP
from fe_vbi.opensees.calls import Command, execute, sparse_system
from fe_vbi.opensees.child import run_in_child
from fe_vbi.opensees.commands import model_commands
from fe_vbi.project.road import Road
from fe_vbi.vehicles import named_vehicle

SLOW = True
ALPHA, BETA = 1.5, 3e-4  # Rayleigh damping: about 2.3 % in the first mode
TIME_STEP = 0.002


def step_directly(
    ops: Any, commands: list[Command], nodes: Ints, forces: Floats, dt: float, node: int, shell: int
) -> dict[str, Floats]:
    """Newmark's average acceleration from rest, with Mumps factored once.

    `forces` (steps, nodes) act downwards. After each step it gives the movement of `node`, the
    mean resultants of `shell`, and the clock.
    """
    execute(ops, commands)
    for tag, (loaded, history) in enumerate(zip(nodes.tolist(), forces.T.tolist(), strict=True), 1):
        ops.timeSeries("Path", tag, "-dt", dt, "-values", *history, 0.0)
        ops.pattern("Plain", tag, tag)
        ops.load(loaded + 1, 0.0, 0.0, -1.0, 0.0, 0.0, 0.0)
    ops.rayleigh(ALPHA, 0.0, BETA, 0.0)
    ops.constraints("Plain")
    ops.numberer("RCM")
    sparse_system(ops)
    ops.algorithm("Linear", "-factorOnce")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    rows = [np.zeros(10)]
    for _ in range(len(forces) - 1):
        if ops.analyze(1, dt) != 0:
            raise RuntimeError("a time step failed")
        resultants = np.reshape(ops.eleResponse(shell + 1, "stresses"), (4, 8)).mean(axis=0)
        rows.append(np.array([ops.nodeDisp(node + 1, 3), *resultants, time.perf_counter()]))
    table = np.array(rows)
    return {"movement": table[:, 0], "resultants": table[:, 1:9], "clock": table[:, 9]}


def _nodal_forces(mesh: Mesh, x: Floats, y: Floats, forces: Floats) -> tuple[Ints, Floats]:
    """Wheels at x (steps, wheels) and y (wheels,), shared bilinearly on the rectangular deck.

    A wheel's force comes on and goes off over the length of its tyre's patch.
    """
    nodes = np.unique(mesh.deck_cells)
    lines = [np.unique(mesh.points[nodes, axis]) for axis in (0, 1)]
    stations = [lines[0][0] - ENTRY_RAMP, *lines[0], lines[0][-1] + ENTRY_RAMP]
    shared = []
    for node_x, node_y, _ in mesh.points[nodes]:
        along = np.interp(x, stations, np.equal(stations, node_x))
        shared.append((forces * along) @ np.interp(y, lines[1], lines[1] == node_y))
    loaded = np.any(shared, axis=1)
    return nodes[loaded], np.array(shared)[loaded].T


def comparisons(shared: Path | None) -> Iterator[Comparison]:
    damping = {"alpha": ALPHA, "beta": BETA}
    bridge = small_bridge(girders=2, spacing=2.8, mesh_size=1.5, modes=None, damping=damping)
    mesh = bridge.structure([]).mesh
    flange = mesh.groups["girder 1 bottom flange"].shells
    centres = mesh.points[mesh.shells[flange]].mean(axis=1)
    nearest = np.abs(centres[:, 0] - 5.2).argmin()
    shell, node = int(flange[nearest]), int(mesh.shells[flange[nearest], 1])
    places = [
        Location(name="sag", quantity="deflection", point=mesh.points[node].tolist()),
        Location(name="stress", point=centres[nearest].tolist(), face="bottom"),
    ]
    basis = build_basis(bridge, places)
    road = Road(iso_class="C", seed=3).profile(0, track_width=2.2, deck_extent=basis.deck.extent)
    passage = Passage(named_vehicle("HS20-44"), 30.0, 0.7, road)
    crossing = cross(basis, passage)
    ride = crossing.rides[0]
    times = np.arange(crossing.time[0] - 2 * TIME_STEP, ride.time[-1], TIME_STEP)
    x, forces, ours = (
        np.column_stack([np.interp(times, clock, column) for column in history.T])
        for clock, history in (
            (ride.time, ride.wheel_x),
            (ride.time, ride.wheel_forces),
            (crossing.time, crossing.responses),
        )
    )
    nodes, nodal = _nodal_forces(mesh, x, 0.7 + passage.vehicle.wheels.lateral, forces)
    direct = run_in_child(
        step_directly,
        commands=list(model_commands(mesh)),
        nodes=nodes,
        forces=nodal,
        dt=TIME_STEP,
        node=node,
        shell=shell,
    )
    thickness = mesh.thickness[shell]
    stress = direct["resultants"][:, 0] / thickness - 6 * direct["resultants"][:, 3] / thickness**2
    what, against = "Shell bridge, off-centre truck, rough road", "A direct OpenSees transient"
    error = share_of_peak(ours[:, 0], direct["movement"])
    yield Comparison(f"{what}: deflection history", against, error, 0.01)
    error = worst_ratio(np.ptp(ours[:, 1]), np.ptp(stress))
    yield Comparison(f"{what}: an element's stress range", against, error, 0.02)
    error = share_of_peak(ours[:, 1], stress)
    yield Comparison(f"{what}: that element's stress history", against, error, 0.02)
