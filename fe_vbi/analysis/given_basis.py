"""Whether a basis that the user passes in is that of the project's own [bridge]."""

from collections.abc import Sequence

import numpy as np

from fe_vbi.analysis.basis import origins
from fe_vbi.basis import Basis
from fe_vbi.bridge import Location
from fe_vbi.errors import InputError, warn
from fe_vbi.project.schema import Project


def is_stale(basis: Basis, project: Project, locations: Sequence[Location]) -> bool:
    """Whether the bridge or a detail has changed since the basis was built. If so, warn of it."""
    if basis not in origins or project.bridge is None:
        return False
    bridge, built_at, as_listed = origins[basis]
    before = [dict(place) for place in (*built_at, *as_listed)]
    changes = [f"bridge.{key}" for key, now in project.bridge if dict(bridge).get(key) != now]
    changes += [f'detail "{at.name}"' for at in locations if dict(at) not in before]
    if changes:
        warn(
            f"The given basis is not used: it was built before a change to {', '.join(changes)}. "
            "The project's own is solved instead.",
            effect=1.0,
        )
    return bool(changes)


def describes_basis(project: Project, basis: Basis) -> bool:
    """Whether `basis` is known to come from the project's [bridge]. If not, warn of it."""
    if project.bridge is None:
        return False
    if basis in origins:
        return True
    warn(
        "[bridge] is not used for the stresses: the given basis, which was not built from "
        "it, takes its place. It gives only spans and the sizes of plates."
    )
    return False


def refuse_map_of_another_bridge(given: Basis, own: Basis) -> None:
    """Refuse a `given` basis whose frequencies are not those of the project's `own`.

    The map and the inventory solve [bridge] again, so they would mix the stresses of two bridges.
    """
    lowest = own.frequencies_hz[: len(given.frequencies_hz)]
    if not np.allclose(given.frequencies_hz[: len(lowest)], lowest, rtol=1e-6, atol=0):
        raise InputError(
            "The basis was not built from this bridge with these details, and [map] and "
            "[inventory] need both. Leave out the basis, or those tables."
        )
