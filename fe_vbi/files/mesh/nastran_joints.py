"""The supports, rigid elements, springs and masses of a Nastran file."""

import re

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.bridge.imported.drawing import Kind
from fe_vbi.bridge.terms import in_axes
from fe_vbi.files.mesh.collector import Key, not_read_message
from fe_vbi.files.mesh.nastran_cards import Card
from fe_vbi.files.mesh.nastran_systems import Systems
from fe_vbi.files.mesh.recorder import (
    GLOBAL_AXES,
    Recorder,
    axes_along,
    axes_from,
    refusing_bad_numbers,
    rigid_in,
)
from fe_vbi.files.mesh.source import Line


class Joints:
    def __init__(
        self, cards: list[Card], control: list[Line], recorder: Recorder, skipped: set[str]
    ) -> None:
        """`control` holds the lines of the case control, and `skipped` the cards passed over."""
        self.recorder, self.systems = recorder, Systems(cards)
        self._cards, self._control, self._skipped = cards, control, skipped
        self._grids = {card.integer(0): card for card in cards if card.name == "GRID"}
        self.defaults = next((c for c in cards if c.name == "GRDSET"), None)

    def axes(self, node: int, line: Line) -> Floats:
        """(3, 3): the axes in which a node's freedoms are numbered, which its CD field sets."""
        point, card = self.recorder.mesh.point(node, line), self._grids[node]
        system = card.integer(5, self.defaults.integer(5, 0) if self.defaults else 0)
        return self.systems.axes_at(point, system, card)

    def orientation(self, card: Card, nodes: list[int], *, basic: bool = False) -> Floats:
        """The vector in fields 4 to 6, or from the first node to the one in field 4."""
        if re.fullmatch(r"\d+", card[4]) and not card[5] + card[6]:
            point = self.recorder.mesh.point
            return point(card.integer(4), card.line) - point(nodes[0], card.line)
        return card.reals(4, 7) @ (GLOBAL_AXES if basic else self.axes(nodes[0], card.line))

    def supports(self) -> None:
        """Read the permanent restraints of the GRID cards, and the selected SPC set."""
        for number, card in self._grids.items():
            permanent = card if card[6] else self.defaults
            if permanent and permanent[6]:
                with self.recorder.deferring_support_faults(permanent.line):
                    self.recorder.restrain(
                        number, permanent.freedoms(6), permanent.line, self.axes(number, card.line)
                    )
        first = next((card for card in self._cards if card.name.startswith("SPC")), None)
        with self.recorder.deferring_support_faults(
            first.line if first else Line(self.recorder.mesh.path, 0)
        ):
            for card in self._selected_cards("SPC", ("SPC", "SPC1")):
                if card.name == "SPC1":
                    nodes = card.numbers(2)
                    nodes = [n for n in nodes if n in self._grids or "THRU" not in card.fields]
                    restraints = [(node, 1) for node in nodes]
                else:
                    restraints = [(card.integer(at), at + 1) for at in (1, 4) if card[at]]
                    if card.real(3) or card.real(6):
                        self.recorder.note(
                            card.line, "a freedom with an imposed movement is taken as held"
                        )
                for node, field in restraints:
                    self.recorder.restrain(
                        node, card.freedoms(field), card.line, self.axes(node, card.line)
                    )

    def equations(self) -> None:
        """Read the selected MPC set."""
        for card in self._selected_cards("MPC", ("MPC",)):
            fields = [row + at for row in range(0, len(card.fields), 8) for at in (1, 4)]
            weights = [
                (card.integer(at), card.real(at + 2) * self._freedom(card, at))
                for at in fields
                if card[at]
            ]
            with refusing_bad_numbers(card.line, "this MPC"):
                self.recorder.term(weights, np.inf, card.line)

    def _selected_cards(self, command: str, names: tuple[str, ...]) -> list[Card]:
        """The cards of the set that the case control selects, or else of the only set."""
        cards = [card for card in self._cards if card.name in names]
        unions = [card for card in self._cards if card.name == f"{command}ADD"]
        pattern = re.compile(rf"\s*{command}\s*=\s*(\d{{1,18}})", re.IGNORECASE)
        requests = {
            int(m[1]): line for line in reversed(self._control) if (m := pattern.match(line.text))
        }
        if requests:
            number = min(requests, key=lambda each: requests[each].number)
            if len(requests) > 1:
                self.recorder.note(
                    requests[number], f"of the subcases' {command} sets, this first one is used"
                )
        else:
            numbers = {card.integer(0) for card in unions or cards}
            if len(numbers) > 1:
                cause = f"there are several {command} sets, and no case control chooses one"
                raise (unions or cards)[0].line.fault(cause)
            if cards and any(re.match(r"\s*CEND", line.text, re.I) for line in self._control):
                self.recorder.note(
                    cards[0].line, f"no case control selects this {command} set, but it is used"
                )
            number = min(numbers, default=0)
        selected = {number: requests[number]} if requests and number else {}
        for union in unions:
            if union.integer(0) == number:
                selected |= dict.fromkeys(union.numbers(1), union.line)
        if self._skipped.isdisjoint((*names, f"{command}ADD")):
            defined = {card.integer(0) for card in (*cards, *unions)}
            for absent in sorted(selected.keys() - defined):
                self.recorder.note(
                    selected[absent],
                    f"{command} set {absent} is selected, but the file has no such set, so "
                    "whatever it should hold is left free",
                )
        chosen = {number, *selected}
        return [card for card in cards if card.integer(0) in chosen]

    def rigid(self, card: Card) -> None:
        """Read an RBE2, RBAR or RROD."""
        line, leader = card.line, card.integer(1)
        if card.name == "RBE2":
            # The real numbers that may end the card are for thermal expansion.
            others = Card(card.name, [text for text in card.fields if "." not in text], line)
            nodes, freedoms = others.numbers(3), card.freedoms(2)
        elif card.name == "RROD":
            arm = self.recorder.mesh.point(card.integer(2), line) - self.recorder.mesh.point(
                leader, line
            )
            self.recorder.connect((leader, card.integer(2)), rigid_in([0]), line, axes_along(arm))
            return
        elif len(card.freedoms(3)) == 6 and not card.freedoms(4):
            nodes, freedoms = [card.integer(2)], card.freedoms(6) or card.freedoms(3)
        elif len(card.freedoms(4)) == 6 and not card.freedoms(3):
            leader, nodes, freedoms = (
                card.integer(2),
                [leader],
                card.freedoms(5) or card.freedoms(4),
            )
        else:
            raise line.fault(
                not_read_message("An RBAR with independent freedoms at both ends", "RBAR")
            )
        for leg, node in enumerate(nodes):
            if len(freedoms) < 6:
                self.recorder.connect(
                    (leader, node), rigid_in(freedoms), line, self.axes(node, line)
                )
                continue
            key: Key = f"{card.name} {card.integer(0)}" + (f" (leg {leg + 1})" if leg else "")
            key = (
                card.integer(0)
                if not leg and card.integer(0) not in self.recorder.mesh.cells
                else key
            )
            self.recorder.mesh.add_cell(key, [leader, node], Kind.RIGID, line)
            self.recorder.mesh.add_to_set("element", card.name, [key], None)

    def rbe3(self, card: Card) -> None:
        """Read an RBE3, whose reference node follows the weighted mean of the others."""
        fields, parts, at = [text for text in card.fields[4:] if text], [], 0
        rest = Card(card.name, fields, card.line)
        weights: Floats = np.zeros(6)
        while at < len(fields) and fields[at] not in ("ALPHA", "UM"):
            if "." in fields[at]:
                weights = rest.real(at) * np.isin(range(6), rest.freedoms(at + 1))
                at += 1
            else:
                parts.append((rest.integer(at), weights))
            at += 1
        weighted_nodes = [(card.integer(2), 1.0 * np.isin(range(6), card.freedoms(3))), *parts]
        for node, used in weighted_nodes:
            partial = np.ptp(np.reshape(used, (2, 3)), axis=1).any()
            if partial and not np.array_equal(self.axes(node, card.line), GLOBAL_AXES):
                raise card.line.fault(not_read_message("An RBE3 in local axes", "RBE3"))
        self.recorder.distributing_coupling(card.integer(2), card.freedoms(3), parts, card.line)

    def scalar(self, card: Card, size: float) -> None:
        """Read a CELAS or a CMASS of this `size`, between one freedom and another or the ground."""
        weights = [
            (card.integer(at), sign * self._freedom(card, at))
            for at, sign in ((2, 1), (4, -1))
            if card.integer(at, 0)
        ]
        if card.name.startswith("CELAS"):
            self.recorder.term(weights, size, card.line, card.integer(0))
        elif len(weights) == 1:
            node, row = weights[0]
            self.recorder.mass(node, size * np.outer(row, row), card.line, card.integer(0))
        else:
            raise card.line.fault("a mass between two nodes is not read")

    def bush(self, card: Card, properties: Card) -> None:
        """Read a CBUSH with its PBUSH."""
        line, first, second = card.line, card.integer(2), card.integer(3, 0)
        if properties.name != "PBUSH":
            raise properties.line.fault(f"a {properties.name} is not read for a CBUSH")
        stiffness = np.zeros(6)
        for at in range(1, len(properties.fields), 8):
            if properties[at] == "K":
                typed = properties.fields[at + 1 : at + 7]
                stiffness[: len(typed)] = [np.inf if k == "RIGID" else line.real(k) for k in typed]
            elif properties[at] in ("B", "M"):
                self.recorder.note(
                    properties.line, "the damping and the mass of a PBUSH are left out"
                )
        start = self.recorder.mesh.point(first, line)
        chord = self.recorder.mesh.point(second, line) - start if second else np.zeros(3)
        if card[7]:
            axes = self.systems.axes_at(start, card.integer(7), card)
        else:
            axes = (
                axes_from(chord, self.orientation(card, [first])) if card[4] else axes_along(chord)
            )
        at_point = start + card.real(8, 0.5) * chord
        if card.integer(9, -1) >= 0:
            at_point = start + card.reals(10, 13) @ self.systems.axes_at(
                start, card.integer(9), card
            )
        self.recorder.connect(
            (second or None, first), stiffness, line, axes, at_point, card.integer(0)
        )

    def point_mass(self, card: Card, to_mass: float) -> None:
        """Read a CONM2. `to_mass` is the file's PARAM,WTMASS."""
        point, system = self.recorder.mesh.point(card.integer(1), card.line), card.integer(2, 0)
        axes = self.systems.axes_at(point, max(system, 0), card)
        arm = card.reals(4, 7) - point if system < 0 else card.reals(4, 7) @ axes
        xx, xy, yy, xz, yz, zz = card.reals(8, 14)
        matrix = card.real(3) * np.diag([1.0, 1, 1, 0, 0, 0])
        matrix[3:, 3:] = axes.T @ [[xx, -xy, -xz], [-xy, yy, -yz], [-xz, -yz, zz]] @ axes
        self.recorder.mass(card.integer(1), to_mass * matrix, card.line, card.integer(0), arm)

    def _freedom(self, card: Card, at: int) -> Floats:
        """(6,): the direction of the node in one field and the component in the next."""
        if len(card.freedoms(at + 1)) != 1:
            raise card.line.fault("expected one freedom of a GRID, from 1 to 6")
        return in_axes(self.axes(card.integer(at), card.line))[card.freedoms(at + 1)[0]]
