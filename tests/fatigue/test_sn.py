import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fe_vbi
from fe_vbi.errors import InputError, collect_warnings
from fe_vbi.fatigue import SNCurve, Spectrum, Strength, sn_curve, wang_cycles
from fe_vbi.fatigue.power_law import ScaledSum
from fe_vbi.units import KSI


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("aashto e′", "AASHTO E'"),
        ("AASHTO LRFD category C’", "AASHTO C'"),
        ("EN 1993-1-9 71", "EN 71"),
        ("Eurocode 3 160", "EN 160"),
        ("ec3 100 shear", "EN shear 100"),
        ("Concrete 45MPa", "concrete 45 MPa"),
    ],
)
def test_names_as_people_type_them(typed, name):
    assert sn_curve(typed).name == name


@pytest.mark.parametrize("typed", ["AASHTO A'", "EN 72", "EN shear 71", "concrete 45", 71, None])
def test_unknown_curves_are_refused(typed):
    with pytest.raises(InputError):
        sn_curve(typed)


def test_a_bare_letter_gets_a_suggestion():
    with pytest.raises(InputError, match='Did you mean "AASHTO E\'"'):
        sn_curve("E'")


def test_aashto_life_is_infinite_only_if_every_range_is_under_the_threshold():
    curve = sn_curve("AASHTO E'")
    small = Spectrum([2.5 * KSI], [1000])
    assert curve.life(small) == curve.life(Spectrum()) == math.inf
    assert curve.life(small + Spectrum([2.7 * KSI])) == pytest.approx(3.9e8 / (15625 + 2.7**3))


def test_eurocode_cut_offs_and_partial_factors():
    direct, shear = sn_curve("EN 71"), sn_curve("EN shear 100")
    assert direct.cycles_to_failure(28.7e6) == math.inf
    assert direct.cycles_to_failure(28.74e6) == pytest.approx(1e8, rel=2e-3)
    assert shear.cycles_to_failure([200e6, 45e6]) == pytest.approx([2e6 / 32, math.inf])
    assert [direct.range_at(n) for n in (2e6, 19_130_593, 1e9)] == pytest.approx(
        [71e6, 40e6, direct.cutoff]
    )
    factored = Strength(category="EN 71", partial_factor="Safe life, high consequence").curve
    ranges = np.array([100e6, 30e6, 22e6, 21e6])
    assert factored.cycles_to_failure(ranges) == pytest.approx(
        direct.cycles_to_failure(1.35 * ranges)
    )


def test_the_concrete_curve():
    life = sn_curve("concrete 45 MPa").cycles_to_failure(3e6)
    assert life * (3 / (0.7 * 45**0.5)) ** 23.49 == pytest.approx(5.467)


def test_user_curves_from_keys_and_from_a_named_curve():
    keys = {"range": "10 ksi", "cycles": 1e6, "knee_cycles": 8e6, "second_slope": 5}
    curve = Strength(category=keys).curve
    assert curve == Strength(category=SNCurve(**keys)).curve
    assert curve.cycles_to_failure([20 * KSI, 2.5 * KSI]) == pytest.approx([1e6 / 8, 8e6 * 32])
    changed = sn_curve({"based_on": "AASHTO E", "threshold": "20 MPa"})
    assert (changed.threshold, changed.range) == (20e6, sn_curve("AASHTO E").range)
    with pytest.raises(InputError, match=r"category\.range = 71"):
        Strength(category={"range": 71})
    with pytest.raises(InputError, match="both knee_cycles and second_slope"):
        SNCurve(range="71 MPa", second_slope=5)


def test_pooling_gives_the_mean_damage_not_the_mean_life():
    curve = sn_curve("AASHTO E'")
    light, heavy = Spectrum([10e6]), Spectrum([30e6])
    assert curve.life(Spectrum.pool([light, heavy])) == pytest.approx(curve.life(heavy) * 27 / 14)


def test_equivalents():
    spectrum = Spectrum([40e6, 20e6, 2e6], [1, 2, 1000])
    assert spectrum.equivalent_cycles(gate=3.45e6) == pytest.approx(1.25)
    assert spectrum.equivalent_range(cycles=1) == pytest.approx(88_000 ** (1 / 3) * 1e6)
    centre, count = spectrum.damage_centre()
    assert centre == pytest.approx((40**4 + 2 * 20**4 + 1000 * 16) / 88_000 * 1e6)
    assert count * centre**3 == pytest.approx(spectrum.moment(3))
    # The point of Bruls's range: the usual one falls under the cut-off and shows no damage.
    assert spectrum.equivalent_range() < sn_curve("EN 71").cutoff < centre
    assert wang_cycles("100 ft", "Very Poor") == pytest.approx(1.117 * 1.65)


def test_a_histogram_keeps_rare_cycles_among_frequent_ones():
    counts, edges = Spectrum([1, 9, 10], [1e12, 1e-7, 1e-7]).histogram(2)
    assert (counts.tolist(), edges.tolist()) == ([1e12, 2e-7], [0, 5, 10])


@pytest.mark.parametrize("bad", [([1, -1],), ([np.nan],), ([1], [1, 2]), ([1], [-1]), (["x"],)])
def test_a_bad_spectrum_is_refused(bad):
    with pytest.raises(InputError):
        Spectrum(*bad)


@given(st.lists(st.floats(1e5, 2e8), max_size=30), st.floats(0.05, 20))
def test_the_scaled_sum_equals_damage_cycle_by_cycle(ranges, factor):
    curve, spectrum = sn_curve("EN 71"), Spectrum(ranges)
    direct = curve.damage(spectrum.scaled(ranges=factor))
    assert ScaledSum(curve.segments, spectrum)(np.array([factor])) == pytest.approx(direct, 1e-9, 0)


def test_a_range_beyond_the_curve_is_warned_of():
    strength = Strength(category="EN 36")
    with pytest.warns(fe_vbi.EngineeringWarning, match="under 10,000 cycles"):
        fe_vbi.assess(strength, Spectrum([220e6]))
    with collect_warnings() as warnings:
        fe_vbi.assess(strength, Spectrum([200e6]))
    assert warnings == []


def test_a_changed_eurocode_curve_moves_its_cut_off():
    changed = sn_curve({"based_on": "EN 71", "range": "50 MPa"})
    assert changed.cutoff == pytest.approx(50e6 * 0.4 ** (1 / 3) * 0.05**0.2)
    assert sn_curve({"based_on": "EN 71", "range": "50 MPa", "cutoff": "9 MPa"}).cutoff == 9e6


def test_zero_removes_a_threshold_but_a_bare_number_in_mpa_is_refused():
    curve = sn_curve({"based_on": "AASHTO E", "threshold": 0})
    assert curve.life(Spectrum([KSI])) == pytest.approx(11e8)
    with pytest.raises(InputError, match="give its unit"):
        sn_curve({"based_on": "AASHTO E", "threshold": 25})


def test_assess_takes_tables_as_dicts_and_refuses_a_history():
    life = fe_vbi.assess({"category": "EN 71"}, Spectrum([71e6]), 1, reliability={"model": "none"})
    assert life.sn_remaining_years == pytest.approx(2e6 / 365)
    with pytest.raises(InputError, match="count_passage"):
        fe_vbi.assess({"category": "EN 71"}, np.array([0, 71e6, 0]))


@pytest.mark.parametrize(("category", "limit"), [("EN 160", 352.5e6), ("EN shear 100", 203.5e6)])
def test_a_range_over_one_and_a_half_times_the_yield_of_s235_is_warned_of(category, limit):
    with pytest.warns(fe_vbi.EngineeringWarning, match="fy of at least 237"):
        fe_vbi.assess({"category": category}, Spectrum([1.01 * limit]))
    with collect_warnings() as warnings:
        fe_vbi.assess({"category": category}, Spectrum([0.99 * limit]))
    assert warnings == []
