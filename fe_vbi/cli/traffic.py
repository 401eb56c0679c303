"""`fe-vbi traffic`"""

from pathlib import Path
from typing import Annotated, Any

from cyclopts import Parameter

from fe_vbi.cli.output import JsonFlag, print_json, print_table, say
from fe_vbi.cli.table_flags import TableFlags
from fe_vbi.display import shown_unit
from fe_vbi.errors import collect_warnings, warn

_LINES_SHOWN = 8
_LONGEST_BAR = 30


def traffic(
    file: Path,
    *more: Path,
    format: str | None = None,
    columns: str | None = None,
    weight_unit: str | None = None,
    spacing_unit: str | None = None,
    speed_unit: str | None = None,
    axle_positions: Annotated[bool | None, Parameter(negative="--axle-spacings")] = None,
    table: TableFlags = TableFlags(),  # noqa: B008
    json: JsonFlag = False,
) -> None:
    """Summarise a weigh-in-motion file: counts, truck weights and rejected records.

    Parameters
    ----------
    file
        A table with one row a vehicle (CSV or .xlsx), MON, the FHWA's W records or NSWD.
    more
        More files of the same station. A record that is in two of them counts once.
    format
        "table", "MON", "W" or "NSWD", if it cannot be told from the file.
    columns
        A heading for each column, if the table has none or unusual ones: "time,w1,s1,w2".
    weight_unit
        The unit of the axle loads, if the table does not say: kN, kg, t, kip or lb.
    spacing_unit
        The unit of the axle spacings, if the table does not say: m, mm or ft.
    speed_unit
        The unit of the speeds, if the table does not say: km/h or mph.
    axle_positions
        Whether distances run from the first axle or between axles. By default their values decide.
    """
    from fe_vbi.files.wim import WimOptions, read_recording

    options = WimOptions(
        format=format,
        columns=columns or (),
        weight_unit=weight_unit,
        spacing_unit=spacing_unit,
        speed_unit=speed_unit,
        axle_positions=axle_positions,
        **vars(table),
    )
    with collect_warnings() as warnings:
        recording = read_recording([file, *more], options)
    summary = recording.to_json()
    warn(*warnings)
    if json:
        print_json(summary | {"warnings": warnings})
        return
    _print_counts(summary)
    say(f"Read as {recording.reading}.")
    if summary["trucks"]:
        _print_trucks(summary)
    if summary["rejected"]:
        _print_rejected(summary)


def _print_counts(summary: dict[str, Any]) -> None:
    say(
        f"{summary['vehicles']:,} vehicles, of which {summary['trucks']:,} are trucks (over "
        f"3.5 t). Rejected records: {len(summary['rejected']):,}."
    )
    if summary["days"]:
        say(f"Over {summary['days']:.3g} days: {summary['trucks_per_day']:,.0f} trucks a day.")


def _print_trucks(summary: dict[str, Any]) -> None:
    force = shown_unit("N")
    per_kn = force.of(1e3)
    say(
        f"Equivalent truck weight {per_kn * summary['equivalent_weight_kn']:.2f} {force.unit}; "
        f"the heaviest is {per_kn * summary['heaviest_kn']:.1f} {force.unit}."
    )
    if steer := summary["steer_axle_kn"]:
        say(f"The steer axle of a heavy truck weighs {per_kn * steer:.1f} {force.unit} (median).")
    lanes = [
        (f"{lane['number']}: {lane['name']}", f"{lane['trucks']:,}") for lane in summary["lanes"]
    ]
    print_table(["Lane", "Trucks"], lanes)
    classes = [
        (c["name"], f"{c['trucks']:,}", per_kn * c["equivalent_weight_kn"])
        for c in summary["classes"]
    ]
    print_table(["Class", "Trucks", f"Equivalent weight, {force.unit}"], classes)
    bins = [each for each in summary["weight_histogram"] if each["trucks"]]
    most = max(each["trucks"] for each in bins)
    rows = []
    for each in bins:
        low, high = per_kn * each["from_kn"], per_kn * each["to_kn"]
        bar = "#" * max(1, round(_LONGEST_BAR * each["trucks"] / most))
        rows.append((f"{low:.0f} to {high:.0f}", f"{each['trucks']:,}", bar))
    print_table([f"Weight, {force.unit}", "Trucks", ""], rows)


def _print_rejected(summary: dict[str, Any]) -> None:
    rows = []
    for reason, count in summary["rejected_by_reason"].items():
        records = (each for each in summary["rejected"] if each["reason"] == reason)
        lines = [f"{each.get('file', '')} {each['line']}".strip() for each in records]
        more = ", ..." if count > _LINES_SHOWN else ""
        rows.append((reason, f"{count:,}", ", ".join(lines[:_LINES_SHOWN]) + more))
    print_table(["Rejected because", "Records", "Lines"], rows)
