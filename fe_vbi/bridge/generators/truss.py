"""A floor between two trusses."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Annotated, Literal, TypeVar

from pydantic import Field

from fe_vbi.bridge.builder.script import Builder
from fe_vbi.bridge.builder.sections import MemberSection, SectionOrShape, Size
from fe_vbi.bridge.generators.floor import ThroughBridge
from fe_vbi.bridge.location import Location
from fe_vbi.errors import InputError
from fe_vbi.inputs import OneOrMore, one_of

Sections = Annotated[tuple[SectionOrShape, ...], OneOrMore, Field(min_length=1)]
Joint = tuple[float, float]  # x and z
Entry = TypeVar("Entry")

_CLEAR_OF_THE_TRUSS = 0.3  # m, from its plane to the edge of a slab


class TrussBridge(ThroughBridge):
    """Two rigid-jointed trusses with a floor between them, continuous over any piers. Girder 1
    is the right truss, and z is zero on the bottom chords.

    A list of depths or sections has one entry for each such member along the bridge, or for each
    in its first half, which the second half then mirrors.

    >>> bridge = TrussBridge(
    ...     spans="24 m", width="5 m", panels=6, depth="4 m", deck="open",
    ...     bottom_chord="HEB300", top_chord="HEB300", diagonals="HEB200", verticals="HEB200",
    ...     cross_girders={"section": "HEB600"},
    ...     stringers={"section": "HEB400", "at": ["-0.75 m", "0.75 m"]},
    ... )
    """

    type: Literal["truss"] = "truss"
    """Chooses this table."""
    pattern: Annotated[str, one_of("Pratt", "Howe", "Warren")] = "Pratt"
    """A Pratt's diagonals, the default, fall towards midspan, a Howe's rise, and a Warren's do each
    in turn. A Warren truss with no `verticals` has a top joint over the middle of each panel."""
    depth: Annotated[tuple[Size, ...], OneOrMore, Field(min_length=1)]
    """The depth between the chords' axes, in m: one value, or a list for the top joints."""
    bottom_chord: Sections
    """The section of the bottom chord, or a list of its members' sections."""
    top_chord: Sections
    """The section of the top chord, or a list of its members' sections."""
    end_posts: SectionOrShape | None = None
    """The section of the sloping member at each end of the bridge. By default that of the top chord
    beside it."""
    diagonals: Sections
    """The section of the diagonals, or a list that leaves out the end posts."""
    verticals: Sections | None = None
    """The section of the verticals, or a list. Their depth lies along the road. A Warren truss may
    have none."""
    top_bracing: SectionOrShape | None = None
    """The section of the struts and crossed diagonals between the top chords. By default there are
    none."""

    def build(self, bridge: Builder) -> None:
        z = self.add_floor(bridge, usual_height=0.0, clear=_CLEAR_OF_THE_TRUSS)
        bottom_joints, top_joints = [(x, 0.0) for x in self.cross_girder_x], self._top_joints()
        web = list(self._diagonals(bottom_joints, top_joints))
        top_chord = (
            _one_for_each(self.top_chord, len(top_joints) - 1, "top chord") or self.top_chord
        )
        end_posts = [self.end_posts or top_chord[0], self.end_posts or top_chord[-1]]
        members: dict[str, tuple[Sequence[tuple[Joint, Joint]], Sequence[MemberSection]]] = {
            "bottom chord": (list(pairwise(bottom_joints)), self.bottom_chord),
            "top chord": (list(pairwise(top_joints)), self.top_chord),
            "end post": ([web[0], web[-1]], end_posts),
            "diagonal": (web[1:-1], self.diagonals),
        }
        if self.verticals:
            members["vertical"] = (
                list(zip(bottom_joints[1:], top_joints, strict=False)),
                self.verticals,
            )
        for girder, y in self.sides.items():
            for part, (pairs, listed) in members.items():
                for pair, section in zip(
                    pairs, _one_for_each(listed, len(pairs), part), strict=True
                ):
                    ends = [(x, y, level) for x, level in pair]
                    name = f"{girder} {part}"
                    bridge.member(name, *ends, section=section, connection=self.connections)
            for x, _ in bottom_joints:
                bridge.tie((x, y, 0.0), (x, y, z))
        if self.top_bracing:
            self.add_crosses(bridge, "top bracing", top_joints, self.top_bracing)
            for x, level in top_joints:
                ends = [(x, y, level) for y in self.sides.values()]
                bridge.member(
                    "top bracing", *ends, section=self.top_bracing, connection=self.connections
                )
        self.add_bearings(bridge, [(n, y, 0.0) for n, y in enumerate(self.sides.values(), 1)])

    def _top_joints(self) -> list[Joint]:
        """The x and z of each joint of the top chord."""
        x = self.cross_girder_x
        if not self.verticals and self.pattern != "Warren":
            raise InputError(f"a {self.pattern} truss needs verticals")
        if self.pattern == "Warren" and self.verticals and any(n % 2 for n in self.panels):
            raise InputError("a Warren truss with verticals needs an even number of panels")
        if min(self.panels) < 2:
            raise InputError("a truss needs at least two panels in each span")
        x = x[1:-1] if self.verticals else [(a + b) / 2 for a, b in pairwise(x)]
        return list(zip(x, _one_for_each(self.depth, len(x), "top joint"), strict=True))

    def _diagonals(
        self, bottom_joints: list[Joint], top_joints: list[Joint]
    ) -> Iterator[tuple[Joint, Joint]]:
        """The two joints of each diagonal, in order along the bridge, with the end posts."""
        if not self.verticals:
            for (before, after), top in zip(pairwise(bottom_joints), top_joints, strict=True):
                yield from ((before, top), (top, after))
            return
        panels = [(i, len(span) - 1) for span in self.panel_points for i in range(len(span) - 1)]
        for index, (in_span, count) in enumerate(panels):
            first_half = in_span < count / 2
            rises = {"Pratt": not first_half, "Howe": first_half, "Warren": in_span % 2 == 0}
            if index == 0 or (rises[self.pattern] and index < len(panels) - 1):
                yield bottom_joints[index], top_joints[index]
            else:
                yield top_joints[index - 1], bottom_joints[index + 1]

    def midspan(self) -> Location:
        return self.deflection_of("girder 1 bottom chord")


def _one_for_each(listed: Sequence[Entry], count: int, what: str) -> list[Entry]:
    """An entry for each of `count` things, from one for all, for each, or for the first half."""
    if len(listed) in (1, count):
        return list(listed) * (count // len(listed))
    if len(listed) == (count + 1) // 2:
        return [*listed, *listed[: count // 2][::-1]]
    raise InputError(
        f"each truss has {count} of its {what}, but the list has {len(listed)} entries. Give one, "
        f"{count}, or the first {(count + 1) // 2}"
    )
