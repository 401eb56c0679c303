"""The report's section on the road, the wheel forces and the coupling."""

import numpy as np

from fe_vbi.analysis.repeated import Samples
from fe_vbi.analysis.results import Results
from fe_vbi.analysis.thinning import thinned
from fe_vbi.display import show, shown_unit
from fe_vbi.interaction import Crossing, Ride
from fe_vbi.view.charts import COLOURS, GREY, chart, picture
from fe_vbi.view.document import Block, Picture, Rows, Section, number

_MOST_VEHICLES = 4
_MOST_AXLES_DRAWN = 4
_MOST_WHEELS_LISTED = 24


def crossing_section(results: Results) -> Section | None:
    crossing, samples = results.crossing, results.samples
    if crossing is None or samples is None:
        return None
    blocks: list[Block | None] = [f"{sample_shown(results)} {_stepping(results, crossing)}"]
    first_wheel = 0
    for count, ride in enumerate(crossing.rides[:_MOST_VEHICLES], 1):
        wheels = slice(first_wheel, first_wheel + ride.wheel_forces.shape[1])
        first_wheel = wheels.stop
        passage = ride.passage
        title = f"{passage.vehicle.name} at {show(passage.speed, 'speed')}"
        parts = _road(crossing, ride), _forces(ride), _wheel_table(ride, samples, wheels)
        blocks.append(Section(f"{count}: {title}" if len(crossing.rides) > 1 else title, parts))
    if len(crossing.rides) > _MOST_VEHICLES:
        blocks.append(f"The first {_MOST_VEHICLES} of {len(crossing.rides)} vehicles are shown.")
    return Section("Road and wheel forces", [*blocks, _convergence(crossing)])


def sample_shown(results: Results) -> str:
    """Which passage the histories belong to."""
    if results._shown is None:
        return ""
    if results.details:
        return results._shown.caption
    # With only an inventory, the passage was chosen by the deflection at midspan.
    return results._shown.caption.replace("the governing detail", "the midspan deflection")


def _stepping(results: Results, crossing: Crossing) -> str:
    return (
        f"The coupling is {results.project.solver.scheme}, with a time step of "
        f"{number(1e3 * crossing.time_step)} ms."
    )


def _road(crossing: Crossing, ride: Ride) -> Picture:
    road, (start, end) = ride.passage.road, crossing.basis.deck.extent
    first, last = float(ride.wheel_x.min()), float(ride.wheel_x.max())
    count = int(np.clip((last - first) / 0.01, 2, 200_000))
    x, step = np.linspace(first, last, count, retstep=True)
    tracks = [road.heights(track, first, float(step), count) if road else 0 * x for track in (0, 1)]
    along, height = shown_unit("position"), shown_unit("size")
    stations = along.of(x)
    with chart(f"x, {along.unit}", f"Road height, {height.unit}") as axes:
        if np.array_equal(tracks[0], tracks[1]):
            axes.plot(*thinned(stations, height.of(tracks[0])), linewidth=1, label="Both tracks")
        else:
            labels = ["Right track", "Left track"][:: ride.passage.direction]
            for heights, label in zip(tracks, labels, strict=True):
                axes.plot(*thinned(stations, height.of(heights)), linewidth=1, label=label)
        axes.axvspan(along.of(start), along.of(end), color=GREY, alpha=0.15, lw=0, label="Bridge")
        if not np.any(tracks):
            axes.set_ylim(-1, 1)
            return picture(axes, "The road is perfectly smooth.")
        return picture(axes, "The road profile as the tyres feel it. Left is the driver's.")


def _forces(ride: Ride) -> Picture:
    """One wheel of each axle drawn, against time, with its static load."""
    wheels = ride.passage.vehicle.wheels
    axles, firsts = np.unique(wheels.axle, return_index=True)
    heaviest = np.sort(np.argsort(-wheels.load[firsts], kind="stable")[:_MOST_AXLES_DRAWN])
    force = shown_unit("N")
    loads, forces = force.of(wheels.load), force.of(ride.wheel_forces)
    with chart("Time, s", f"Wheel force, {force.unit}") as axes:
        for axle, wheel, colour in zip(axles[heaviest], firsts[heaviest], COLOURS, strict=False):
            line = thinned(ride.time, forces[:, wheel])
            axes.plot(*line, color=colour, linewidth=1, label=f"Axle {axle + 1}")
            axes.axhline(loads[wheel], color=colour, linewidth=0.7, linestyle="--")
        on_deck = [step * ride.journey.dt for step in ride.journey.on_deck]
        axes.axvspan(*on_deck, color=GREY, alpha=0.15, linewidth=0)
        axes.set_ylim(0, 1.08 * forces[:, firsts[heaviest]].max())
        which = "each axle" if len(heaviest) == len(axles) else "each of the heaviest axles"
        side = _side(ride, firsts[heaviest[0]])
        which = f"the {side} wheel of {which}" if side else which
        return picture(
            axes,
            f"Contact force under {which}, with its static load dashed. "
            "The vehicle is on the bridge in the shaded time.",
        )


def _side(ride: Ride, wheel: int) -> str:
    """ "left" or "right" as the driver sees the wheel, or empty if it is on the centre line."""
    y = ride.passage.vehicle.wheels.lateral[wheel] * ride.passage.direction
    return "" if y == 0 else "left" if y > 0 else "right"


def _wheel_table(ride: Ride, samples: Samples, columns: slice) -> Rows:
    wheels = ride.passage.vehicle.wheels
    names = [f"Axle {axle + 1} {_side(ride, i)}".strip() for i, axle in enumerate(wheels.axle)]
    peaks = samples.peak_forces[:, columns].max(axis=0)
    coefficients = samples.load_coefficients[:, columns].mean(axis=0).round(4)
    along, force = shown_unit("position"), shown_unit("N")
    figures = along.of(wheels.behind), force.of(wheels.load), force.of(peaks), coefficients
    rows = list(zip(names, *figures, strict=True))
    header = [f"Behind front axle, {along.unit}", f"Static, {force.unit}", f"Largest, {force.unit}"]
    is_cut = len(rows) > _MOST_WHEELS_LISTED
    cut = f" The first {_MOST_WHEELS_LISTED} are listed." if is_cut else ""
    return Rows(
        ["Wheel", *header, "Dynamic load coefficient"],
        rows[:_MOST_WHEELS_LISTED],
        "The largest force is that of all road profiles. The coefficient is the force's standard "
        f"deviation over its mean, averaged over the profiles.{cut}",
    )


def _convergence(crossing: Crossing) -> Section | None:
    if not crossing.convergence:
        return None
    table = Rows(
        ["Pass", "Change of a wheel force, % of static", "Change of a response, % of its peak"],
        [
            [i, 100 * force, 100 * change]
            for i, (force, change) in enumerate(crossing.convergence, 1)
        ],
        "Each is the largest change at any time since the pass before. The first pass takes the "
        "bridge as rigid.",
    )
    return Section("Convergence of the whole-history iteration", [table])
