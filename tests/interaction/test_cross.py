from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from checks.simple_beam import simple_beam
from fe_vbi.errors import ConvergenceError, EngineeringWarning, InputError
from fe_vbi.interaction import Passage, Solver, cross, static_crossing
from fe_vbi.interaction.solve import cross_each
from fe_vbi.road import Profile, iso_spectrum, random_profile
from fe_vbi.vehicles import Spring, moving_forces, named_vehicle, sprung_mass

BEAM = simple_beam()
TRUCK = named_vehicle("HS20-44")


def wavy_road(start=-1500.0, end=60.0, mirror=False):
    x = np.linspace(start, end, round((end - start) / 0.02) + 1)
    along = 25 - x if mirror else x
    waves = np.array([2.0, 7.7, 11.0, 31.0])[:, None]
    tracks = [
        (2e-4 * waves * np.sin(2 * np.pi * along / waves + phase * waves)).sum(axis=0)
        for phase in (0.0, 0.1)
    ]
    return Profile.from_points(x, np.array(tracks))


ROAD = wavy_road()


def gap(ours, theirs, name="moment"):
    reference = theirs.response(name)
    resampled = np.interp(theirs.time, ours.time, ours.response(name), left=0, right=np.nan)
    return np.nanmax(np.abs(resampled - reference)) / np.abs(reference).max()


def test_a_truck_arrives_as_if_it_had_driven_a_kilometre():
    arrived = cross(BEAM, Passage(TRUCK, 20, road=ROAD)).rides[0]
    driven = cross(BEAM, Passage(TRUCK, 20, road=ROAD, start=-1000, delay=-50)).rides[0]
    steps = len(arrived.time)
    assert arrived.time == pytest.approx(driven.time[-steps:])
    swing = np.ptp(arrived.wheel_forces)
    assert np.abs(arrived.wheel_forces - driven.wheel_forces[-steps:]).max() < 0.003 * swing


def test_a_mirrored_crossing_gives_the_same_history():
    forwards = cross(BEAM, Passage(TRUCK, 20, road=ROAD))
    road = wavy_road(-35, 1525, mirror=True)
    assert gap(cross(BEAM, Passage(TRUCK, 20, road=road, direction=-1)), forwards) < 1e-6


@pytest.mark.parametrize("scheme", ["whole-history", "monolithic"])
def test_the_schemes_agree_on_two_trucks_that_meet(scheme):
    road = replace(ROAD, shortest_wave=2.0)  # Its close points would ask for far shorter steps.
    passages = [
        Passage(TRUCK, 25, road=road),
        Passage(sprung_mass(9e3, Spring(k=2e6, c=2e4)), 30, direction=-1, delay=0.7),
    ]
    assert gap(cross(BEAM, passages, Solver(scheme=scheme)), cross(BEAM, passages)) < 1e-3


def test_whole_history_iteration_starts_from_a_rigid_bridge_and_keeps_its_table():
    crossing = cross(BEAM, Passage(TRUCK, 20), Solver(scheme="whole-history"))
    force_changes, response_changes = np.transpose(crossing.convergence)
    assert (force_changes[0], response_changes[0]) == (0, 1)
    assert force_changes[1] > 1e-3
    assert force_changes[-1] <= 1e-5


def test_free_vibration_continues_the_stepped_solution_until_it_has_died_away():
    rung = cross(BEAM, Passage(TRUCK, 30, road=ROAD))
    stepped = cross(BEAM, Passage(TRUCK, 30, road=ROAD), until=3, free_vibration=False)
    assert gap(rung, stepped) < 1e-9
    assert np.abs(rung.response("moment")[-400:]).max() < 0.005 * np.ptp(rung.response("moment"))


def test_a_crossing_can_start_from_the_vibration_that_the_last_one_left():
    solver, first, second = Solver(time_step=1e-3), Passage(TRUCK, 30), Passage(TRUCK, 30, delay=2)
    together = cross(BEAM, [first, second], solver)
    earlier = cross(BEAM, first, solver, free_vibration=False)
    assert gap(together, cross(BEAM, second, solver, initial=earlier.exit_state)) < 1e-9
    assert gap(together, cross(BEAM, second, solver)) > 1e-3
    with pytest.raises(InputError, match="together"):
        cross(BEAM, first, solver, initial=earlier.exit_state)


def test_acceleration_is_the_second_derivative_of_deflection():
    crossing = cross(BEAM, Passage(TRUCK, 30, road=ROAD), Solver(time_step=2e-4))
    second = np.diff(crossing.response("deflection"), 2) / crossing.time_step**2
    assert np.std(crossing.acceleration("deflection")[1:-1] - second) < 0.02 * np.std(second)


@pytest.mark.parametrize("damping", [1.0, 3.0])
def test_critical_and_heavier_damping_are_solved(damping):
    beam, passage = simple_beam(damping=damping), Passage(TRUCK, 40)
    assert gap(cross(beam, passage), cross(beam, passage, Solver(scheme="monolithic"))) < 1e-3


def test_the_dynamic_load_coefficient_of_a_mass_on_a_sine_road():
    mass, k, c, omega = 5e3, 2e6, 2e4, 2 * np.pi * 10 / 2.5
    x = np.arange(-200, 40, 0.01)
    road = Profile.from_points(x, 1e-3 * np.sin(2 * np.pi * x / 2.5))
    rigid = simple_beam(span=24.5, stiffness=1e14, mass=1e8)
    (ride,) = cross(rigid, Passage(sprung_mass(mass, Spring(k=k, c=c)), 10, road=road)).rides
    spring = k + 1j * omega * c
    amplitude = abs(1e-3 * mass * omega**2 * spring / (spring - mass * omega**2))
    expected = amplitude / np.sqrt(2) / (mass * 9.81)
    assert ride.dynamic_load_coefficients == pytest.approx([expected], rel=2e-3)


@given(st.lists(st.floats(1e4, 2e5), min_size=1, max_size=5), st.sampled_from([1, -1]))
def test_slow_forces_give_the_static_response(loads, direction):
    passage = Passage(moving_forces(loads, [1.7] * (len(loads) - 1)), 0.2, direction=direction)
    static = static_crossing(BEAM, passage)[1]
    dynamic = cross(BEAM, passage).responses
    assert np.ptp(dynamic, axis=0) == pytest.approx(np.ptp(static, axis=0), rel=3e-3)


class TestHeavyStiffVehicleOnALightBridge:
    beam = simple_beam(span=8, stiffness=2e8, mass=150, modes=3)
    passage = Passage(sprung_mass(2e4, Spring(k=1e9, c=1e5)), 25)

    def test_the_default_converges_to_the_joined_solution(self):
        joined = cross(self.beam, self.passage, Solver(scheme="monolithic"))
        assert gap(cross(self.beam, self.passage), joined, "deflection") < 5e-3

    @pytest.mark.parametrize("solver", [Solver(time_step=5e-3), Solver(scheme="whole-history")])
    def test_other_settings_say_that_they_did_not(self, solver):
        with pytest.raises(ConvergenceError, match="did not converge"):
            cross(self.beam, self.passage, solver)


def test_a_short_road_is_refused_and_a_short_run_up_warned_of():
    with pytest.raises(InputError, match="too short"):
        cross(BEAM, Passage(TRUCK, 20, road=wavy_road(-50, 30)))
    with pytest.warns(EngineeringWarning, match="run-up of only 50 m"):
        cross(BEAM, Passage(TRUCK, 20, road=wavy_road(-50, 40)))


def test_an_endless_crossing_is_refused_before_it_starts():
    with pytest.raises(InputError, match="limits"):
        cross(BEAM, Passage(TRUCK, 0.01), Solver(time_step=1e-6))


@pytest.mark.parametrize("scheme", ["step-wise", "whole-history"])
def test_a_jump_well_before_the_deck_is_solved_with_its_lift_off(scheme):
    """A vehicle that starts at rest before the bump is stepped through all the way."""
    bump = Profile.from_points([-900, -30.3, -30, -29.7, 90], [0, 0, 0.12, 0, 0])
    arriving = cross(BEAM, Passage(TRUCK, 20, road=bump, delay=2), Solver(scheme=scheme))
    stepped = cross(BEAM, Passage(TRUCK, 20, road=bump, start=-40))
    assert (stepped.rides[0].wheel_forces[:1000] == 0).any()
    assert np.ptp(arriving.responses, axis=0) == pytest.approx(
        np.ptp(stepped.responses, axis=0), rel=1e-4
    )
    assert arriving.rides[0].time[0] == pytest.approx(1.5, abs=0.02)


def test_roads_solved_together_give_what_each_gives_alone(monkeypatch):
    monkeypatch.setattr("fe_vbi.interaction.solve._VALUES_AT_ONCE", 400_000)
    roads = [random_profile(iso_spectrum("C"), seed, track_width=2) for seed in range(7)]
    car = sprung_mass(9e3, Spring(k=2e6, c=2e4))
    each = [[Passage(TRUCK, 25, road=r), Passage(car, 30, 0, r, -1, 0.7)] for r in roads]
    for together, passages in zip(cross_each(BEAM, each, Solver()), each, strict=True):
        alone = cross(BEAM, passages)
        assert together.time == pytest.approx(alone.time)
        assert gap(together, alone) < 1e-9
        assert together.rides[1].wheel_forces == pytest.approx(alone.rides[1].wheel_forces)
    with pytest.raises(ConvergenceError, match="did not converge"):
        list(cross_each(BEAM, each, Solver(max_iterations=1, tolerance=1e-13)))
