"""Which 3D pictures a report asks for."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from fe_vbi.analysis.map.result import FatigueMap
from fe_vbi.arrays import Floats
from fe_vbi.basis import Basis
from fe_vbi.view.drawing import Shot
from fe_vbi.view.grids import mode_name

MODEL, MAP = "the model", "the fatigue map"
MOST_MARKERS = 30
_MODES_DRAWN = 6


def model_shots(basis: Basis, details: Sequence[str], modes_file: Path) -> list[Shot]:
    """The model, marking the `details` of these names, and its lowest modes."""
    if is_single_beam(basis):
        return []
    file = str(modes_file.absolute())
    marks = {"markers": places(basis, details), "supports": supports(basis).tolist()}
    return [
        Shot(MODEL, "draw_model", file, (1400, 640), marks),
        *(
            Shot(f"mode {count}", "draw_mode", file, (620, 330), {"array": mode_name(count)})
            for count in range(1, min(len(basis.frequencies_hz), _MODES_DRAWN) + 1)
        ),
    ]


def map_shot(fatigue_map: FatigueMap, map_file: Path) -> Shot:
    markers = fatigue_map.points[fatigue_map.hot_spots[:MOST_MARKERS]].tolist()
    options = {"array": "stress_range_mpa", "markers": markers}
    return Shot(MAP, "draw_map", str(map_file.absolute()), (1400, 760), options)


def is_single_beam(basis: Basis) -> bool:
    """Whether the model is one line of beams, which a chart shows better than a 3D picture does."""
    return basis.deck.is_beam and bool(np.ptp(basis.geometry.points[:, 1:], axis=0).max() < 1e-6)


def places(basis: Basis, details: Sequence[str]) -> list[tuple[float, float, float]]:
    """The points of the first `MOST_MARKERS` of the details of these names."""
    return [basis.responses[basis.index(name)].point for name in details[:MOST_MARKERS]]


def supports(basis: Basis) -> Floats:
    """The nodes that are held vertically: those that no mode lifts at all."""
    lifted = basis.mode_shapes[:, :, 2].any(axis=0)
    return basis.geometry.points[~lifted & lifted.any()]
