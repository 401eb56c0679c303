"""`fe-vbi inspect`"""

from pathlib import Path
from typing import Any

from fe_vbi.cli.output import JsonFlag, print_json, print_table, say
from fe_vbi.display import show
from fe_vbi.errors import warn
from fe_vbi.storage import atomic_file, check_writable

_MOST_LISTED = 25


def inspect(
    file: Path,
    *,
    length_unit: str = "",
    force_unit: str = "",
    up: str = "",
    skip: list[str] | None = None,
    out: Path = Path(),
    json: JsonFlag = False,
) -> None:
    """Show what a model file holds, what is read and what is left out.

    Parameters
    ----------
    file
        A Gmsh, Abaqus, Nastran, SAP2000, CSiBridge or VTU file. An OpenSees script (.py or .tcl)
        is run as a program.
    length_unit
        The file's unit of length, such as mm. By default it is guessed.
    force_unit
        The file's unit of force, such as N. By default it is guessed.
    up
        The file's upward axis. By default it is guessed.
    skip
        A keyword, card or table to pass over.
    out
        The folder for the picture, NAME_model.png.
    """
    from fe_vbi.analysis.inspection import summarise
    from fe_vbi.view.model_picture import draw_model

    given = {"length_unit": length_unit, "force_unit": force_unit, "up": up}
    check_writable(out)
    summary, parts = summarise(
        file, {key: value for key, value in given.items() if value}, skip or ()
    )
    picture = out / f"{file.stem}_model.png"
    with atomic_file(picture) as scratch:
        draw_model(scratch, file.name, parts)
    if json:
        print_json({"file": str(file), **summary, "picture": str(picture)})
    else:
        _print(file, summary)
        warn(*summary["warnings"])
        say("\nIts picture is", picture)
        say("For a project: fe-vbi new NAME --from", file)


def _print(file: Path, summary: dict[str, Any]) -> None:
    size = " by ".join(show(length, "position") for length in summary["size_m"])
    say(f"{file.name} ({summary['format']}): {size}, as length, width and height.")
    mass = summary["total_mass_kg"]
    say(f"Total mass of what is read: {'not known' if mass is None else show(mass, 'mass')}")
    for key, value in summary["keys"].items():
        text = _listed(value) if isinstance(value, list) else value
        say(f"  {key}: {text}{' (a guess)' if key in summary['guessed'] else ''}")
    counts = [(name.replace("_", " "), f"{n:,}") for name, n in summary["counts"].items() if n]
    print_table(["It holds", "Count"], counts)
    say("")
    for key, title in (("materials", "Materials"), ("groups", "Groups")):
        if summary.get(key):
            say(f"{title}: {_listed(list(summary[key]))}")
    if summary.get("without_effect"):
        say(f"Without effect on stiffness or mass: {_listed(summary['without_effect'], 8)}")
    say("Left out or simplified:" if summary["left_out"] else "Nothing else is left out.")
    for text in summary["left_out"][:_MOST_LISTED]:
        say(f"  {text}")
    if more := summary["left_out"][_MOST_LISTED:]:
        say(f"  and {len(more):,} more, which --json lists.")
    if summary["refusal"]:
        say(f"A project must give more than these keys. {summary['refusal']}")


def _listed(items: list[Any], most: int = _MOST_LISTED) -> str:
    more = f", and {len(items) - most:,} more" if items[most:] else ""
    return ", ".join(map(str, items[:most])) + more
