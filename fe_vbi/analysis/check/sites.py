"""From a project's bridge to what the design codes ask about each detail's place."""

from dataclasses import replace

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.basis import Basis, Track
from fe_vbi.bridge.base import BridgeTable, Framing
from fe_vbi.bridge.location import MEMBERS, Location
from fe_vbi.bridge.welds.site import WeldSite
from fe_vbi.codes.lines import influence_line
from fe_vbi.codes.site import HOGGING_FRACTION, Girders, Site, Station
from fe_vbi.display import show, shown_unit
from fe_vbi.errors import InputError, warn
from fe_vbi.project.check import Check, CheckDetail

_ON_A_GIRDER = 0.5  # m: a detail this near a girder's line belongs to that girder
_SUPPORT_STIFFNESS = 20  # the least ratio of the deck's stiffness at a support to that in a span


def site_of(
    bridge: BridgeTable | None,
    basis: Basis,
    detail: Location,
    table: Check,
    setting: CheckDetail,
    column: int | None = None,
) -> Site:
    """The detail's influence surface, with its spans, roadway and girder.

    The detail is looked up by name, unless its `column` of the basis is given.
    """
    column = basis.index(detail.name) if column is None else column
    in_a_frame = detail.at in MEMBERS or detail.kind == "cross-frame"
    if basis.responses[column].unit != "Pa" or not len(basis.deck.cells):
        raise InputError(f'"{detail.name}" must be a stress, on a bridge with a deck for wheels.')
    x, y = basis.deck.alignment.to_road(np.array(basis.responses[column].point[:2])).tolist()

    def wheel_line(offset: float) -> Track:
        track = basis.track(offset)
        return influence_line(track.x, track.influence[:, column])

    framing = bridge.framing(x, y) if bridge else Framing()
    station = Station(_supports(framing, basis, table, y), x)
    member = "cantilever" if framing.overhangs and not table.supports else "girder"
    site = Site(
        wheel_line,
        station,
        roadway=table.roadway,
        member=setting.member
        or ("transverse" if in_a_frame or detail.kind == "web gap" else member),
        shear=detail.quantity == "shear stress" or detail.kind == "stud",
        share=setting.distribution_factor or table.distribution_factor,
        by_code=table.distribution == "code",
        cross_frame=in_a_frame,
        load_paths=len(table.girder_lines or framing.girder_lines) or None,
    )
    if basis.deck.is_beam:
        site = _on_a_beam(site, table)
    else:
        on_girder = site.member in ("girder", "cantilever") and _is_girder_stress(detail)
        site = replace(
            site,
            kinks=np.unique(basis.deck.points[:, 1].round(6)),
            roadway=_roadway(framing, basis, table),
            girders=_girders(framing, table, station, y) if on_girder else None,
        )
    return _without_unusable_factors(site, detail.name)


def describe(site: Site, weld: WeldSite | None) -> tuple[tuple[str, str], ...]:
    """The place as the codes see it, for the sheet, and a weld's place in the ranked list."""
    x, span = (show(size, "position") for size in (site.station.x, site.station.span))
    continuity = "continuous" if site.is_continuous else "simple"
    where = f"x = {x}" if weld is None else weld_in_words(weld)
    text = f"{where}, in a {continuity} span of {span}; a {site.member} member"
    if site.roadway and not site.is_beam:
        text += "; kerbs at y = " + " and ".join(show(y, "position") for y in site.roadway)
    return (("Place", text.replace("girder member", "girder")),)


def weld_in_words(weld: WeldSite) -> str:
    """Its place as the ranked list has it, and its point, whose x differs on a skew."""
    point = ", ".join(show(each, "position") for each in weld.point)
    where = f": {weld.where}" if weld.where else ""
    return f"x = {show(weld.x, 'position')}{where} (the model's point {point})"


def _supports(framing: Framing, basis: Basis, table: Check, y: float) -> Floats:
    """The x of each support, along the line at `y`."""
    if table.supports:
        return np.array(table.supports)
    if framing.supports is not None:
        return framing.supports
    supports, shown = _supports_from_modes(basis, y), shown_unit("position")
    places = ", ".join(f"{x:.4g}" for x in shown.of(supports))
    warn(
        f"The supports are taken to be at x = {places} {shown.unit}, "
        "from the ends of the deck and the mode shapes. If they are not, set check.supports."
    )
    return supports


def _supports_from_modes(basis: Basis, y: float) -> Floats:
    """The ends of the deck and the places between where no mode moves it, along the line at `y`.

    They are found along the middle of the deck, since an overhang moves even beside a bearing.
    """
    from scipy.signal import find_peaks

    offsets = np.unique(basis.deck.points[:, 1])
    track = basis.track(float(offsets[len(offsets) // 2]))
    flexibility = ((track.shapes / basis.omega) ** 2).sum(axis=1)
    stiffness = -np.log(flexibility + 1e-9 * flexibility.max() + 1e-300)
    piers = track.x[find_peaks(stiffness, prominence=np.log(_SUPPORT_STIFFNESS))[0]]
    # A bearing just inside the end of the deck is the end support.
    first, last = track.x[[0, -1]]
    clear = min(0.05 * (last - first), 2.0)
    places = [first, *piers[(piers > first + clear) & (piers < last - clear)], last]
    own = basis.track(float(offsets[np.abs(offsets - y).argmin()])).x[[0, -1]]
    # A skew moves both ends alike. A line that is much shorter has only clipped the deck.
    return np.interp(
        places, [first, last], own if np.ptp(own) > 0.8 * (last - first) else [first, last]
    )


def _on_a_beam(site: Site, table: Check) -> Site:
    if table.girder_lines:
        raise InputError("check.girder_lines is for a deck. For a beam, give check.girder_spacing.")
    if table.girder_spacing is None:
        return site
    girders, roadway = Girders.interior(table.girder_spacing, table.stiffness_term or 1.0)
    return replace(site, girders=girders, roadway=roadway)


def _is_girder_stress(detail: Location) -> bool:
    """Whether the stress is one that follows the girder's moment or shear."""
    along = detail.direction is None or not any(detail.direction[1:])
    return detail.at != "deck" and (along or detail.quantity == "shear stress")


def _roadway(framing: Framing, basis: Basis, table: Check) -> tuple[float, float]:
    low, high = float(basis.deck.points[:, 1].min()), float(basis.deck.points[:, 1].max())
    if table.roadway:
        if table.roadway[0] < low - 1e-6 or table.roadway[1] > high + 1e-6:
            ys = [show(y, "position") for y in (*table.roadway, low, high)]
            raise InputError(
                f"check.roadway runs from y = {ys[0]} to {ys[1]}, but the deck only from {ys[2]} "
                f"to {ys[3]}."
            )
        return table.roadway
    faces = [(y, width / 2) for y, width in framing.barriers]
    quarter = (high - low) / 4  # a barrier further in is a median, with traffic on both sides
    return (
        max([low, *(y + half for y, half in faces if y < low + quarter)]),
        min([high, *(y - half for y, half in faces if y > high - quarter)]),
    )


def _girders(framing: Framing, table: Check, station: Station, y: float) -> Girders | None:
    if table.girder_spacing:
        raise InputError("check.girder_spacing is for a beam. For a mesh, give check.girder_lines.")
    lines = np.array(table.girder_lines or framing.girder_lines)
    if len(lines) < 2 or np.abs(lines - y).min() > _ON_A_GIRDER:
        return None
    index = int(np.abs(lines - y).argmin())
    if table.girder_lines:
        return Girders(lines, index, table.stiffness_term or 1.0)
    term = table.stiffness_term
    if not term and framing.stiffness:
        fraction = float(np.interp(station.x, station.supports[[0, -1]], [0, 1]))
        term = framing.stiffness(index, fraction) / station.length(HOGGING_FRACTION)
    return Girders(lines, index, term or 1.0, framing.braced, term != table.stiffness_term)


def _without_unusable_factors(site: Site, name: str) -> Site:
    """The site without a distribution factor, and a warning, if it is on no girder."""
    if site.is_beam and site.by_code and site.share is None and site.girders is None:
        raise InputError('check.distribution = "code" on a beam needs check.girder_spacing.')
    if site.is_beam or site.girders or (site.share is None and not site.by_code):
        return site
    warn(
        f'No distribution factor applies to "{name}", so the model gives its stress. A factor '
        "needs the longitudinal or shear stress of a girder (for a mesh, see check.girder_lines)."
    )
    return replace(site, share=None, by_code=False)
