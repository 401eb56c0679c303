"""Whether a profile that has been read can be a road."""

from pathlib import Path

import numpy as np

from fe_vbi.display import show
from fe_vbi.errors import InputError, about, warn
from fe_vbi.files.table.options import how_to_set
from fe_vbi.road import Profile, iri
from fe_vbi.road.golden_car import LEAD_IN

_COARSEST_SPACING = 0.31  # m: a foot or less follows the waves that make an axle hop

_ROUGHEST_IRI = 40.0  # m/km: twice that of a rough unpaved road
_SMOOTHEST_IRI = 0.1  # m/km
_LEAST_SPIKE = 0.05  # m


def station_text(station: float) -> str:
    """A station in the user's unit, to two decimals."""
    return show(station, "position", "{:.2f}".format)


def _length(metres: float) -> str:
    return show(metres, "position", "{:.3g}".format)


def check_roughness(path: Path, profile: Profile, stated: bool) -> None:
    """Refuse a roughness that no road has, or only warn of it if the units were `stated`."""
    if profile.length < LEAD_IN:
        if not stated and np.ptp(profile.elevation, axis=1).max() > 0.3 * profile.length:
            raise InputError(
                f"{path} does not state its units, and in metres it is no road. Set "
                f"{how_to_set('station_unit', 'm', 'km')} and {how_to_set('elevation_unit', 'mm')}."
            )
        return
    with about(path):
        index = iri(profile)
    if index > _ROUGHEST_IRI and not stated:
        raise InputError(
            f"{path} does not state the unit of its elevations. In metres they would give an IRI "
            f"of {index:,.0f} m/km, which no road has; in millimetres, {index / 1000:.3g} m/km. "
            f"Set {how_to_set('elevation_unit', 'mm', 'cm', 'in', 'm')}."
        )
    if index > _ROUGHEST_IRI:
        warn(f"{path} has an IRI of {index:,.0f} m/km, rougher than any road. Check its units.")
    if 1e-4 < index < _SMOOTHEST_IRI:
        warn(f"{path} has an IRI of {index:.2g} m/km, smoother than any road. Check its units.")


def warn_of_guessed_units(
    path: Path, profile: Profile, *, stations: bool, elevations: bool
) -> None:
    """Warn of metres that were only assumed, since a profile in feet passes for one in metres."""
    guessed = {"stations": stations, "elevations": elevations}
    what = " or ".join(name for name, is_guessed in guessed.items() if is_guessed)
    cures = [how_to_set("station_unit", "m", "ft")] if stations else []
    cures += [how_to_set("elevation_unit", "m", "ft", "in")] if elevations else []
    if what:
        length = f" It is then {show(profile.length, 'position')} long." if stations else ""
        warn(
            f"{path} does not state the unit of its {what}, and metres were taken.{length} A file "
            f"in feet would look the same. Set {' and '.join(cures)}."
        )


def warn_of_gaps(path: Path, profile: Profile) -> None:
    """Warn of stations too far apart, everywhere or in one place."""
    gaps = np.diff(profile.x)
    usual, widest = float(np.median(gaps)), int(gaps.argmax())
    if usual > _COARSEST_SPACING:
        warn(
            f"{path} has points {_length(usual)} apart, so it lacks waves shorter than "
            f"{_length(2 * usual)}. Its roughness and the wheel forces on it will be too low."
        )
    if gaps[widest] > max(1.0, 10 * usual):
        warn(
            f"{path} has no points for {_length(gaps[widest])} after station "
            f"{station_text(profile.x[widest])}. The road is taken as straight there."
        )


def warn_of_spikes(path: Path, profile: Profile) -> None:
    """Warn of the point farthest from the line between its neighbours, if it stands out."""
    x, z = profile.x, profile.elevation
    if len(x) < 50:
        return
    along = (x[1:-1] - x[:-2]) / (x[2:] - x[:-2])
    offsets = np.abs(z[:, 1:-1] - z[:, :-2] - along * (z[:, 2:] - z[:, :-2])).max(axis=0)
    worst = int(offsets.argmax())
    if offsets[worst] > max(_LEAST_SPIKE, 10 * float(np.quantile(offsets, 0.9))):
        warn(
            f"{path}: at station {station_text(x[worst + 1])} the profile is "
            f"{show(offsets[worst], 'size')} out of line with its neighbours. If that is a false "
            "reading, delete it."
        )
