"""The calculation sheet of `check`: a summary, and then every check as a checker reads it."""

from collections.abc import Iterable, Iterator, Sequence
from os import PathLike
from pathlib import Path

from fe_vbi.analysis.check.disagreement import WHY_THEY_DIFFER, disagreement_rows
from fe_vbi.analysis.check.results import SOURCES, CheckResults, DetailChecks
from fe_vbi.analysis.check.summary import life_in_words, outcome, summary_table, verdict_in_words
from fe_vbi.codes import CodeCheck, Step, Verdict
from fe_vbi.codes.formulas import Line, lines, precise, verdict_lines
from fe_vbi.codes.mbe import MbeCheck
from fe_vbi.codes.steps import quantity
from fe_vbi.display import Display, show, showing, shown_unit
from fe_vbi.errors import by_effect
from fe_vbi.plain_json import write_json
from fe_vbi.storage import atomic_folder
from fe_vbi.view.document import (
    Block,
    Calculation,
    Facts,
    Fixed,
    Rows,
    Section,
    Warnings,
    WorkedRow,
    write_page,
)
from fe_vbi.view.inputs import bare_numbers, inputs_section

_RECALLED = "†"
_HOW_TO_READ = (
    "Each row gives a figure's formula, the same with numbers, its value and its clause. Stresses "
    "from the model {stresses}, and are the only figures that a calculator cannot give. {symbols}A "
    "check passes at a ratio of 1 or less."
)
_MOST_TRUCKS = 20
# What differs from weld to weld, and leads to the demand or the resistance.
_TABULATED = {"Δf", "f_max", "n", "R_p", "R_s", "Δσ_p", "λ", "Δφ_fat"}


def save_check(results: CheckResults, folder: str | PathLike[str]) -> None:
    """Write the calculation sheet, report.html, and the same figures as check.json."""
    project = results.project
    display = project._display() if project else Display()
    with showing(display), atomic_folder(Path(folder), "check") as scratch:
        warnings = Warnings(
            [*by_effect(results.warnings), *(bare_numbers(project) if project else ())]
        )
        first = Section("Summary", _summary(results, warnings, _signatures()))
        sections = [first, *_sections(results), inputs_section(project) if project else None]
        write_page(scratch / "report.html", results.title, "Fatigue calculation sheet", sections)
        write_json(scratch / "check.json", results.to_json())


def checks_section(results: CheckResults | None) -> Section | None:
    """The whole sheet as one section of a run's report."""
    if results is None:
        return None
    return Section("Checks by the codes", [*_summary(results), *_sections(results)])


def _summary(
    results: CheckResults, warnings: Warnings | None = None, signatures: Rows | None = None
) -> list[Block | None]:
    """The verdicts. A list of every failure may fill pages, so it comes last."""
    worked, failing = (
        Rows(*summary_table(results, every_failure=every, with_places=True))
        for every in (False, True)
    )
    differing = disagreement_rows(results)
    return [
        life_in_words(results),
        verdict_in_words(results),
        warnings,
        worked,
        f"{differing.title}." if differing else None,
        Rows(differing.header, differing.rows, WHY_THEY_DIFFER) if differing else None,
        signatures,
        Section("Every failure", [failing]) if len(failing.rows) > len(worked.rows) else None,
    ]


def _how_to_read(results: CheckResults) -> str:
    if results.is_railway:
        return _HOW_TO_READ.format(stresses="include the trains' dynamics", symbols="")
    phi = "Φ is the standard normal distribution. "
    return _HOW_TO_READ.format(stresses="are static, with tension positive", symbols=phi)


def _sections(results: CheckResults) -> list[Section]:
    """What the checks share, the working, and any welds that are only tabulated."""
    worked = results.worked
    names = {detail.name for detail in worked}
    others = [detail for detail in results.worst_first if detail.name not in names]
    checks = [check for detail in results.worst_first for check in detail.codes]
    by_code = {code: [c for c in checks if c.code == code] for code in results.codes}
    common = {code: _common_steps(of_code) for code, of_code in by_code.items()}
    sections = [
        Section(
            "Basis",
            [
                _how_to_read(results),
                Section("The model", [Facts(results.assumptions)]) if results.assumptions else None,
                Section("Traffic", [_rows(lines(results.traffic))]) if results.traffic else None,
                *(_code_section(by_code[code], common[code]) for code in by_code),
                Section("Constants to confirm", [SOURCES, *_recalled(checks)]),
            ],
        ),
        Section("Calculations", [_detail_section(detail, common) for detail in worked]),
    ]
    return [*sections, _others_section(others)] if others else sections


def _signatures() -> Rows:
    blank = [[role, "", "", ""] for role in ("Prepared by", "Checked by")]
    return Rows(["", "Name", "Signature", "Date"], blank)


def _common_steps(checks: Sequence[CodeCheck]) -> list[Step]:
    """The constants that every detail shares under a code. The sheet gives them once."""
    if len(checks) < 2:
        return []
    shared = set.intersection(*(set(check.steps) for check in checks))
    return [step for step in checks[0].steps if step in shared and not step.formula]


def _code_section(checks: Sequence[CodeCheck], common: Sequence[Step]) -> Section:
    trucks = list(dict.fromkeys(truck for check in checks for truck in check.loads))
    rows = [
        [
            truck.name,
            ", ".join(show(load, "N") for load in truck.loads),
            ", ".join(show(gap, "position") for gap in truck.spacings),
        ]
        for truck in trucks[:_MOST_TRUCKS]
    ]
    more = f"And {len(trucks) - len(rows)} more." if len(trucks) > len(rows) else ""
    return Section(
        f"{checks[0].code}: {checks[0].edition}",
        [
            Rows(["Vehicle", "Axle loads", "Spacings"], rows, more) if rows else None,
            "These hold for every detail." if common else None,
            _rows(lines(common), checks[0].us_units) if common else None,
        ],
    )


def _recalled(checks: Iterable[CodeCheck]) -> list[Block]:
    by_key: dict[str, dict[str, None]] = {}
    for check in checks:
        for step in (*check.steps, *(s for verdict in check.checks for s in verdict.steps)):
            if step.recalled:
                by_key.setdefault(step.recalled, {})[f"{step.what} ({step.symbol})"] = None
    note = (
        f"{_RECALLED} marks a constant that is only recalled, and was seen in no source. Each key "
        "here overrides those beside it."
    )
    return [note, Facts([(key, "; ".join(of)) for key, of in by_key.items()])] if by_key else []


def _detail_section(detail: DetailChecks, common: dict[str, list[Step]]) -> Section:
    blocks: list[Block] = [Facts(detail.about)] if detail.about else []
    for check in detail.codes:
        own = [line for line in lines(check.steps) if line.step not in common[check.code]]
        verdicts = [_verdict(check, verdict) for verdict in check.checks]
        title = f"{check.code}, {check.category}: {'passes' if check.passes else 'FAILS'}"
        blocks.append(Section(title, [_rows(own, check.us_units) if own else None, *verdicts]))
    return Section(detail.name, blocks)


def _verdict(check: CodeCheck, verdict: Verdict) -> Calculation:
    written = verdict_lines(check, verdict)
    rows = list(_worked(written, check.us_units))
    demand, resistance = verdict.demand, verdict.resistance
    numbers = " / ".join(quantity(step.value, step.unit, precise) for step in (demand, resistance))
    working = [f"{demand.symbol} / {resistance.symbol} ≤ 1", f"= {numbers}"]
    result = f"{precise(round(verdict.ratio, 4))}: {outcome(verdict)}"
    style = "verdict" if verdict.passes or not verdict.governs else "verdict fails"
    rows.insert(
        len(verdict.working) + 2, WorkedRow("Verdict", working, result, verdict.clause, style)
    )
    return Calculation(rows, verdict.name, verdict.remark)


def _rows(written: Iterable[Line], us_units: bool = False) -> Calculation:
    return Calculation(list(_worked(written, us_units)))


def _worked(written: Iterable[Line], us_units: bool) -> Iterator[WorkedRow]:
    for step, symbols, numbers in written:
        working = [f"= {text}" for text in dict.fromkeys([symbols, numbers]) if text]
        yield WorkedRow(
            step.what,
            [step.working, *working] if step.working else working,
            f"{step.symbol} = {step.text(us_units, precise)}".replace(" (", "\n("),
            f"{_RECALLED} {step.clause}".strip() if step.recalled else step.clause,
        )


def _others_section(details: Sequence[DetailChecks]) -> Section:
    """A row for each of the welds that are not worked, with the figures that differ among them."""
    by_verdict: dict[tuple[str, str], list[tuple[DetailChecks, CodeCheck]]] = {}
    for detail in details:
        for check in detail.codes:
            by_verdict.setdefault((check.code, check.governing.name), []).append((detail, check))
    tables = [Section(f"{code}: {name}", [_table(of)]) for (code, name), of in by_verdict.items()]
    note = (
        "These welds take the formulas of those above, and are listed under the check that governs "
        "them. Each has the stress, net section and partial factor of its kind, as the worst of "
        "that kind states them above. Raise check.worked "
        "to see more of them in full."
    )
    return Section("The other welds", [note, *tables])


def _table(checks: Sequence[tuple[DetailChecks, CodeCheck]]) -> Rows:
    def figures(check: CodeCheck) -> dict[str, Step]:
        verdict = check.governing
        # The exemption needs the greatest stress, and every other check the range.
        unused = {"Δf", "n", "R_s"} if verdict.resistance.symbol == "f_D" else {"f_max"}
        inputs = (s for s in (*check.steps, *verdict.working) if s.symbol in _TABULATED - unused)
        return {step.symbol: step for step in (*inputs, verdict.demand, verdict.resistance)}

    along = shown_unit("position")
    steps_by_weld = [figures(check) for _, check in checks]
    columns = {symbol: step.unit for steps in steps_by_weld for symbol, step in steps.items()}
    rows = [
        [
            detail.name,
            Fixed(along.of(detail.weld.x)) if detail.weld else None,
            check.category.removeprefix("AASHTO "),
            *(
                _value_without_unit(steps[symbol]) if symbol in steps else None
                for symbol in columns
            ),
            f"{check.governing.ratio:.3f}",
            outcome(check.governing),
            check.remaining_years if isinstance(check, MbeCheck) else None,
        ]
        for (detail, check), steps in zip(checks, steps_by_weld, strict=True)
    ]
    units = (quantity(0, unit).partition(" ")[2] for unit in columns.values())
    header = [f"{s}, {unit}" if unit else s for s, unit in zip(columns, units, strict=True)]
    header = ["Weld", f"x, {along.unit}", "Category", *header, "Ratio", "Result", "Years left"]
    return Rows(header, rows).without_empty_columns()


def _value_without_unit(step: Step) -> str:
    return step.text().partition(" ")[0]
