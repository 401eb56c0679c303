"""What the keys of a girder bridge must satisfy together."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from fe_vbi.bridge.base import Fault
from fe_vbi.bridge.girder.layout import Layout
from fe_vbi.bridge.girder.parts import OpenDeck, Slab, Stretch
from fe_vbi.bridge.girder.plating import DEPTH_STEP
from fe_vbi.bridge.girder.sections import check_plates
from fe_vbi.bridge.lines import SAME_PLACE
from fe_vbi.display import show
from fe_vbi.inputs import TableError

_SHORTEST_STRETCH = 0.05  # m
_FILLED_STEP = 0.025  # m: fill plates take up this much where two rolled shapes are spliced
_LEAST_WEB = 0.05  # m
_SHORTEST_GAP = 1.5  # web thicknesses: a hot spot is read up to one from each toe


def check_bridge(layout: Layout) -> None:
    """Raise every fault of the first kind that is found: later checks rely on earlier ones."""
    check_plates(layout.bridge)
    for check in (
        _missing_plates,
        _count_faults,
        _plan_faults,
        _stretch_faults,
        _girder_faults,
        _fitting_faults,
        _stud_faults,
        _web_gap_faults,
        _frame_faults,
    ):
        if faults := [(keys, f": {text}.") for keys, text in check(layout)]:
            raise TableError(list(dict.fromkeys(faults)))


def _missing_plates(layout: Layout) -> Iterator[Fault]:
    whole = layout.sections[0]
    for key in ("web", "top_flange", "bottom_flange"):
        if getattr(whole, key) is None:
            yield (key,), 'this key is required, unless there is a shape such as "W36x150"'
    if whole.web and not whole.gives_depth:
        yield ("web", "depth"), "this key is required, unless the bridge has an overall_depth"


def _count_faults(layout: Layout) -> Iterator[Fault]:
    bridge, supports = layout.bridge, len(layout.supports)
    if len(bridge.spacing) not in (1, bridge.girders - 1):
        bays = bridge.girders - 1
        yield ("spacing",), f'give one value, such as "3 m", or one for each of the {bays} bays'
    if len(bridge.skew) not in (1, supports):
        yield ("skew",), f"give one value, or one for each of the {supports} supports"
    for key in ("sections", "cover_plates", "bearings"):
        for index, entry in enumerate(getattr(bridge, key)):
            for counted, most in (("girders", bridge.girders), ("supports", supports)):
                if (number := max(getattr(entry, counted, None) or [1])) > most:
                    yield (key, index, counted), f"{number} is too high: there are {most} {counted}"


def _plan_faults(layout: Layout) -> Iterator[Fault]:
    bridge, (right, left) = layout.bridge, layout.edges
    if left - right < 0.1:
        yield ("overhang",), 'a single girder needs an overhang, such as "1.5 m", to have a deck'
    widest = max(layout.flanges(which)[0].width for which in ("top", "bottom"))
    if bridge.girders > 1 and min(bridge.spacing) < widest:
        yield (
            ("spacing",),
            f"flanges {_length(widest)} wide would overlap at {_length(min(bridge.spacing))}",
        )
    if bridge.radius is not None:
        least = max(2 * (left - right), layout.length / np.pi)
        if abs(bridge.radius) < least:
            yield (
                ("radius",),
                f"{_length(bridge.radius)} is too tight: the least here is {_length(least)}",
            )
    for y in (right, left):
        spans = np.diff(layout.x(layout.supports, y))
        if (short := np.flatnonzero(spans < 0.1 * np.array(bridge.spans))).size:
            yield ("skew",), f"supports {short[0] + 1} and {short[0] + 2} meet within the deck"


def _stretch_faults(layout: Layout) -> Iterator[Fault]:
    for key in ("sections", "cover_plates"):
        stretches: tuple[Stretch, ...] = getattr(layout.bridge, key)
        for index, stretch in enumerate(stretches):
            start, end = stretch.ends(layout.length)
            runs = f"it runs from {_length(start)} to {_length(end)}"
            if end - start < _SHORTEST_STRETCH:
                yield (key, index), f"{runs}, but its end must be well beyond its start"
            elif start < -SAME_PLACE or end > layout.length + SAME_PLACE:
                yield (
                    (key, index),
                    f"{runs}, but the bridge runs from 0 to {_length(layout.length)}",
                )


def _girder_faults(layout: Layout) -> Iterator[Fault]:
    inwards = layout.flanges_grow_inwards
    depth, name = (layout.overall_depth, "overall") if inwards else (layout.depth, "web's")
    for girder, station, clear, overall in layout.depth_steps():
        rolled = all(layout.is_rolled(girder, s) for s in layout.beside(station))
        if abs(overall if inwards else clear) > (_FILLED_STEP if rolled else DEPTH_STEP):
            before, after = (_length(depth(girder, s)) for s in layout.beside(station))
            yield (
                ("sections",),
                f"the {name} depth jumps from {before} to {after} at x = {_length(station)}. "
                "Join the two by a section that has an end_depth",
            )
    if _least_depth(layout) < _LEAST_WEB:
        yield ("overall_depth",), "the flanges leave no room for a web"
    for girder in range(layout.bridge.girders):
        for which in ("bottom", "top"):
            ends = [plate.ends(layout.length) for plate in layout.cover_plates(which, girder)]
            for (a, b), (c, d) in combinations(ends, 2):
                if min(b, d) - max(a, c) > SAME_PLACE and not a <= c < d <= b:
                    yield (
                        ("cover_plates",),
                        f"the plate from {_length(c)} to {_length(d)} overhangs the one under it, "
                        f"from {_length(a)} to {_length(b)}. List stacked plates from the longest "
                        "to the shortest",
                    )


def _fitting_faults(layout: Layout) -> Iterator[Fault]:
    bridge, (right, left) = layout.bridge, layout.edges
    if isinstance(bridge.deck, OpenDeck):
        for key in ("barriers", "surfacing"):
            if getattr(bridge, key):
                yield (key,), "an open deck has none. Count all that it carries in its mass"
    for index, barrier in enumerate(bridge.barriers):
        if barrier.y is not None and not right - SAME_PLACE <= barrier.y <= left + SAME_PLACE:
            yield (
                ("barriers", index, "y"),
                f"the deck runs from y = {_length(right)} to {_length(left)}",
            )
    tip = max(flange.width for flange in layout.flanges("top", "bottom")) / 2
    if bridge.stiffeners and (bridge.stiffeners.width or 0) > tip + SAME_PLACE:
        yield (
            ("stiffeners", "width"),
            f"it is that of one plate, and the flanges reach only {_length(tip)} from the web",
        )
    if bridge.stiffeners and any(not 0 <= x <= layout.length for x in bridge.stiffeners.at):
        yield ("stiffeners", "at"), f"the bridge runs from 0 to {_length(layout.length)}"
    if frames := bridge.cross_frames:
        if any(not 0 <= x <= layout.length + SAME_PLACE for x in frames.at or ()):
            yield ("cross_frames", "at"), f"the bridge runs from 0 to {_length(layout.length)}"
        if (frames.plate[1] or 0) > layout.deepest:
            key = "shape" if frames.shape else "depth"
            yield ("cross_frames", key), "a diaphragm cannot be deeper than the web"


def _stud_faults(layout: Layout) -> Iterator[Fault]:
    studs, deck = layout.bridge.studs, layout.bridge.deck
    if studs and not (isinstance(deck, Slab) and deck.composite):
        yield ("studs",), "they need a composite slab. For a stretch without studs, give omit"
    for index, (start, end) in enumerate(studs.omit if studs else ()):
        if not -SAME_PLACE <= start <= end - _SHORTEST_STRETCH or end > layout.length + SAME_PLACE:
            yield (
                ("studs", "omit", index),
                f"give its start and then its end, between 0 and {_length(layout.length)}",
            )


def _web_gap_faults(layout: Layout) -> Iterator[Fault]:
    stiffeners, girders = layout.bridge.stiffeners, range(layout.bridge.girders)
    if not (stiffeners and stiffeners.web_gap):
        return
    keys, gap = ("stiffeners", "web_gap"), stiffeners.web_gap
    webs = [layout.web(g, station).thickness for g in girders for station in layout.gaps(g)]
    if not webs:
        yield keys, "gaps are at the cross-frames within the spans, and this bridge has none"
    elif gap < _SHORTEST_GAP * max(webs) - SAME_PLACE:
        least = show(_SHORTEST_GAP * max(webs), "size")
        yield keys, f"a hot spot cannot be read in a gap of under {least} on this web"
    elif len(layout.gap_flanges) * layout.gap_section > 0.75 * _least_depth(layout):
        yield keys, f"it is too long for a web that is {_length(_least_depth(layout))} deep"
    for which in sorted(layout.gap_flanges):
        if (layout.member_offset(which) or 0.0) < gap - SAME_PLACE:
            yield (
                ("cross_frames", f"{which}_offset"),
                f"the members must meet the plates, which end {show(gap, 'size')} from the flange",
            )


def _least_depth(layout: Layout) -> float:
    """The least depth of any web. It governs, since gaps and offsets have mesh lines all along."""
    return min(
        layout.depth(girder, station)
        for girder in range(layout.bridge.girders)
        for end in (0.0, *layout.plate_ends(girder), layout.length)
        for station in layout.beside(end)
    )


def _frame_faults(layout: Layout) -> Iterator[Fault]:
    bridge, frames = layout.bridge, layout.bridge.cross_frames
    offsets = {which: layout.member_offset(which) for which in ("top", "bottom")}
    given = [f"{which}_offset" for which, offset in offsets.items() if offset is not None]
    if frames is None or not given:
        return
    if frames.type != "diaphragm" and bridge.stiffeners is None:
        yield ("cross_frames", given[0]), "members that miss the flange need stiffeners to pull on"
    taken = sum(offset or 0.0 for offset in offsets.values())
    least = _least_depth(layout)
    if taken + (frames.plate[1] or 2 * _LEAST_WEB) > least + DEPTH_STEP:
        yield (
            ("cross_frames", given[0]),
            f"it leaves no room for the frame on a web that is {_length(least)} deep",
        )


def _length(metres: float) -> str:
    return show(metres, "position")
