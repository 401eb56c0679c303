"""[record]: lives from measured stresses, with no model of the bridge."""

from functools import partial

from fe_vbi.analysis.life import assess, check_inputs
from fe_vbi.analysis.record import CountedRecord, count_record, represented_days, stress_per_reading
from fe_vbi.analysis.record_result import RecordResult, Trace
from fe_vbi.analysis.results import DetailResult, Results
from fe_vbi.display import span_in_words
from fe_vbi.errors import InputError, warn
from fe_vbi.fatigue.heaviest import Heaviest
from fe_vbi.files.strain import GaugeTable
from fe_vbi.files.table import Column
from fe_vbi.project.record import Record
from fe_vbi.project.schema import Project
from fe_vbi.units import DAY


def run_record(project: Project, record: Record) -> Results:
    """Assess each channel. A passage is a day of the record, or one truck's share of a day."""
    reliability, per_day = project.reliability, record.trucks_per_day or 1.0
    if reliability and reliability.max_trucks_per_day and not record.trucks_per_day:
        raise InputError(
            "reliability.max_trucks_per_day needs record.trucks_per_day, the traffic while the "
            "record was made."
        )
    if reliability and reliability.model == "moses" and not reliability.variables:
        warn(
            "Moses's variables include the scatter of lateral distribution, impact and section "
            "modulus, which measured stresses have removed. The safety index is therefore on the "
            'safe side: narrow them in reliability.variables, or use model = "jcss".'
        )
    for channel in record.channels:
        check_inputs(channel, per_day, None, reliability)
    counted = count_record(record, partial(_channel_columns, record), timed=record.duration is None)
    factors = [
        channel.factor * stress_per_reading(gauge, record)
        for channel, gauge in zip(record.channels, counted.channels, strict=True)
    ]
    days, details, traces = represented_days(counted, record), [], []
    time_step = counted.running / counted.readings or 1.0
    for channel, gauge, factor in zip(record.channels, counted.channels, factors, strict=True):
        spectrum, life = gauge.cycles.scaled(ranges=factor, counts=1 / (days * per_day)), None
        if channel.has_life:
            heaviest = Heaviest.of_spectrum(spectrum, gauge.cycles.damage_centre()[1])
            life = assess(
                channel, spectrum, per_day, reliability, multiple_presence=True, heaviest=heaviest
            )
        details.append(
            DetailResult(channel.name, "Pa", channel, None, spectrum.max_range, spectrum, life)
        )
        traces.append(Trace(gauge.trace[0] * time_step, gauge.trace[1] * factor))
    return Results(
        project,
        tuple(details),
        record=RecordResult(tuple(traces), counted.running > 0, days),
        assumptions=_assumptions(record, counted, days),
    )


def _channel_columns(record: Record, recording: GaugeTable) -> list[Column]:
    """Each channel's column. A lone column of readings with no heading needs no name."""
    is_nameless = recording.histogram is not None or not recording.channels[0].key
    alone = len(recording.channels) == 1 and is_nameless
    return [
        recording.channels[0]
        if alone and channel.column is None
        else recording.table.column(channel.column or channel.name)
        for channel in record.channels
    ]


def _assumptions(
    record: Record, counted: CountedRecord, days: float
) -> tuple[tuple[str, str], ...]:
    drift = record.drift or "not removed"
    if not isinstance(drift, str):
        drift = f"removed by medians over {span_in_words(drift)}"
    factors = [f"{c.name}: {c.factor:g}" for c in record.channels if c.factor != 1]
    trucks = record.trucks_per_day
    rows = f"{counted.readings:,} {'rows of counts' if counted.is_histogram else 'readings'}"
    cycles = "rainflow by ASTM E1049, with half cycles"
    cycles = "as the logger counted them" if counted.is_histogram else cycles
    return (
        ("Record", f"{record.label}: {rows} for {span_in_words(days * DAY)}"),
        ("Cycles", f"{cycles}; the record repeats without end"),
        ("Strain to stress", f"E = {record.E / 1e9:g} GPa"),
        ("Stress at detail over gauge", "; ".join(factors) or "1"),
        ("Drift", "a straight line removed" if drift == "linear" else drift),
        ("Noise gate", record.gate or "none"),
        ("Passage", f"one of {trucks:g} trucks a day" if trucks else "a day of the record"),
    )
