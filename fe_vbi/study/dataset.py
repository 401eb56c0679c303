"""The cases' records as one xarray Dataset."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from fe_vbi.analysis.pipeline.store import our_version
from fe_vbi.arrays import Floats
from fe_vbi.errors import InputError, collect_warnings, warn
from fe_vbi.study.assumptions import assumptions
from fe_vbi.study.axes import Axis
from fe_vbi.study.cases import Cases, Index
from fe_vbi.study.resurfaced import add_resurfacing
from fe_vbi.study.summary import OF_A_DETAIL, OF_A_SAMPLE, OF_THE_CASE, DetailSummary, Record
from fe_vbi.study.variables import BINS, FORMAT, OF_A_CASE

_MOST_WARNINGS = 40


def assemble(cases: Cases, records: Mapping[Index, Record]) -> xr.Dataset:
    """What a case does not have, such as another's detail or more profiles, is NaN."""
    records = dict(sorted(records.items()))
    details = [d for r in records.values() if r.summary for d in r.summary.details]
    units, widths = _units_and_bin_widths(details)
    samples = max(detail.by_sample.shape[1] for detail in details)
    axes = tuple(axis.name for axis in cases.axes)
    edges = np.outer(list(widths.values()), np.arange(BINS + 1))
    dataset = xr.Dataset(
        {
            name: ((*axes, *OF_A_CASE[name].dimensions), values, OF_A_CASE[name].attributes)
            for name, values in _arrays(cases.shape, records, widths, samples).items()
        },
        coords={axis.name: _coordinate(axis) for axis in cases.axes}
        | {
            "detail": np.array(list(units), dtype=object),
            "unit": ("detail", np.array(list(units.values()), dtype=object)),
            "sample": np.arange(1, samples + 1),
            "bin_start": (("detail", "bin"), edges[:, :-1]),
            "bin_end": (("detail", "bin"), edges[:, 1:]),
        },
    )
    errors = [record.failure.message if record.failure else "" for record in records.values()]
    warnings = ["\n".join(record.warnings) for record in records.values()]
    dataset["error"] = (axes, np.array(errors, dtype=object).reshape(cases.shape))
    dataset["warnings"] = (axes, np.array(warnings, dtype=object).reshape(cases.shape))
    with collect_warnings() as messages:
        _warn_of_study(cases, records)
        if cases.study.resurfacing:
            add_resurfacing(dataset, cases, cases.study.resurfacing)
    with collect_warnings():  # The cases have given them already.
        assumed = assumptions(cases, [index for index in records if records[index].summary])
    failures = {cases.label(i): r.failure.message for i, r in records.items() if r.failure}
    dataset.attrs = {
        "format": FORMAT,
        "fe_vbi": our_version(),
        "title": cases.base.title,
        "confidence": cases.study.confidence,
        "gate_pa": cases.study.gate,
        "warnings": json.dumps(messages),
        "assumptions": json.dumps(assumed),
        "failures": json.dumps(failures),
    }
    return dataset


def _coordinate(axis: Axis) -> tuple[str, Any, dict[str, str]]:
    values = np.array(axis.numbers) if axis.numbers else np.array(axis.labels, dtype=object)
    attributes = {"key": axis.key, "unit": axis.unit}
    return axis.name, values, {name: text for name, text in attributes.items() if text}


def _units_and_bin_widths(details: list[DetailSummary]) -> tuple[dict[str, str], dict[str, float]]:
    units: dict[str, str] = {}
    widths: dict[str, float] = {}
    for detail in details:
        if units.setdefault(detail.name, detail.unit) != detail.unit:
            raise InputError(
                f'study: the detail "{detail.name}" is in {units[detail.name]} in one case and in '
                f"{detail.unit} in another. Give each quantity its own name."
            )
        widths[detail.name] = max(widths.get(detail.name, 0.0), detail.bin_width)
    return units, widths


def _arrays(
    shape: Index, records: Mapping[Index, Record], widths: dict[str, float], samples: int
) -> dict[str, Floats]:
    """`records` are in the order of their indices."""
    places = {name: place for place, name in enumerate(widths)}
    of_case = np.full((len(OF_THE_CASE), len(records)), np.nan)
    of_detail = np.full((len(OF_A_DETAIL), len(records), len(places)), np.nan)
    of_sample = np.full((len(OF_A_SAMPLE), len(records), len(places), samples), np.nan)
    annual = np.full((len(records), len(places), BINS), np.nan)
    for case, record in enumerate(records.values()):
        if record.summary is None:
            continue
        of_case[:, case] = record.summary.values
        for detail in record.summary.details:
            place = places[detail.name]
            of_detail[:, case, place] = detail.values
            of_sample[:, case, place, : detail.by_sample.shape[1]] = detail.by_sample
            joined = min(round(widths[detail.name] / detail.bin_width), BINS)
            if not np.isnan(detail.annual_cycles[0]):
                wider = np.arange(BINS) // joined
                annual[case, place] = np.bincount(wider, detail.annual_cycles, BINS)
    names = (*OF_THE_CASE, *OF_A_DETAIL, *OF_A_SAMPLE, "annual_cycles")
    arrays = zip(names, (*of_case, *of_detail, *of_sample, annual), strict=True)
    return {name: values.reshape(shape + values.shape[1:]) for name, values in arrays}


def _warn_of_study(cases: Cases, records: Mapping[Index, Record]) -> None:
    """Each message once, with the cases that it is about."""
    for message in cases.base.warnings:
        warn(message)
    reliability = cases.base.reliability
    if reliability and (reliability.age or reliability.growth or reliability.periods):
        railway = cases.base.railway
        warn(
            "A study's lives are those of a new detail under today's trains. The trains of other "
            "years, and their damage, are left out."
            if railway and railway.has_eras
            else "A study's lives are those of a new detail: it does not use [reliability]."
        )
    about: dict[str, list[Index]] = {}
    for index, record in records.items():
        for message in record.warnings:
            about.setdefault(message, []).append(index)
    commonest = sorted(about.items(), key=lambda item: -len(item[1]))
    for message, indices in commonest[:_MOST_WARNINGS]:
        where = f"{len(indices):,} of {len(records):,} cases, such as " if len(indices) > 1 else ""
        everywhere = len(indices) == len(records)
        warn(message if everywhere else f"With {where}{cases.label(indices[0])}: {message}")
    if len(about) > _MOST_WARNINGS:
        warn(f"{len(about) - _MOST_WARNINGS:,} more warnings are listed by case in study.csv.")
