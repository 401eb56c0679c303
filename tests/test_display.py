"""Values for people take their unit from one place."""

import math

import pytest

import fe_vbi
from fe_vbi import display
from fe_vbi.customary import US_UNITS, in_us_units
from fe_vbi.units import si


@pytest.mark.parametrize(
    ("value", "kind", "text"),
    [
        (31.234e6, "Pa", "31.23 MPa"),
        (-2_345_600.0, "N m", "-2,346 kN·m"),
        (0.012, "size", "12 mm"),
        (25.0, "speed", "90 km/h"),
    ],
)
def test_a_value_is_shown_with_its_unit(value, kind, text):
    assert display.show(value, kind) == text


def test_a_life_without_end_is_a_word():
    assert display.figure(math.inf) == "infinite"


def test_us_units_hold_only_within_their_block():
    with display.showing(display.Display("US")):
        assert display.show(si("4.5 ksi", "Pa"), "Pa") == "4.5 ksi"
        assert display.show(si("55 mph", "m/s"), "speed") == "55 mph"
        for kind, metric in display._METRIC.items():
            assert display.shown_unit(kind).unit != metric.unit or kind in ("m/m", "rad")
    assert display.worded("25 m") == display.show(25, "position") == "25 m"


@pytest.mark.parametrize("metric", US_UNITS)
def test_each_factor_is_that_of_an_independent_library(metric):
    def spelt(unit):
        return unit.replace("√m", "*m^0.5").replace("√in", "*in^0.5")

    us, factor = US_UNITS[metric]
    typed = "1e-6 m^3" if "10⁻⁶" in metric or "1e-6" in metric else f"1 {spelt(metric)}"
    assert (
        si(typed, spelt(us)) == pytest.approx(factor)
        if metric != "t"
        else factor == pytest.approx(si("1 t", "lb") / 1000)
    )


@pytest.mark.parametrize(
    ("metric", "us"),
    [
        ("runs from 0 to 24.38 m.", "runs from 0 to 80 ft."),
        ("y = -0.762 m to 9.906 m", "y = -2.5 ft to 32.5 ft"),
        ("3–5 m", "9.84–16.4 ft"),
        ("loads of 35.59, 142.3, 142.3 kN, at 88.51 km/h", "loads of 8, 32, 32 kip, at 55 mph"),
        ("girder 2, 3.048 m from it", "girder 2, 10 ft from it"),
        ("2,500 kg/m³ and 1,200\u00a0kg", "156 lb/ft³ and 2,650\u00a0lb"),
        ("31 MPa, 63 MPa√m, 3.5 m/s², 2 m/km", "4.5 ksi, 57.3 ksi√in, 11.48 ft/s², 127 in/mi"),
        ("G = 16e-6 m³ at 0.1 cycle/m", "G = 0.976 in³ at 0.0305 cycle/ft"),
        ('such as x = "12.7 mm" or "50 MN/m"', 'such as x = "0.5 in" or "285.5 kip/in"'),
        ('a heading such as "range (MPa)"', 'a heading such as "range (ksi)"'),
        (
            "A number without a unit is read in Pa*m^0.5. Write it",
            'A number without a unit is read in Pa*m^0.5, even with units = "US". Write it',
        ),
        ("and metres were taken.", 'and metres were taken, even with units = "US".'),
        # Barsom's law for ferritic steel is published in both systems.
        ("C = 6.9e-12 and m = 3 in MPa, m.", "C = 3.604e-10 and m = 3 in ksi, in."),
    ],
)
def test_prose_is_converted_once(metric, us):
    assert in_us_units(metric) == in_us_units(us) == us


@pytest.mark.parametrize(
    "text",
    [
        "5 modes, 3 trucks, 20 min, 4 ms, 3.2 Hz and slope m = 3",
        'The detail "toe at 7 m" and the file a_7 m.csv',
        'Span of 25 m: its mass is "40 t"',
        "40 t-joints",
    ],
)
def test_other_text_and_the_users_own_stay(text):
    assert in_us_units(text, {"Span of 25 m", "40 t"}) == text


def test_a_value_that_the_user_typed_is_still_converted_in_our_prose():
    assert in_us_units("It ends at 25 m", {"25 m"}) == "It ends at 82 ft"


def test_a_mass_is_taken_for_an_axle_load_and_a_weight_for_a_limit():
    project = fe_vbi.Project(
        railway={
            "trains": [
                {
                    "name": "ore",
                    "speed": 20,
                    "per_day": 1,
                    "cars": [{"loads": ["22.5 t"], "gap": 3}],
                }
            ]
        },
        check={"caltrans": {"fleet": [{"name": "a", "loads": ["22500 kg"], "per_day": 3}]}},
    )
    traffic = fe_vbi.Traffic(
        vehicle={"type": "forces", "axle_loads": ["22.5 t", "8000 lb"], "spacings": [4]}, speed=20
    )
    assert project.railway.trains[0].cars[0].loads[0] == pytest.approx(220_725)
    assert project.check.caltrans.fleet[0].loads[0] == pytest.approx(220_725)
    assert traffic.vehicle.axle_loads == pytest.approx((220_725, si("8 kip", "N")))
    stream = fe_vbi.Stream(
        fleet="FLM4 long distance",
        lanes=[{"centre": 0}],
        trucks_per_day=9,
        weight_limit={"new": "80 kip"},
    )
    assert stream.weight_limit.new == pytest.approx(si("80000 lb", "kg"), rel=1e-3)
    with pytest.raises(fe_vbi.InputError, match="does not convert to N"):
        traffic.replace(vehicle={"type": "forces", "axle_loads": ["22.5 m"]})
