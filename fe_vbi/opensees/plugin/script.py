"""Running a user's OpenSees script. This is the one place where a project runs code."""

import os
import runpy
import sys
import traceback
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

from fe_vbi.errors import InputError, about
from fe_vbi.inputs import choose
from fe_vbi.opensees.child import printed_so_far, stderr_tail
from fe_vbi.opensees.plugin.fork import on_a_copy
from fe_vbi.opensees.plugin.gauges import Instruments
from fe_vbi.opensees.plugin.journal import Journal
from fe_vbi.opensees.plugin.survey import survey
from fe_vbi.opensees.plugin.tcl import run_tcl


def survey_script(
    ops: Any, path: str, wanted: list[str], sections: bool, loaded: bool, given: dict[str, Any]
) -> dict[str, Any]:
    """A job for `run_in_child`: the script's model, and its deck and `wanted` gauges in order.

    The deck and gauges that the project has `given` take the place of the script's.
    """
    copying = on_a_copy if hasattr(os, "fork") else Journal(ops).on_a_copy
    os.chdir(Path(path).parent)
    variables = (
        run_tcl(ops, Path(path)) if path.lower().endswith(".tcl") else _run(Path(path))
    ) | given
    printed = printed_so_far()
    with about(path, end="."):
        if not ops.getNodeTags():
            raise InputError(
                "it left no model in OpenSees. Build the model at the top level, not only under "
                '`if __name__ == "__main__"`, and do not wipe it afterwards'
            )
        if wanted and not {"deck", "gauges"} <= variables.keys():
            raise InputError(
                "it must define the variables deck (node tags) and gauges (dicts), unless the "
                "project gives bridge.deck and bridge.gauges"
            )
        instruments = Instruments(
            **{key: variables[key] for key in ("deck", "gauges") if key in variables}
        )
        by_name = {gauge.name: gauge for gauge in instruments.gauges}
        names = [choose(name, by_name, "gauge") for name in wanted]
        chosen = instruments.replace(gauges=[by_name[name] for name in dict.fromkeys(names)])
        reply = {"instruments": chosen.model_dump(exclude_unset=True), "names": names}
        reply["printed"] = printed
        return survey(ops, chosen.reads, sections=sections, loaded=loaded, copying=copying) | reply


def _run(path: Path) -> dict[str, Any]:
    """The script's variables, after running it from its own folder as if it were imported."""
    sys.path.insert(0, str(path.parent))
    sys.argv[:], sys.dont_write_bytecode = [str(path)], True
    os.environ["MPLBACKEND"] = "Agg"  # A plot must not wait for someone to close it.
    try:
        # What the script itself prints is kept apart from what OpenSees does.
        with Path(os.devnull).open("w", encoding="utf-8") as nowhere, redirect_stdout(nowhere):
            return runpy.run_path(str(path), run_name=path.stem)
    except (Exception, SystemExit) as error:
        if isinstance(error, SystemExit) and not error.code:
            return _variables_at_exit(error, path)
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == str(path)]
        line = frames[-1].lineno if frames else getattr(error, "lineno", None)
        cause = traceback.format_exception_only(error)[-1].strip()
        raise InputError(
            f"{path}{f', line {line}' if line else ''}: {cause}{_opensees_message(error)}"
        ) from None


def _variables_at_exit(stop: SystemExit, path: Path) -> dict[str, Any]:
    """A clean exit only ends the script, and the model that stands is used."""
    frames = (frame for frame, _ in traceback.walk_tb(stop.__traceback__))
    return next(frame.f_globals for frame in frames if frame.f_code.co_filename == str(path))


def _opensees_message(error: BaseException) -> str:
    """What OpenSees printed, since its own exception says only to look there."""
    if type(error).__name__ != "OpenSeesError":
        return ""
    with open(2, "rb", closefd=False) as stderr:
        return f".{stderr_tail(stderr)}"
