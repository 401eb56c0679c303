"""Where the mesh lines of a girder bridge lie."""

from collections.abc import Iterator, Sequence

from fe_vbi.arrays import Floats
from fe_vbi.bridge.girder.layout import Layout
from fe_vbi.bridge.lines import Lines, filled, without_slivers
from fe_vbi.bridge.location import Location
from fe_vbi.bridge.point_gauges import HOT_SPOT_LINES

# Stress changes quickly beside a plate's end or a bearing. Lines at fixed distances from it keep
# the stress there from moving with the mesh size.
_BESIDE_A_STEP = (0.1, 0.3)  # m


def stations(layout: Layout, locations: Sequence[Location]) -> Floats:
    """Mesh lines along the bridge: at supports, plate ends, fittings and details, and between."""
    girders = range(layout.bridge.girders)
    plate_ends = [end for girder in girders for end in layout.plate_ends(girder)]
    steps = [*layout.supports, *plate_ends]
    wanted: list[Lines] = [
        (layout.supports, 0.0),
        (plate_ends, 0.002),
        ([x for location in locations for x in _hot_spot_lines(layout, location)], 0.001),
        ([s for girder in girders for s in layout.braced(girder)], 0.03),
        ([s for girder in girders for s in layout.stiffened(girder)], 0.05),
        *(([s + way * d for s in steps for way in (-1, 1)], d / 3) for d in _BESIDE_A_STEP),
        ([location.x for location in locations if location.x is not None], 0.05),
        ([end for stretch in layout.sliding_stretches for end in stretch], 0.03),
        ([end for stretch in layout.cracked_stretches for end in stretch], 0.05),
    ]
    return filled(without_slivers(wanted, 0.0, layout.length), layout.mesh_size)


def deck_lines(layout: Layout) -> Floats:
    """The y of mesh lines along the deck: over the webs, at its edges and barriers, and between."""
    barriers = [y for barrier, y in layout.barrier_lines() if barrier.structural]
    wanted: list[Lines] = [(layout.girder_y, 0.0), (layout.edges, 0.002), (barriers, 0.03)]
    if layout.slides(0.0) and len(layout.sliding_stretches) == 1 and layout.slides(layout.length):
        wanted.append(([sum(layout.edges) / 2], 0.03))  # for the slab's anchor
    return filled(without_slivers(wanted, *layout.edges), layout.mesh_size)


def _hot_spot_lines(layout: Layout, location: Location) -> Iterator[float]:
    if location.hot_spot and location.x is not None:
        thickness = layout.plates_at(location).flange_thickness or 0.0
        for distance in HOT_SPOT_LINES:
            yield from (location.x + way * distance * thickness for way in (-1, 1))
