"""Fatigue load model 4, with Miner's sum (EN 1993-1-9, Annex A)."""

import math
from dataclasses import replace

import numpy as np

from fe_vbi.codes.eurocode.rules import Eurocode
from fe_vbi.codes.lines import DIRECTIONS, passage
from fe_vbi.codes.miner import curve_points, miners_sum
from fe_vbi.codes.site import Site
from fe_vbi.codes.steps import Step, Verdict, setting
from fe_vbi.fatigue import SNCurve, Spectrum, count_passage
from fe_vbi.fatigue.heaviest import Heaviest


def check_flm4(site: Site, design: SNCurve, rules: Eurocode, load_factor: float) -> Verdict:
    """D = Σ n/N over the rainflow cycles of each lorry crossing alone, on the `design` curve."""
    lanes = [_lane_spectra(site, design, rules, load_factor, centre) for centre, _ in rules.lanes]
    yearly = rules.lorries_per_year or 0.0
    lorries_in_life = yearly * rules.years * np.array([share for _, share in rules.lanes])
    spectra = [Spectrum.pool(of_lorry, lorries_in_life) for of_lorry in zip(*lanes, strict=True)]
    # These lorries do the damage of real traffic, whose heaviest is far above them.
    heaviest = Heaviest.of_spectrum(Spectrum.pool(spectra, np.ones(len(spectra)))).range
    endures = bool(design.is_infinite(heaviest))
    steps = []
    for lorry, share, spectrum in zip(rules.lorries, rules.shares, spectra, strict=True):
        step = miners_sum("D_i", f"Damage by {lorry.name}, {share:.1%} of all", spectrum, design)
        if endures:
            step = replace(
                step,
                value=0.0,
                working="even the heaviest traffic is under the threshold",
                formula="",
            )
        steps.append(step)
    total = sum(step.value for step in steps)
    life = rules.years * rules.damage_limit / total if total else math.inf
    life_step = Step("Y", "Life at this traffic", life, "years", formula="{Y_d} × {D_max} / {D}")
    return Verdict(
        "FLM4 (damage sum)",
        (*curve_points(design), *steps),
        Step("D", f"Miner's sum in {rules.years:g} years", total, formula="{ΣD_i}"),
        setting(rules, "damage_limit", "D_max", "Largest sum allowed"),
        life_years=life,
        clause="EN 1993-1-9, Annex A",
        remark="Each n is N_obs × Y_d × the lorry's share × its cycles in a passage, with any "
        "other lane's lorries added. Each range is the model's, times γFf × Δφ_fat and any other "
        "factor on load above.",
        sequel=(life_step,) if total else (),
    )


def _lane_spectra(
    site: Site, design: SNCurve, rules: Eurocode, load_factor: float, centre: float
) -> list[Spectrum]:
    """Each lorry's part in one mean passage of a lane, driven whichever way is worse."""

    def driving(direction: int) -> list[Spectrum]:
        return [
            count_passage(passage(site.lane_line(centre, lorry.track), lorry, direction)).scaled(
                ranges=load_factor, counts=share
            )
            for lorry, share in zip(rules.lorries, rules.shares, strict=True)
        ]

    return max(map(driving, DIRECTIONS), key=lambda spectra: sum(map(design.damage, spectra)))
