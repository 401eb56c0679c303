"""Whether the webs vibrate on their own, or only follow their flanges.

Long, deep, thin webs have hundreds of panel modes below the cut-off. They take most of the time to
find, and matter little but to the webs' own bending. A web without mass has none.
"""

from collections.abc import Iterable

import numpy as np

from fe_vbi.bridge.base import DEFAULT_CUTOFF
from fe_vbi.bridge.gauge import BeamReading, Gauge, ShellReading
from fe_vbi.bridge.girder.layout import Layout
from fe_vbi.bridge.mesh import Mesh
from fe_vbi.errors import warn

WEBS_LEFT_OUT = (
    "The webs' own vibration is left out, so the map may be far too low on their faces. "
    "Give the bridge web_modes = true to count it."
)
_MOST_PANEL_MODES = 200
_SAMPLES = 200  # along each girder


def webs_vibrate(layout: Layout) -> bool:
    """Whether the webs keep their mass: as `web_modes` says, or unless they have too many modes."""
    chosen = layout.bridge.web_modes
    return panel_modes(layout) <= _MOST_PANEL_MODES if chosen is None else chosen


def panel_modes(layout: Layout) -> float:
    """About how many modes the webs have below the default cut-off.

    In a plate of depth b that both flanges clamp, Rayleigh's quotient for the wavenumber k is
    ω² b⁴ ρt/D = (kb)⁴ + 24.6 (kb)² + 500.6. Each half-wave that fits into a panel is a mode.
    """
    bridge, steel = layout.bridge, layout.bridge.steel
    stations = layout.length * (np.arange(_SAMPLES) + 0.5) / _SAMPLES
    webs = [
        (layout.depth(g, s), layout.web(g, s).thickness)
        for g in range(bridge.girders)
        for s in stations
    ]
    depth, thickness = np.array(webs).T
    rigidity_over_mass = steel.E * thickness**2 / (12 * (1 - steel.poisson**2) * steel.density)
    quotient = (2 * np.pi * DEFAULT_CUTOFF) ** 2 * depth**4 / rigidity_over_mass
    wavenumber = np.sqrt(np.sqrt(np.maximum(quotient - 500.6, 0) + 12.3**2) - 12.3) / depth
    panel = (bridge.stiffeners and bridge.stiffeners.spacing) or layout.length
    if bridge.stiffeners and bridge.stiffeners.at:
        panel = float(np.diff(sorted(layout.stiffened(0))).max())
    return float(np.floor(wavenumber * panel / np.pi).sum() * layout.length / panel / _SAMPLES)


def warn_of_lost_modes(mesh: Mesh, gauges: Iterable[Gauge]) -> None:
    """Where webs have no mass, name each gauge that their vibration would have moved."""
    massless = np.array([s.material.density == 0 for s in mesh.shell_sections])[mesh.shell_section]
    for gauge in gauges if massless.any() else ():
        shells = (r for r in gauge.readings if isinstance(r, ShellReading))
        if gauge.response.unit == "Pa" and any(
            massless[r.shell] and abs(r.depth) > 0.1 for r in shells
        ):
            place, error = "on the face of a web", "far too low"
        elif any(isinstance(reading, BeamReading) for reading in gauge.readings):
            place, error = "in a cross-frame", "several per cent out"
        else:
            continue
        warn(
            f'Detail "{gauge.response.name}" is {place}, and the webs\' own vibration is left out, '
            f"so its range may be {error}. Give the bridge web_modes = true."
        )
