"""Weigh-in-motion records, streams and trains against closed forms and another counter."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import rainflow

from checks import Comparison
from checks.simple_beam import simple_beam
from fe_vbi.analysis.railway import run_railway
from fe_vbi.analysis.stream import run_stream
from fe_vbi.codes.lines import simple_span_moment, two_span_moment
from fe_vbi.errors import collect_warnings
from fe_vbi.fatigue import count_passage
from fe_vbi.files.wim import read_wim
from fe_vbi.interaction import Passage, cross
from fe_vbi.project.schema import Project
from fe_vbi.traffic import Flow, named_fleet, simulate
from fe_vbi.traffic.arrivals import lone_arrival
from fe_vbi.traffic.counting import count_joined
from fe_vbi.traffic.fleets import Fleet
from fe_vbi.traffic.rails import on_rails
from fe_vbi.traffic.static import events, histories, place
from fe_vbi.traffic.trains import cooper, train_axles
from fe_vbi.traffic.trucks import Trucks
from fe_vbi.units import si

SLOW = True
_OPPOSED = [{"centre": 0}, {"centre": 3, "direction": -1}]


def comparisons(shared: Path | None) -> Iterator[Comparison]:
    if shared:
        weight = read_wim(shared / "samples" / "traffic.mon").to_json()["equivalent_weight_kn"]
        what = "Equivalent weight of the 143 trucks in a MON file"
        yield Comparison(what, "238.64 kN, from another program", abs(weight / 238.64 - 1), 1e-4)
    yield _busy_stream()
    yield _dynamic_stream()
    yield _meetings()
    yield _spread()
    yield _cooper()
    yield from _resonance()


def _busy_stream() -> Comparison:
    """Every axle is put on the line at every instant. The limit allows for the different steps."""
    line = two_span_moment(20.0, 8.0, pieces=40)
    flow = Flow(lanes=_OPPOSED)
    arrivals = simulate(named_fleet("FLM4 long distance"), flow, 30_000, 0.004, deck_length=40)
    ours = count_joined(histories(place(arrivals, line)), [None], 1)[0].moment()
    time, trucks = np.arange(0, arrivals.time[-1] + 10, 0.002), arrivals.trucks
    history = np.zeros(len(time))
    for i, row in enumerate(arrivals.row):
        for axle in range(trucks.first[row], trucks.first[row + 1]):
            driven = (time - arrivals.time[i]) * arrivals.speed[i] - trucks.behind[axle]
            x = driven if arrivals.direction[i] > 0 else 40 - driven
            history += trucks.loads[axle] * np.interp(x, line.x, line.influence[:, 0])
    peak = int(history.argmax())
    cycles = rainflow.count_cycles(np.concatenate([history[peak:], history[: peak + 1]]).tolist())
    theirs = sum(count * size**3 for size, count in cycles)
    what = "Damage of 120 trucks in dense two-way traffic on two spans"
    return Comparison(what, "a direct sum and the rainflow package", abs(ours / theirs - 1), 0.003)


def _dynamic_stream() -> Comparison:
    """Two integrators, each with its own time step, so the limit is that of a crossing's damage."""
    lanes = {"lanes": _OPPOSED, "trucks_per_day": 20_000, "days": 0.002}
    road = {"iso_class": "B", "samples": 1}
    project = Project(stream={"fleet": "FLM4 long distance"} | lanes, road=road)
    assert project.road is not None
    basis = simple_beam(modes=3, pieces=100)
    with collect_warnings():
        result = run_stream(project, basis)
    a = result.arrivals
    roads = [project.road.profile(lane=n, track_width=2, deck_extent=(0, 25)) for n in (0, 1)]
    passages = [
        Passage(a.trucks.vehicle(a.row[i]), a.speed[i], 0, roads[a.lane[i]], a.direction[i], time)
        for i, time in enumerate(a.time)
    ]
    whole = count_passage(cross(basis, passages).response("moment")).moment()
    error = abs(len(a) * result.spectra[1].moment() / whole - 1)
    what = "Damage of 40 coupled trucks in two-way traffic on a class B road"
    return Comparison(what, "one crossing of them all, as whole vehicles", error, 0.005)


def _meetings() -> Comparison:
    """The limit is three times the sampling error of 200,000 trucks."""
    fleet = Fleet(Trucks.of([("axle", [1e5], [], 0.0)]), np.ones(1))
    flow = Flow(lanes=_OPPOSED, speed=20, speed_cov=0, least_gap=0.05)
    arrivals = simulate(fleet, flow, 4000, 50)
    sizes = np.diff(events(place(arrivals, simple_span_moment(50.0, 25.0))), append=len(arrivals))
    expected = 1 - np.exp(-2 * 4000 / 86_400 * 50 / 20)
    error = abs(sizes[sizes > 1].sum() / len(arrivals) / expected - 1)
    return Comparison("Share of trucks that meet another", "1 − exp(−2λT), Poisson", error, 0.02)


def _spread() -> Comparison:
    """The closed form is for an endless triangle, so the span is long beside the spread."""
    span, spread = 12.0, 0.6
    peak = on_rails(simple_beam(span), 0.0, 1.5, spread).track(0).influence[:, 1].max()
    what = "Fall of an influence line's peak under rails"
    error = abs((1 - peak / (span / 4)) / (spread / span) - 1)
    return Comparison(what, "ℓ/L, for a beam on an elastic foundation", error, 0.005)


def _cooper() -> Comparison:
    """Four 80 kip axles 5 ft apart, the second 8.75 ft from a support: 140·8.75 − 80·5 kip·ft."""
    line = simple_span_moment(si("20 ft", "m"), si("8.75 ft", "m"))
    loading = place(lone_arrival(*train_axles(cooper(80))), line)
    moment = max(stretch.max() for _, stretch in histories(loading))
    error = abs(moment / si("825 kip ft", "N m") - 1)
    return Comparison("Cooper E80's greatest moment on a 20 ft span", "statics", error, 0.001)


def _resonance() -> Iterator[Comparison]:
    """Equal forces d apart on a simple beam, whose first mode reaches its steady state.

    Its force has the harmonic 4PL·cos(πL/d) / (πd·(1 − (2L/d)²)) at f = v/d, which
    resonance multiplies by 1/2ζ.
    """
    span, pitch, load, mass, damping = 20.0, 25.0, 2e5, 15_000.0, 0.02
    basis = simple_beam(span, 2e9, mass, damping, modes=1, pieces=200)
    frequency = float(basis.frequencies_hz[0])
    speed = frequency * pitch
    train = {"cars": [{"loads": [load], "gap": pitch, "count": 60}], "speed": speed, "per_day": 1}
    sweep = {"slowest": 0.91 * speed, "fastest": 1.1 * speed, "step": 0.005 * speed}
    project = Project(railway={"trains": [train], "spread": 0, "sweep": sweep})
    with collect_warnings():
        found = run_railway(project, basis).trains[0].sweep
    assert found is not None
    worst = found.speeds[found.ranges[:, 0].argmax()]
    yield Comparison("Resonance speed of a train", "v = f·d", abs(worst / speed - 1), 0.005)
    harmonic = load * 4 * span / (np.pi * pitch) * np.cos(np.pi * span / pitch)
    harmonic /= 1 - (2 * span / pitch) ** 2
    # The other harmonics, which do not resonate, add about a percent.
    steady = abs(harmonic) / (mass * span / 2) / (2 * damping)
    error = abs(found.accelerations[:, 0].max() / steady - 1)
    yield Comparison("Deck acceleration at that resonance", "the steady state", error, 0.03)
