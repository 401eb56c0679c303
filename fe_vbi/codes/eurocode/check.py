"""The Eurocode check of a road bridge's detail: its partial factors, then each load model."""

from dataclasses import replace

import numpy as np

from fe_vbi.codes.eurocode.bars import TensionStiffening, bend_factor
from fe_vbi.codes.eurocode.flm3 import check_flm3
from fe_vbi.codes.eurocode.flm4 import check_flm4
from fe_vbi.codes.eurocode.infinite import TANDEM, check_flm1, check_flm2
from fe_vbi.codes.eurocode.rules import Eurocode
from fe_vbi.codes.formulas import term
from fe_vbi.codes.site import Site
from fe_vbi.codes.steps import CodeCheck, Step, Verdict, overridden, setting
from fe_vbi.errors import InputError, warn
from fe_vbi.fatigue import SNCurve
from fe_vbi.fatigue.categories import PARTIAL_FACTORS

_EDITION = "EN 1993-1-9:2005, with EN 1993-2:2006 and EN 1991-2:2003"
_INFINITE_LIFE = {"FLM1": check_flm1, "FLM2": check_flm2}
_STUD, _REINFORCEMENT = "EN stud", "EN reinforcement"  # how the names of their curves begin


def check_eurocode(
    site: Site,
    curve: SNCurve,
    rules: Eurocode,
    stiffening: TensionStiffening | None = None,
    bend: float | None = None,
) -> CodeCheck:
    """Each load model in turn. `rules` must hold the lorries, their number and the slow lane.

    A bar may have tension `stiffening`, and a `bend` round a mandrel of so many diameters.
    """
    gamma, joint = partial_factor(curve, rules), _joint_factor(site, rules)
    steps = [
        Step("N_obs", "Lorries a year in the slow lane", rules.lorries_per_year or 0.0),
        setting(rules, "years", "Y_d", "Design life", unit="years"),
        setting(rules, "gamma_ff", "γFf", "Partial factor on load", clause="EN 1993-2, 9.3"),
        gamma,
        Step("Δσ_C", "Strength at 2 million cycles", curve.range_at(2e6), "Pa", curve.name),
        joint,
    ]
    if site.share is not None:
        steps.append(Step("g", "Distribution factor used", site.share, "", "as given"))
    elif site.is_beam:
        steps.append(Step("g", "Distribution factor used", 1.0, "", "the beam carries each lorry"))
    else:
        steps.append(Step("y", "Middle of the slow lane", rules.slow_lane or 0.0, "m"))
    models = _suitable_models(curve, rules)
    design, load_factor = curve.factored(gamma.value), rules.gamma_ff * joint.value
    if (stiffening or bend) and not curve.name.startswith(_REINFORCEMENT):
        raise InputError(f'tension_stiffening and bend are for the category "{_REINFORCEMENT}".')
    if stiffening:
        steps += stiffening.steps()
        load_factor *= steps[-1].value
    if bend:
        steps.append(bend_factor(bend))
        design = design.factored(1 / steps[-1].value).replace(name=f"{design.name} × ζ")
    arguments = site, design, rules, load_factor
    infinite = [_INFINITE_LIFE[name](*arguments) for name in models if name in _INFINITE_LIFE]
    is_stud = curve.name.startswith(_STUD)
    finite = [
        check_flm3(*arguments, is_stud=is_stud) if name == "FLM3" else check_flm4(*arguments)
        for name in models
        if name not in _INFINITE_LIFE
    ]
    loads = {
        "FLM1": (TANDEM,),
        "FLM2": rules.frequent_lorries,
        "FLM3": (rules.truck,),
        "FLM4": rules.lorries,
    }
    driven = tuple(truck for name in models for truck in loads[name])
    checks = _choose_governing(infinite, finite)
    return CodeCheck("Eurocode", _EDITION, tuple(steps), checks, False, curve.name, driven)


def with_flange(stud: CodeCheck, flange: CodeCheck, rules: Eurocode) -> CodeCheck:
    """A stud's check, with its interaction with the flange in tension that it stands on."""
    by_flm3 = [v for check in (stud, flange) for v in check.checks if v.name.startswith("FLM3")]
    if len(by_flm3) < 2 or not stud.category.startswith(_STUD):
        raise InputError(f'`flange` is for a detail of the category "{_STUD}", under FLM3')
    formula = " + ".join(
        f"{term(v.demand.value, 'Pa')} / {term(v.resistance.value, 'Pa')}" for v in by_flm3
    )
    total = sum(verdict.ratio for verdict in by_flm3)
    demand = Step("η", "Sum of the ratios", total, "", "the stud's and the flange's FLM3", formula)
    key = "check.eurocode.stud_interaction"
    limit = setting(rules, "stud_interaction", "η_max", "Largest sum allowed", recalled=key)
    both = Verdict("Stud with its flange", (), demand, limit, clause="EN 1994-2, 6.8.7.2")
    return replace(stud, checks=(*stud.checks, both))


def _suitable_models(curve: SNCurve, rules: Eurocode) -> list[str]:
    """The load models for this curve. Studs and bars have no fatigue limit, and bars no λ."""
    asked = list(dict.fromkeys(rules.load_models))
    if not curve.name.startswith((_STUD, _REINFORCEMENT)):
        return asked
    suited = ("FLM3", "FLM4") if curve.name.startswith(_STUD) else ("FLM4",)
    models = [name for name in asked if name in suited] or ["FLM4"]
    if models != asked and "load_models" in rules.model_fields_set:
        warn(f"{curve.name} is checked by {' and '.join(models)} alone: no other model suits it.")
    return models


def _choose_governing(infinite: list[Verdict], finite: list[Verdict]) -> tuple[Verdict, ...]:
    """The tests of infinite life govern if they all pass. Otherwise the other models do."""
    if not (infinite and finite):
        return *infinite, *finite
    endures = all(verdict.passes for verdict in infinite)
    failing = " and ".join(v.name.partition(" ")[0] for v in infinite if not v.passes)
    remark = "The life is infinite, which suffices."
    if not endures:
        remark = (
            "Infinite life would suffice if every model that tests for it showed it. Under "
            f"{failing} the ratio is over 1, so the other load models decide."
        )
    return (
        *(replace(verdict, governs=endures, remark=remark) for verdict in infinite),
        *(replace(verdict, governs=not endures) for verdict in finite),
    )


def partial_factor(curve: SNCurve, rules: Eurocode) -> Step:
    """The step γMf. `gamma_mf` is for structural steel, so studs and bars keep their own."""
    what = "Partial factor on strength"
    if curve.name.startswith(_STUD):
        key = "check.eurocode.gamma_stud"
        return setting(rules, "gamma_stud", "γMf", what, clause="EN 1994-2, 6.8.2", recalled=key)
    if curve.name.startswith(_REINFORCEMENT):
        return setting(rules, "gamma_reinforcement", "γMf", what, clause="EN 1992-1-1, 2.4.2.4")
    value, clause = PARTIAL_FACTORS[rules.assessment], "EN 1993-1-9, Table 3.1"
    return overridden(Step("γMf", what, value, "", rules.assessment, "", clause), rules.gamma_mf)


def _joint_factor(site: Site, rules: Eurocode) -> Step:
    """The added amplification near an expansion joint."""
    joints = site.station.supports[[0, -1]] if rules.joints is None else np.array(rules.joints)
    distance = float(min(np.abs(joints - site.station.x).round(9), default=np.inf))
    value, working, formula = max(1.3 * (1 - distance / 26), 1.0), "no joints", ""
    if joints.size:
        working = "by the distance to the nearest joint"
        formula = f"max(1.3 × (1 − {term(distance, 'm')} / {term(26, 'm')}), 1)"
    what, clause = "Amplification near a joint", "EN 1991-2, 4.6.1"
    return overridden(Step("Δφ_fat", what, value, "", working, formula, clause), rules.joint_factor)
