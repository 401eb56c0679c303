"""The named S-N curves. Their constants are from secondary sources, not the standards' text."""

import math
import re
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator

from fe_vbi.errors import InputError
from fe_vbi.fatigue.sn import SNCurve
from fe_vbi.inputs import as_typed, plain_name, suggestion
from fe_vbi.units import KSI, si

# AASHTO LRFD: the constant A in 10⁸ ksi³, and the threshold in ksi.
AASHTO = {
    "A": (250, 24),
    "B": (120, 16),
    "B'": (61, 12),
    "C": (44, 10),
    "C'": (44, 12),
    "D": (22, 7),
    "E": (11, 4.5),
    "E'": (3.9, 2.6),
}
# EN 1993-1-9:2005: the range in MPa at two million cycles.
EN_DIRECT = (160, 140, 125, 112, 100, 90, 80, 71, 63, 56, 50, 45, 40, 36)
EN_SHEAR = (100, 80)
# Its γMf, by method of assessment and consequence of failure.
PARTIAL_FACTORS = {
    "damage tolerant, low consequence": 1.00,
    "damage tolerant, high consequence": 1.15,
    "safe life, low consequence": 1.15,
    "safe life, high consequence": 1.35,
}
# A headed stud in shear: LRFD's 10th edition (N = 1040e8 / τ⁵ in ksi), and EN 1994-2.
_STUDS = {
    "AASHTO stud": {"range": (1040e8 / 2e6) ** 0.2 * KSI, "slope": 5, "threshold": 7 * KSI},
    "EN stud": {"range": 90e6, "slope": 8},
}
# Reinforcing bars (EN 1992-1-1, table 6.3N): the range at the knee, its cycles, and both slopes.
_BARS = {
    "EN reinforcement": (162.5e6, 1e6, 5, 9),
    "EN reinforcement, welded": (58.5e6, 1e7, 3, 5),
    "EN reinforcement, coupled": (35e6, 1e7, 3, 5),
}
# A starred category of EN 1993-1-9 may take the next one up, with its knee at ten million cycles.
_STARRED = {"EN 36*": 40, "EN 45*": 50, "EN 56*": 63}
RECALLED = {*_BARS, *_STARRED}
"""The curves of which some constant is only recalled."""

_NAMES = [
    *(f"AASHTO {category}" for category in AASHTO),
    *(f"EN {category}" for category in EN_DIRECT),
    *(f"EN shear {category}" for category in EN_SHEAR),
    *_STUDS,
    *_BARS,
    *_STARRED,
    "concrete 45 MPa",
]
_AASHTO_NAME = re.compile(r"aashto ?(?:lrfd )?(?:category |cat\.? )?([a-e]) ?('?)")
_EN_NAME = re.compile(
    r"(?:en ?1993(?: 1 9)?:? |eurocode(?: 3)? |ec ?3 |en ?)"
    r"(shear )?(?:category )?(\d{2,3})( shear)?"
)


def sn_curve(category: str | Mapping[str, Any] | SNCurve) -> SNCurve:
    """A curve by name: "AASHTO E'", "EN 71", "EN shear 100" or "concrete 45 MPa".

    A mapping gives the keys of `SNCurve`; with `based_on` it changes only some of a named curve's.

    >>> from fe_vbi.fatigue import sn_curve
    >>> round(sn_curve("AASHTO E'").threshold / 1e6, 1)  # MPa
    17.9
    >>> sn_curve({"based_on": "EN 71", "cutoff": 0}).name
    'EN 71, modified'
    """
    if isinstance(category, SNCurve):
        return category
    if isinstance(category, str):
        return _named_curve(category)
    if not isinstance(category, Mapping):
        raise InputError('expected a name such as "AASHTO E\'", or a table with range and slope')
    keys = {str(key).casefold(): value for key, value in category.items()}
    if "based_on" not in keys:
        return SNCurve(**keys)
    base = _named_curve(str(keys.pop("based_on")))
    curve = base.replace(**({"name": f"{base.name}, modified"} | keys))
    return _with_en_cutoff(curve) if base.cutoff and "cutoff" not in keys else curve


Category = Annotated[SNCurve, BeforeValidator(sn_curve)]


def aashto_category(curve: SNCurve) -> str | None:
    """The AASHTO category that a curve's name begins with, such as "E'"; None for other curves."""
    match = re.match(r"AASHTO ([A-E]'?)(?!\w)", curve.name)
    return match[1] if match else None


def _named_curve(typed: str) -> SNCurve:
    name = plain_name(typed)
    if (match := _AASHTO_NAME.fullmatch(name)) and (match[1].upper() + match[2]) in AASHTO:
        return _aashto(match[1].upper() + match[2])
    if match := _EN_NAME.fullmatch(name):
        shear, category = bool(match[1] or match[3]), int(match[2])
        if category in (EN_SHEAR if shear else EN_DIRECT):
            return _en_shear(category) if shear else _en_direct(category)
    for stud, keys in _STUDS.items():
        if name == plain_name(stud):
            return SNCurve(name=stud, **keys)
    bar_name = name.replace(",", "").replace("rebar", "reinforcement")
    for bar, (stress_range, cycles, slope, second_slope) in _BARS.items():
        if bar_name == plain_name(bar).replace(",", ""):
            knee = {"knee_cycles": cycles, "second_slope": second_slope}
            return SNCurve(name=bar, range=stress_range, cycles=cycles, slope=slope, **knee)
    for starred, category in _STARRED.items():
        if name.replace(" ", "") == plain_name(starred).replace(" ", ""):
            return _with_en_cutoff(_en_direct(category).replace(name=starred, knee_cycles=1e7))
    if match := re.fullmatch(r"concrete\s+(\d.*)", typed.strip(), re.IGNORECASE):
        return _concrete(si(match[1], "Pa"))
    hint = suggestion(f"AASHTO {typed}" if len(name) <= 2 and name[:1].isalpha() else typed, _NAMES)
    raise InputError(
        f"{as_typed(typed)} is not a known S-N curve.{hint} Choose AASHTO {', '.join(AASHTO)}; "
        f"EN {', '.join(map(str, EN_DIRECT))}; EN shear 100, 80; AASHTO stud; EN stud; "
        f"{', '.join(_STARRED)}; {'; '.join(_BARS)}; "
        "concrete with its strength, as in "
        '"concrete 45 MPa"; or give a table such as { range = "71 MPa", cycles = 2e6, slope = 3 }'
    )


def _aashto(category: str) -> SNCurve:
    constant, threshold = AASHTO[category]
    return SNCurve(
        name=f"AASHTO {category}",
        range=(constant * 1e8 / 2e6) ** (1 / 3) * KSI,
        threshold=threshold * KSI,
    )


def _en_direct(category: int) -> SNCurve:
    """Slope 3 to five million cycles, then slope 5 to the cut-off at a hundred million."""
    return _with_en_cutoff(
        SNCurve(name=f"EN {category}", range=category * 1e6, knee_cycles=5e6, second_slope=5)
    )


def _en_shear(category: int) -> SNCurve:
    return _with_en_cutoff(SNCurve(name=f"EN shear {category}", range=category * 1e6, slope=5))


def _with_en_cutoff(curve: SNCurve) -> SNCurve:
    """The curve with the cut-off of EN 1993-1-9, which is its range at 100 million cycles."""
    return curve.replace(cutoff=curve.replace(cutoff=None).range_at(1e8))


def _concrete(strength: float) -> SNCurve:
    """Concrete in flexure (Rao and Talukdar): N (S / f_cr)^23.49 = 5.467, f_cr = 0.7 √f_ck."""
    if not 5e6 <= strength <= 250e6:
        raise InputError('give a concrete strength of 5 to 250 MPa, as in "concrete 45 MPa"')
    rupture = 0.7 * math.sqrt(strength / 1e6) * 1e6
    return SNCurve(
        name=f"concrete {strength / 1e6:.4g} MPa", range=rupture, cycles=5.467, slope=23.49
    )
