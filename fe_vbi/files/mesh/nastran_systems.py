"""Nastran's coordinate systems."""

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.files.mesh.nastran_cards import Card
from fe_vbi.files.mesh.recorder import GLOBAL_AXES, axes_from


class Systems:
    """Rectangular, cylindrical and spherical systems, each defined by three points."""

    def __init__(self, cards: list[Card]) -> None:
        self._cards: dict[int, Card] = {}
        self._frames: dict[int, tuple[Floats, Floats]] = {}
        for card in cards:
            is_system = card.name in ("CORD2R", "CORD2C", "CORD2S")
            if is_system and self._cards.setdefault(card.integer(0), card) is not card:
                raise card.line.fault(f"coordinate system {card[0]} is already defined")

    def to_basic(self, point: list[float], system: int, referrer: Card, depth: int = 0) -> Floats:
        """A point of `system` in Nastran's basic coordinates. `referrer` is the card that uses
        it."""
        if system == 0:
            return np.array(point)
        card = self._cards.get(system)
        if card is None:
            raise referrer.line.fault(
                f"coordinate system {system} is not defined by a CORD2R, CORD2C or CORD2S card"
            )
        if system not in self._frames:
            self._frames[system] = self._frame(card, depth)
        radius, theta, phi = point[0], *np.radians(point[1:])
        if card.name == "CORD2C":
            point = [radius * np.cos(theta), radius * np.sin(theta), point[2]]
        elif card.name == "CORD2S":
            across = radius * np.sin(theta)
            point = [across * np.cos(phi), across * np.sin(phi), radius * np.cos(theta)]
        origin, axes = self._frames[system]
        return origin + point @ axes

    def axes_at(self, point: Floats, system: int, referrer: Card) -> Floats:
        """(3, 3): the directions of a system's three components at a point."""
        if system == 0:
            return GLOBAL_AXES
        self.to_basic([0.0, 0.0, 0.0], system, referrer)
        (origin, axes), name = self._frames[system], self._cards[system].name
        if name == "CORD2R" or np.linalg.norm(np.cross(axes[2], point - origin)) < 1e-12:
            return axes
        if name == "CORD2C":
            return axes_from(axes[2], point - origin)[[1, 2, 0]]
        return axes_from(point - origin, -axes[2])

    def _frame(self, card: Card, depth: int) -> tuple[Floats, Floats]:
        """The origin A and unit axes, with B on the z axis and C in the x-z plane."""
        if depth > 50:
            raise card.line.fault("coordinate systems are defined in terms of each other")
        a, b, c = (
            self.to_basic(card.reals(at, at + 3), card.integer(1, 0), card, depth + 1)
            for at in (2, 5, 8)
        )
        y = np.cross(b - a, c - a)
        if np.linalg.norm(y) <= 1e-9 * np.linalg.norm(b - a) * np.linalg.norm(c - a):
            raise card.line.fault("the three points of the coordinate system lie on one line")
        axes = np.array([np.cross(y, b - a), y, b - a])
        return a, axes / np.linalg.norm(axes, axis=1, keepdims=True)
