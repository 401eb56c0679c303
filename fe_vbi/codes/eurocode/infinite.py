"""Fatigue load models 1 and 2, which test for infinite life (EN 1991-2, 4.6.2 and 4.6.3)."""

import math

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.basis import Track
from fe_vbi.codes.eurocode.rules import Eurocode
from fe_vbi.codes.formulas import term
from fe_vbi.codes.limit_states import fatigue_limit
from fe_vbi.codes.lines import extremes, positive_area, scaled
from fe_vbi.codes.site import Site
from fe_vbi.codes.steps import Step, Verdict, setting
from fe_vbi.codes.trucks import Truck
from fe_vbi.errors import warn
from fe_vbi.fatigue import SNCurve

# Load model 1: the first lane's tandem, each lane's share of it, and the uniform loads in N/m².
TANDEM = Truck(name="tandem of load model 1", loads=[300e3] * 2, spacings=[1.2], track=2.0)
_TANDEM_SHARES = (1.0, 2 / 3, 1 / 3)
_FIRST_LANE_LOAD, _OTHER_LOAD = 9e3, 2.5e3
_LANE_WIDTH = 3.0
_STRIP = 0.25  # m: the uniform load is summed, and the lanes are moved, in strips about this wide


def check_flm1(site: Site, design: SNCurve, rules: Eurocode, load_factor: float) -> Verdict:
    """The range from the least stress of any arrangement of the lanes to the greatest."""
    (up_tandems, up_uniform), (down_tandems, down_uniform) = (
        _worst_arrangement(site, rules, sign) for sign in (+1, -1)
    )
    clause = "EN 1991-2, 4.6.2"
    shares = [
        setting(rules, "tandem_factor", "ψ_Q", "Share of the tandems", clause=clause),
        setting(rules, "uniform_factor", "ψ_q", "Share of the uniform load", clause=clause),
    ]

    def extreme(symbol: str, what: str, tandems: float, uniform: float) -> Step:
        value = rules.tandem_factor * tandems + rules.uniform_factor * uniform
        formula = f"{{ψ_Q}} × {term(tandems, 'Pa')} + {{ψ_q}} × {term(uniform, 'Pa')}"
        return Step(symbol, what, value, "Pa", "load model 1's stresses, from the model", formula)

    greatest = extreme("σ_max", "Greatest stress", up_tandems, up_uniform)
    least = extreme("σ_min", "Least stress", -down_tandems, -down_uniform)
    return _infinite_life_verdict("FLM1", (*shares, greatest, least), design, load_factor, clause)


def check_flm2(site: Site, design: SNCurve, rules: Eurocode, load_factor: float) -> Verdict:
    """The range from the least stress of any one lorry to the greatest, in the lorries' lanes."""
    stresses = [
        (float(stress), lorry.name)
        for centre, fraction in rules.lanes
        for lorry in rules.frequent_lorries
        for stress in extremes(site.lane_line(centre, lorry.track), lorry)
        if fraction
    ]
    (high, high_lorry), (low, low_lorry) = max(stresses), min(stresses)
    steps = (
        Step("σ_max", "Greatest stress", high, "Pa", f"from the model, under {high_lorry}"),
        Step("σ_min", "Least stress", low, "Pa", f"from the model, under {low_lorry}"),
    )
    return _infinite_life_verdict("FLM2", steps, design, load_factor, "EN 1991-2, 4.6.3")


def _infinite_life_verdict(
    model: str, working: tuple[Step, ...], design: SNCurve, load_factor: float, clause: str
) -> Verdict:
    """The factored range against the fatigue limit. `working` ends with σ_max and σ_min."""
    value = load_factor * (working[-2].value - working[-1].value)
    formula = "{γFf} × {Δφ_fat} × ({σ_max} − {σ_min})"
    demand = Step("Δσ_max", "Factored stress range", value, "Pa", formula=formula)
    limit, formula = fatigue_limit(design), ""
    if len(points := design.points) == 2 and not design.threshold and design.cycles == 2e6:
        formula = (
            f"{{Δσ_C}} / {{γMf}} × (2,000,000 / {term(points[1].cycles)})^(1/{design.slope:g})"
        )
    what = "Design fatigue limit"
    resistance = Step("Δσ_D", what, limit.value, "Pa", limit.working, formula, "EN 1993-1-9, 7.1")
    life = math.inf if value <= limit.value else None
    return Verdict(f"{model} (infinite life)", working, demand, resistance, True, life, clause)


def _worst_arrangement(site: Site, rules: Eurocode, sign: int) -> tuple[float, float]:
    """The stresses of the tandems and of the uniform load that together go furthest in `sign`."""
    if site.roadway is None:
        warn("FLM1 loads every lane, but the beam is checked for one. Give check.roadway.")
    low, high = site.roadway or (0.0, _LANE_WIDTH)
    count = 2 if 5.4 <= high - low < 6 else max(int((high - low) / _LANE_WIDTH + 1e-9), 1)
    width = min(_LANE_WIDTH, (high - low) / count)
    edges = np.linspace(low, high, math.ceil((high - low) / _STRIP) + 1)
    strips = [_adverse_area(_lane_line(site, y, 0.0), sign) for y in (edges[:-1] + edges[1:]) / 2]
    from_kerb = np.concatenate([[0.0], np.cumsum(np.diff(edges) * strips)])

    def arranged(start: float) -> list[tuple[float, float]]:
        """With the lanes side by side from `start`, and each in turn as the first."""
        sides = start + width * np.arange(count + 1)
        uniform: Floats = np.diff(np.interp(sides, edges, from_kerb))
        lines = [_lane_line(site, side + width / 2, TANDEM.track) for side in sides[:-1]]
        tandems = [float((sign * extremes(line, TANDEM)).max()) for line in lines]
        options = []
        for first in range(count):
            others = sorted(tandems[:first] + tandems[first + 1 :], reverse=True)
            pairs = zip(_TANDEM_SHARES, [tandems[first], *others], strict=False)
            spread = _OTHER_LOAD * from_kerb[-1] + (_FIRST_LANE_LOAD - _OTHER_LOAD) * uniform[first]
            options.append((sum(share * stress for share, stress in pairs), float(spread)))
        return options

    room = high - low - count * width
    starts = np.linspace(low, low + room, math.ceil(room / _STRIP) + 1).tolist()
    return max(
        (option for start in starts for option in arranged(start)),
        key=lambda option: rules.tandem_factor * option[0] + rules.uniform_factor * option[1],
    )


def _lane_line(site: Site, centre: float, track: float) -> Track:
    """An axle's line. The user's distribution factor is for one lorry, so only a beam takes it."""
    line = site.axle_line(centre, track)
    return scaled(line, site.share) if site.is_beam and site.share else line


def _adverse_area(line: Track, sign: int) -> float:
    return positive_area(line.x, sign * line.influence[:, 0])
