"""`fe-vbi modes`"""

from pathlib import Path

from fe_vbi.cli.output import JsonFlag, print_json, print_table, say
from fe_vbi.errors import InputError, about, warn
from fe_vbi.storage import atomic_folder, check_writable


def modes(
    project: Path,
    *,
    out: Path | None = None,
    show: bool = False,
    json: JsonFlag = False,
) -> None:
    """Find the bridge's frequencies and mode shapes.

    Parameters
    ----------
    project
        The project file.
    out
        Write the mode shapes to this folder, for ParaView.
    show
        Open the mode shapes in a window.
    """
    from fe_vbi import build_basis, load
    from fe_vbi.analysis.tables_used import warn_of_unused

    loaded = load(project)
    if out:
        check_writable(out, kind="modes")
    warn(*loaded.warnings)
    warn_of_unused(loaded, "modes")
    with about(project):
        basis = build_basis(loaded)
        if not len(basis.frequencies_hz):
            raise InputError("this bridge is known only by its influence lines, and has no modes.")
    if out:
        from fe_vbi.view import write_modes

        with atomic_folder(out, "modes") as scratch:
            write_modes(basis, scratch)
    frequencies, damping = basis.frequencies_hz.tolist(), basis.damping_ratios.tolist()
    if json:
        warnings = [*loaded.warnings, *basis.warnings]
        print_json({"frequencies_hz": frequencies, "damping_ratios": damping, "warnings": warnings})
    else:
        rows = enumerate(zip(frequencies, damping, strict=True), 1)
        header = ["Mode", "Frequency, Hz", "Damping, %"]
        print_table(header, [(str(mode), hz, 100 * ratio) for mode, (hz, ratio) in rows])
        if out:
            say("\nMode shapes are in", out)
        else:
            say("\nFor the shapes, add --out DIR or --show.")
    if show:
        from fe_vbi.view import show_modes

        show_modes(basis)
