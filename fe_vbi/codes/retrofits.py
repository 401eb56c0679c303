"""The S-N curve that a retrofit gives a detail.

AASHTO's credits follow AASHTO/NSBA G14.1 as CivilPy gives it. Those for other curves follow the
IIW's recommendations, and are recalled.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from fe_vbi.fatigue import SNCurve, sn_curve
from fe_vbi.fatigue.categories import EN_DIRECT, aashto_category
from fe_vbi.units import INCH, KSI

_CATEGORY_ORDER = ("E'", "E", "D", "C", "B", "A")
_RANKS_AS = {"C'": "C", "B'": "C"}  # the next one up from each is B
_WITHOUT_A_TOE = (
    "web-to-flange weld",
    "ground flange splice",
    "stud",
    "rivet",
    "bolt",
    "slip-critical bolt",
)
_BUTT_WELDS = ("flange splice", "flange transition")


@dataclass(frozen=True)
class Treated:
    """A detail as it is before the work: its `curve` without partial factor, and its steel."""

    curve: SNCurve | None
    kind: str | None = None
    yield_strength: float = 235e6
    stress_ratio: float = 0.0

    @property
    def aashto(self) -> str | None:
        """Its AASHTO category, such as "E'", if it has one."""
        return aashto_category(self.curve) if self.curve else None

    @property
    def is_eurocode(self) -> bool:
        return bool(self.curve and self.curve.name.startswith("EN "))


@dataclass(frozen=True)
class Credit:
    """The curve afterwards, and the rule that gives it."""

    curve: SNCurve | None
    rule: str
    is_recalled: bool = False


def credit(measure: str, detail: Treated) -> Credit:
    """The curve after one of `MEASURES`. Work on a weld's toe never makes a detail worse."""
    old = detail.curve
    if measure in REMOVE_DAMAGE:
        return MEASURES[measure](detail)
    if old is None:
        return Credit(None, "no credit: it has no category")
    if detail.kind in _WITHOUT_A_TOE or old.slope != 3:
        return Credit(old, "no credit: it does not crack from a weld's toe")
    new = MEASURES[measure](detail)
    if new.curve is None or new.curve.range_at(2e6) <= old.range_at(2e6) * (1 + 1e-9):
        return Credit(old, "no credit: it is as good as this work can make it")
    if not (old.threshold or old.cutoff):  # The user relies on no threshold, before or after.
        return Credit(new.curve.replace(threshold=0, cutoff=0), new.rule, new.is_recalled)
    return new


def hole_diameter(
    stress_range: float, size: float, yield_strength: float, *, at_edge: bool
) -> float:
    """A crack-stop hole's diameter in m: S² π a / (8 F_y) in ksi and inches, and at least 1 in.

    The stresses are given in Pa and the crack's `size` in m. A crack `at_edge` needs 1.25 times it.
    """
    diameter = stress_range**2 * math.pi * size / (8 * yield_strength * KSI)
    return max(diameter * (1.25 if at_edge else 1.0), INCH)


def _better_category(category: str, steps: int, best: str) -> SNCurve:
    index = _CATEGORY_ORDER.index(_RANKS_AS.get(category, category))
    return sn_curve(f"AASHTO {_CATEGORY_ORDER[min(index + steps, _CATEGORY_ORDER.index(best))]}")


def _strengthened(detail: Treated, factor: float, most: float) -> Credit:
    """The IIW's factor on strength, up to a range of `most` at two million cycles."""
    assert detail.curve
    factor = min(factor, most / detail.curve.range_at(2e6))
    curve = detail.curve.factored(1 / factor).replace(
        name=f"{detail.curve.name[:180]} × {factor:.3g}"
    )
    return Credit(curve, f"strength × {factor:.3g} (IIW)", True)


def _peening(detail: Treated) -> Credit:
    if detail.aashto:
        return Credit(
            _better_category(detail.aashto, 1, "A"), "one category up, if done under the dead load"
        )
    return _strengthened(detail, *((1.5, 125e6) if detail.yield_strength > 355e6 else (1.3, 112e6)))


def _ultrasonic_impact(detail: Treated) -> Credit:
    if detail.aashto == "E'" and detail.kind == "cover plate end":
        return Credit(sn_curve("AASHTO C"), "C at a cover plate's end, if done under the dead load")
    if detail.aashto:
        rule = "two categories up and at best C, if done under the dead load"
        return Credit(_better_category(detail.aashto, 2, "C"), rule)
    assert detail.curve
    steps = 4 + max(math.ceil((detail.yield_strength - 355e6) / 200e6 - 1e-9), 0)
    steps -= sum(detail.stress_ratio > limit for limit in (0.15, 0.28, 0.40))
    classes, strength = sorted(EN_DIRECT), detail.curve.range_at(2e6) / 1e6
    index = sum(category_mpa <= strength + 1e-6 for category_mpa in classes) - 1
    if detail.stress_ratio > 0.52 or index < 0:
        return Credit(None, "")
    category_mpa = classes[min(index + steps, len(classes) - 1)]
    keys = {"based_on": f"EN {category_mpa}", "name": f"EN {category_mpa}, slope 5", "slope": 5}
    return Credit(sn_curve(keys), f"{steps} classes up, on a slope of 5 (IIW)", True)


def _grinding(detail: Treated) -> Credit:
    if detail.kind in _BUTT_WELDS and detail.aashto:
        return Credit(sn_curve("AASHTO B"), "a butt weld that is ground flush")
    if detail.kind == "gusset" and detail.aashto:
        return Credit(sn_curve("AASHTO D"), "an end that is ground to a radius of 2 in or more")
    return _strengthened(detail, 1.3, 112e6)


def _bolted_splice(detail: Treated) -> Credit:
    rule = "slip-critical, with plates on both faces that are sized for a severed flange"
    return Credit(sn_curve("EN 112" if detail.is_eurocode else "AASHTO B"), rule)


def _crack_stop_hole(detail: Treated) -> Credit:
    rule = "a clean open hole that takes out the crack's tip"
    return Credit(sn_curve("EN 90" if detail.is_eurocode else "AASHTO C"), rule, detail.is_eurocode)


MEASURES: dict[str, Callable[[Treated], Credit]] = {
    "peening": _peening,
    "ultrasonic impact": _ultrasonic_impact,
    "grinding": _grinding,
    "bolted splice": _bolted_splice,
    "crack-stop hole": _crack_stop_hole,
}
REMOVE_DAMAGE = ("bolted splice", "crack-stop hole")
"""The measures after which the damaged steel, or the crack's tip, no longer carries the stress."""
