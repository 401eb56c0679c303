"""The report's sections on a stream of trucks and on trains."""

from collections.abc import Iterable, Sequence

import numpy as np

from fe_vbi.analysis import rows
from fe_vbi.analysis.railway.acceleration import DeckAcceleration
from fe_vbi.analysis.railway.result import RailwayResult, Sweep, TrainResult
from fe_vbi.analysis.stream.result import StreamResult
from fe_vbi.analysis.thinning import thinned
from fe_vbi.basis import Response
from fe_vbi.display import show, shown_unit
from fe_vbi.view.charts import BLUE, GREY, INK, ORANGE, chart, picture
from fe_vbi.view.document import Picture, Rows, Section

_MOST_CLASSES = 10
_MOST_TRAINS = 6


def stream_section(stream: StreamResult | None, governing: str | None) -> Section | None:
    if stream is None:
        return None
    column = _column(stream.responses, governing)
    if stream.responses and stream.responses[column].unit != "m":
        charts = _weights(stream), _classes(stream, column)
        return Section("Traffic stream", [*charts, *_tables(stream.tables())])
    # A deflection takes no damage, so only the trucks themselves are described.
    summary, classes, *others = stream.tables()
    advice = "To see which trucks do the damage at a weld, list it as a detail."
    shares = classes._replace(title="Trucks by class, %")
    return Section(
        "Traffic stream",
        [f"{summary.title}. {advice}", _weights(stream), *_tables([shares, *others])],
    )


def railway_section(railway: RailwayResult | None, governing: str | None) -> Section | None:
    if railway is None or not railway.responses:
        return None
    column = _column(railway.responses, governing)
    pictures: list[Picture | None] = []
    for train in railway.trains[:_MOST_TRAINS]:
        pictures.append(_train_history(train, railway.responses[column], column))
        if train.sweep:
            pictures.append(_sweep(train, train.sweep, railway.responses[column], column))
    drawn = Section("Each train against time and speed", pictures) if any(pictures) else None
    verdict, tables = railway.deck_acceleration, _tables(railway.tables())
    charts = _acceleration_charts(verdict) if verdict else []
    return Section("Trains", [*tables[:1], *charts, *tables[1:], drawn])


def _acceleration_charts(verdict: DeckAcceleration) -> list[Picture]:
    shown, along, speeds = map(shown_unit, ("acceleration", "position", "speed"))
    top = 1.08 * shown.of(max(verdict.limit, verdict.governing.largest))
    with chart(along.label, shown.label) as axes:
        for number, track in enumerate(verdict.tracks, 1):
            axes.plot(along.of(track.x), shown.of(track.envelope), label=f"Track {number}")
        axes.axhline(shown.of(verdict.limit), color=INK, linestyle="--", label="Limit")
        axes.set_ylim(0, top)
        envelope = picture(axes, "The deck's largest acceleration along each track.")
    with chart(speeds.label, shown.label) as axes:
        for name, (tried, peaks) in verdict.governing.by_speed.items():
            style = {"color": GREY, "linewidth": 0.7}
            if name == verdict.governing.train:
                style = {"color": BLUE, "label": name[:40], "zorder": 3}
            axes.plot(speeds.of(tried), shown.of(peaks), **style)  # type: ignore[arg-type]
        axes.axhline(shown.of(verdict.limit), color=INK, linestyle="--", label="Limit")
        axes.set_ylim(0, top)
        return [envelope, picture(axes, "The same for each train, against its speed.")]


def _column(responses: Sequence[Response], name: str | None) -> int:
    return next((i for i, response in enumerate(responses) if response.name == name), 0)


def _tables(tables: Iterable[rows.Rows]) -> list[Section]:
    return [Section(t.title, [Rows(t.header, t.rows).without_empty_columns()]) for t in tables]


def _weights(stream: StreamResult) -> Picture:
    force = shown_unit("N")
    counts, edges = np.histogram(stream.weights, 40, (0, 1.05 * stream.weights.max()))
    with chart(f"Gross weight, {force.unit}", "Share of the trucks, %") as axes:
        axes.stairs(100 * counts / counts.sum(), force.of(edges), fill=True, color=BLUE)
        return picture(axes, "The weights of the trucks in the stream.")


def _classes(stream: StreamResult, column: int) -> Picture:
    trucks, damage = stream.truck_shares, stream.effects[column].class_shares
    names = sorted(trucks, key=lambda name: -np.nan_to_num(damage[name]))[:_MOST_CLASSES]
    place = np.arange(len(names))
    with chart("Share, %", "") as axes:
        axes.barh(place - 0.2, [100 * trucks[n] for n in names], 0.4, color=GREY, label="Trucks")
        axes.barh(place + 0.2, [100 * damage[n] for n in names], 0.4, color=BLUE, label="Damage")
        axes.set_yticks(place, [name if len(name) <= 18 else f"{name[:17]}…" for name in names])
        axes.invert_yaxis()
        axes.grid(False, axis="y")
        axes.set_xmargin(0.04)
        axes.figure.subplots_adjust(left=0.29)
        name = stream.responses[column].name
        return picture(axes, f"Each class's share of the trucks, and of the damage at {name}.")


def _train_history(train: TrainResult, response: Response, column: int) -> Picture | None:
    if train.time is None or train.history is None:
        return None
    shown = shown_unit(response.unit)
    with chart("Time, s", shown.label) as axes:
        axes.plot(*thinned(train.time, train.history[:, column] / shown.size), linewidth=0.9)
        return picture(axes, f"{train.name} at {show(train.speed, 'speed')}: {response.name}.")


def _sweep(train: TrainResult, sweep: Sweep, response: Response, column: int) -> Picture:
    shown, speeds = shown_unit(response.unit), shown_unit("speed")
    ranges, static = sweep.ranges[:, column] / shown.size, train.static_spectra[column].max_range
    with chart(speeds.label, shown.range_label) as axes:
        axes.plot(speeds.of(sweep.speeds), ranges, label="Dynamic")
        axes.axhline(static / shown.size, color=ORANGE, linestyle="--", label="Static")
        for count, speed in enumerate(speeds.of(sweep.resonance_speeds)):
            axes.axvline(speed, color=GREY, linestyle=":", label=None if count else "Cars in step")
        axes.set_ylim(0, 1.08 * ranges.max() or 1)
        return picture(axes, f"{train.name}: the largest range at {response.name} against speed.")
