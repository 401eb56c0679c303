"""The materials and the shell, bar and rod properties of a Nastran file."""

import re
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.bridge.imported.stated import Bar, Plate
from fe_vbi.errors import InputError
from fe_vbi.files.mesh import shapes
from fe_vbi.files.mesh.nastran_cards import Card
from fe_vbi.files.mesh.recorder import EQUIVALENT_PLATE, Recorder, material, refusing_bad_numbers

_PROPERTY = re.compile(
    "P(SHELL|COMPG?|SHEAR|BARL?|BEAML?|BCOMP|BMSECT|BRSECT|ROD|TUBE|BUSH|LPLANE)"
)
_STATIONS = ("YES", "YESA", "NO")
_DIMENSIONS = {"ROD": 1, "TUBE": 2, "TUBE2": 2, "BAR": 2, "BOX": 4, "I": 6, "I1": 4, "T": 4}
_DIMENSIONS |= {"L": 4, "CHAN": 4}


class BarProperty(NamedTuple):
    """A beam's section, and the angle of its principal axes in rad."""

    bar: Bar
    angle: float = 0.0
    centroid: Floats = np.zeros((2, 2))
    """(2, 2): at each end, the centroid's y and z from the line that the element's offsets give."""


class Properties:
    def __init__(self, cards: list[Card], names: dict[str, str], recorder: Recorder) -> None:
        """`names` holds the names that comments give, under keys such as "material 1"."""
        self.recorder, self._names = recorder, names
        self.cards = {
            card[0].lstrip("+0"): card for card in cards if _PROPERTY.fullmatch(card.name)
        }
        parameters = {card[0]: card for card in cards if card.name == "PARAM"}
        self.to_mass = parameters["WTMASS"].real(1) if "WTMASS" in parameters else 1.0
        """What the file's masses are multiplied by."""
        self._consistent = "COUPMASS" in parameters and parameters["COUPMASS"][1][:1] not in "-0N"
        for name in ("CK1", "CK3", "CM1"):
            if name in parameters and parameters[name].real(1) != 1:
                recorder.note(parameters[name].line, f"the factor PARAM,{name} is left out")
        self._shear_ratios: dict[str, float] = {}
        self._bars: dict[int, BarProperty] = {}
        for card in cards:
            if card.name in ("MAT1", "MAT2", "MAT8", "MAT9"):
                self._material(card)

    def _material(self, card: Card) -> None:
        name = self._name("material", card[0].lstrip("+0"))
        try:
            with refusing_bad_numbers(card.line, "this material"):
                if card.name != "MAT1":
                    raise card.line.fault("only an isotropic material, MAT1, is read")
                modulus, shear, poisson, density = card.reals(1, 5)
                modulus = modulus or 2 * (1 + poisson) * shear
                if shear and not card[3]:
                    poisson = min(modulus / (2 * shear) - 1, 0.499)
                self._shear_ratios[name] = shear / modulus
                new_material = material(modulus, poisson, density * self.to_mass, card.line)
            self.recorder.stated.materials[name] = new_material
        except InputError as fault:
            self.recorder.stated.materials[name] = str(fault)

    def _name(self, kind: str, number: str) -> str:
        return self._names.get(f"{kind} {number}", f"{kind} {number}")

    def _material_of(self, card: Card, index: int) -> str:
        name = self._name("material", str(card.integer(index)))
        missing = card.line.fault(f"{name} is not defined")
        self.recorder.stated.materials.setdefault(name, str(missing))
        return name

    def plate(self, card: Card) -> Plate:
        if card.name != "PSHELL":
            raise card.line.fault(f"a {card.name} is not read. Of shells, only a PSHELL is")
        if not card[3] or card.integer(3) != card.integer(1, 0) or card[10]:
            raise card.line.fault("only a shell that stretches and bends with one material is read")
        if card[12] in ("TOP", "BOTTOM") or card.real(12):  # OptiStruct's field
            raise card.line.fault("a PSHELL's offset (ZOFFS) is not read, only an element's")
        plate = Plate(self._name("property", card[0]), self._material_of(card, 1), card.real(2))
        plate = replace(plate, added_mass=card.real(7) * self.to_mass)
        if abs(card.real(4, 1.0) - 1) > 1e-3:
            self.recorder.note(card.line, EQUIVALENT_PLATE)
        return plate.with_factors(1.0, card.real(4, 1.0))

    def rod(self, card: Card) -> Bar:
        """The section of a PROD, a PTUBE or a CONROD."""
        first = 3 if card.name == "CONROD" else 1
        area, torsion, _, non_structural_mass = card.reals(first + 1, first + 5)
        if card.name == "PTUBE":
            tube = shapes.tube(area / 2, area / 2 - (torsion or area / 2))
            area, torsion, non_structural_mass = tube.area, tube.torsion, card.real(4)
        elif card.name not in ("PROD", "CONROD"):
            raise card.line.fault(f"a {card.name} is not a rod's property")
        rod = Bar.rod(
            self._name("property", card[0]), self._material_of(card, first), area, torsion
        )
        return replace(rod, added_mass=non_structural_mass * self.to_mass)

    def bar(self, card: Card) -> BarProperty:
        if id(card) not in self._bars:
            with refusing_bad_numbers(card.line, f"this {card.name}"):
                self._bars[id(card)] = self._bar(card)
        return self._bars[id(card)]

    def _bar(self, card: Card) -> BarProperty:
        centroid = np.zeros((2, 2))
        if card.name == "PBAR":
            area, yy, zz, torsion, non_structural_mass = card.reals(2, 7)
            shape = shapes.Shape(
                area,
                zz,
                yy,
                torsion,
                card.real(18),
                fibre_distances=_stress_point_distances(card, 8),
            )
            shear = card.reals(16, 18)
        elif card.name == "PBEAM":
            shape, non_structural_mass, last_lines = self._beam(card)
            shear = [card.real(last_lines, 1.0), card.real(last_lines + 1, 1.0)]
            centroid = np.reshape(card.reals(last_lines + 12, last_lines + 16), (2, 2))
            for at in (at for at in (0, 1) if not card[last_lines + 14 + at]):
                centroid[1, at] = centroid[0, at]
            if any(card.reals(last_lines + 4, last_lines + 12)):
                self.recorder.note(
                    card.line, "a PBEAM's warping and the place of its added mass are left out"
                )
        elif card.name in ("PBARL", "PBEAML"):
            if card[3] not in _DIMENSIONS:
                raise card.line.fault(f'a section of the shape "{card[3]}" is not read')
            count = _DIMENSIONS[card[3]]
            sizes, non_structural_mass = np.array(card.reals(8, 8 + count)), card.real(8 + count)
            sizes_at_far_end = [card.real(11 + count + k, size) for k, size in enumerate(sizes)]
            if (
                card.name == "PBEAML"
                and any(card.fields[9 + count :])
                and sizes_at_far_end != sizes.tolist()
            ):
                raise card.line.fault("a tapered PBEAML is not read")
            shape, shear, shear_centre = _library_shape(card[3], sizes.tolist())
            if card.name == "PBEAML":  # Its nodes are at the shear centre.
                centroid += (np.subtract(shape.centroid, shear_centre)).round(12)
        else:
            raise card.line.fault(f"a {card.name} is not read")
        name = self._material_of(card, 1)
        bar, angle = shape.bar(self._name("property", card[0]), name, shear)
        bar = replace(
            bar, added_mass=non_structural_mass * self.to_mass, consistent_mass=self._consistent
        )
        return BarProperty(
            replace(bar, shear_modulus=self._shear_ratios.get(name, 0.0)), angle, centroid
        )

    def _beam(self, card: Card) -> tuple[shapes.Shape, float, int]:
        """A PBEAM's mean section, its added mass, and the field at which its last lines start."""
        at, fibre_distances = (
            (8, (0.0,) * 4) if card[8] in _STATIONS else (16, _stress_point_distances(card, 8))
        )
        along, rows = [0.0], [card.reals(2, 8)]
        while card[at] in _STATIONS:
            along.append(card.real(at + 1, 1.0))
            rows.append([card.real(at + 2 + k, value) for k, value in enumerate(rows[0])])
            at += 16 if card[at] == "YES" else 8
        mean: Any = np.array(rows[0])
        if any(row != rows[0] for row in rows):
            self.recorder.note(card.line, "a tapered PBEAM has its mean section all along")
            mean, fibre_distances = np.trapezoid(rows, along, axis=0) / along[-1], (0.0,) * 4
        area, yy, zz, yz, torsion, non_structural_mass = mean.tolist()
        if any(card.reals(at + 12, at + 16)):  # Its stress points are not from the centroid.
            fibre_distances = (0.0,) * 4
        return (
            shapes.Shape(area, zz, yy, torsion, yz, fibre_distances=fibre_distances),
            non_structural_mass,
            at,
        )


def _stress_point_distances(card: Card, first: int) -> tuple[float, ...]:
    """How far the card's four stress points reach towards +y, +z, −y and −z."""
    y, z = np.reshape(card.reals(first, first + 8), (4, 2)).T
    return tuple(max(float(each.max()), 0.0) for each in (y, z, -y, -z))


def _library_shape(
    kind: str, sizes: list[float]
) -> tuple[shapes.Shape, list[float], tuple[float, float]]:
    """A standard shape, the shares of its area that take shear, and its shear centre. Nastran
    draws these with y upwards."""
    a, b, c, d, e, f = [*sizes, *[0.0] * 5][:6]
    centre = (0.0, 0.0)
    if kind in ("ROD", "TUBE", "TUBE2"):
        shape = shapes.tube(a, a - b if kind == "TUBE2" else b)
        return shape, [0.9 if kind == "ROD" else 0.5] * 2, centre
    if kind == "BAR":
        return shapes.rectangle(b, a), [5 / 6] * 2, centre
    if kind == "BOX":
        shape, areas = shapes.box(b, a, (c, d, c, d)), (2 * d * (b - 2 * c), 2 * c * (a - 2 * d))
    elif kind == "L":
        shape, areas = shapes.of_plates([(0, c, 0, a), (c, b, 0, d)]), (b * d, a * c)
        centre = (c / 2, d / 2)
    elif kind == "CHAN":
        shape = shapes.of_plates([(0, d, 0, a), (d, b - d, 0, c), (b - d, b, 0, a)])
        areas, flange = (c * (b - d), 5 / 3 * a * d), a - c / 2
        centre = (b / 2, c / 2 - 3 * flange**2 * d / (6 * flange * d + (b - d) * c))
    else:
        depth, bottom, top, web = {
            "I": (a, (b, e), (c, f), d),
            "I1": (d, (a + b, (d - c) / 2), (a + b, (d - c) / 2), b),
            "T": (b, (0.0, 0.0), (a, c), d),
        }[kind]
        shape = shapes.of_plates(shapes.with_axes_swapped(shapes.i_plates(depth, bottom, top, web)))
        areas = web * (depth - bottom[1] - top[1]), 5 / 6 * (np.prod(bottom) + np.prod(top))
        stiffness = [width**3 * thickness for width, thickness in (bottom, top)]
        centre = (np.average([bottom[1] / 2, depth - top[1] / 2], weights=stiffness), 0.0)
    return shape, [float(area) / shape.area for area in areas], centre
