"""Results as plain tables: a summary, and the CSV files."""

from pathlib import Path

import numpy as np

from fe_vbi.analysis.inventory.tables import write_inventory
from fe_vbi.analysis.life.outlook import if_finite, urgency
from fe_vbi.analysis.results import DetailResult, Results
from fe_vbi.analysis.rows import Cell, Rows
from fe_vbi.arrays import Floats
from fe_vbi.display import show
from fe_vbi.fatigue.reliability.forecast import Forecast
from fe_vbi.files.csv_writer import write_csv
from fe_vbi.interaction import Crossing, Ride
from fe_vbi.interaction.bridge_modes import displacement_columns
from fe_vbi.units import SHOWN_IN

_MOST_VEHICLES = 8  # of a train or a stream, that get a file each


def summary(results: Results) -> list[Rows]:
    """The findings, leaving out any column that is empty."""
    details = [*results.details, *filter(None, [results.deflection])]
    header: tuple[str, ...]
    header = "Detail", "Static range", "Largest range", "S-N life, years", "Crack life, years"
    tables = [
        _without_empty_columns(
            "Ranges and lives", header, [_range_row(detail) for detail in details]
        )
    ]
    header = "Detail", "By", "Mean life, years", "Safety index", "Median years left"
    if rows := [row for detail in details for row in _reliability_rows(detail)]:
        title = "Reliability, without partial factors"
        tables.append(_without_empty_columns(title, (*header, "Inspect in, years"), rows))
    if results.crossing and results.crossing.convergence:
        passes = enumerate(results.crossing.convergence, 1)
        rows = [(str(n), 100 * force, 100 * response) for n, (force, response) in passes]
        header = "Pass", "Change of wheel force, %", "Change of response, %"
        tables.append(Rows("Whole-history convergence", header, rows))
    flow = results.stream or results.railway
    return [table for table in tables if table.rows] + (flow.tables() if flow else [])


def remaining_lives(results: Results) -> Rows | None:
    """The remaining life of each detail and of the worst weld, worst first."""
    lives = [(d.name, d.life) for d in (*results.details, *results.inventory[:1]) if d.life]
    rows: list[tuple[Cell, ...]] = [
        (
            name,
            str(remaining),
            remaining.mechanism,
            remaining.damage_to_date if life.age else None,
            if_finite(life),
        )
        for name, life in sorted(lives, key=lambda named: urgency(named[1]))
        if (remaining := life.remaining)
    ]
    header = "Detail", "Remaining life", "By", "Miner's sum to date", "Without threshold, years"
    title = "Remaining life, with age, growth and partial factor"
    return _without_empty_columns(title, header, rows) if rows else None


def _range_row(detail: DetailResult) -> tuple[Cell, ...]:
    ranges = [
        None if value is None else show(value, detail.unit)
        for value in (detail.static_range, detail.max_range)
    ]
    return detail.name, *ranges, detail.sn_life_years, detail.crack_life_years


def _reliability_rows(detail: DetailResult) -> list[tuple[Cell, ...]]:
    """A row for each mechanism, with its median years left. Only one sets the inspection."""
    life = detail.life
    if life is None or life.outlook is None:
        return []
    due, planner = life.outlook.next_inspection_years, life.crack_safety or life.sn_safety
    if planner and due != max(planner.forecast.safe_life - life.age, 0.0):
        planner = life.sn_safety
    return [
        (
            detail.name,
            mechanism,
            safety.forecast.mean_life,
            _safety_index(safety.forecast),
            max(safety.forecast.median_life - life.age, 0.0),
            due if safety is planner else None,
        )
        for mechanism, safety in (("S-N", life.sn_safety), ("crack growth", life.crack_safety))
        if safety
    ]


def _safety_index(forecast: Forecast) -> Cell:
    index = forecast.safety_index
    return f"{'over' if index > 0 else 'under'} {index:.3g}" if forecast.is_bound[-1] else index


def _without_empty_columns(
    title: str, header: tuple[str, ...], rows: list[tuple[Cell, ...]]
) -> Rows:
    used = [i for i in range(len(header)) if i == 0 or any(row[i] is not None for row in rows)]
    return Rows(title, tuple(header[i] for i in used), [tuple(r[i] for i in used) for r in rows])


def write_tables(results: Results, folder: Path) -> None:
    """The cycles and crack growth of every detail, and the histories of the crossing shown."""
    _write_cycles(results.details, folder / "cycles.csv")
    _write_cracks(results.details, folder / "crack_growth.csv")
    if results.inventory:
        write_inventory(results.inventory, folder / "inventory.csv")
    if shown := results._shown:
        crossing = shown.crossing
        static = [np.interp(crossing.time, shown.static_time, each) for each in shown.static.T]
        _write_columns(folder / "histories.csv", _bridge_columns(crossing, static))
        rides = crossing.rides if results.samples else crossing.rides[:_MOST_VEHICLES]
        for number, ride in enumerate(rides, 1):
            _write_columns(folder / f"vehicle_{number}.csv", _ride_columns(ride))


def _write_columns(path: Path, columns: list[tuple[str, Floats]]) -> None:
    write_csv(path, [name for name, _ in columns], [values for _, values in columns])


def _write_cycles(details: tuple[DetailResult, ...], path: Path) -> None:
    rows = [
        (detail.name, size / SHOWN_IN[detail.unit][1], SHOWN_IN[detail.unit][0], count)
        for detail in details
        for spectrum in [detail.spectrum.merged()]
        for size, count in zip(spectrum.ranges[::-1], spectrum.counts[::-1], strict=True)
    ]
    if rows:
        write_csv(path, ["detail", "range", "unit", "cycles per passage"], zip(*rows, strict=True))


def _write_cracks(details: tuple[DetailResult, ...], path: Path) -> None:
    rows = [
        (detail.name, years, 1e3 * size)
        for detail in details
        if (crack := detail.life and detail.life.crack)
        and crack.years is not None
        and crack.sizes_by_year is not None
        for years, size in zip(crack.years, crack.sizes_by_year, strict=True)
    ]
    if rows:
        write_csv(path, ["detail", "age (years)", "crack size (mm)"], zip(*rows, strict=True))


def _bridge_columns(crossing: Crossing, static: list[Floats]) -> list[tuple[str, Floats]]:
    columns = [("time (s)", crossing.time)]
    moving = displacement_columns(crossing.basis)
    for column, response in enumerate(crossing.basis.responses):
        unit, size = SHOWN_IN[response.unit]
        columns.append((f"{response.name} ({unit})", crossing.responses[:, column] / size))
        columns.append((f"{response.name} static ({unit})", static[column] / size))
        if column in moving:
            acceleration = crossing.acceleration(response.name)
            columns.append((f"{response.name} acceleration (m/s^2)", acceleration))
    return columns


def _ride_columns(ride: Ride) -> list[tuple[str, Floats]]:
    wheels, road, x = ride.passage.vehicle.wheels, ride.passage.road, ride.wheel_x
    columns = [("time (s)", ride.time), ("front axle x (m)", x[:, 0])]
    for wheel, (axle, y) in enumerate(zip(wheels.axle + 1, wheels.lateral, strict=True)):
        side = "" if y == 0 else " left" if y * ride.passage.direction > 0 else " right"
        columns.append((f"axle {axle}{side} force (kN)", ride.wheel_forces[:, wheel] / 1e3))
        if road and axle == 1:
            heights = road.heights(int(y > 0), x[0, 0], x[1, 0] - x[0, 0], len(x))
            columns.append((f"axle 1{side} road (mm)", 1e3 * heights))
    bodies = enumerate(ride.body_accelerations.T, 1)
    return columns + [(f"body {body} acceleration (m/s^2)", values) for body, values in bodies]
