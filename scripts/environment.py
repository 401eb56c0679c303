"""Set up the project's own virtual environment, with nothing but Python's standard library."""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path
from runpy import run_path

ROOT = Path(__file__).resolve().parent.parent
# FE_VBI_VENV keeps several side by side, one for each Python version.
FOLDER = Path(os.environ.get("FE_VBI_VENV") or ROOT / ".venv").resolve()
PYTHON = FOLDER / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def prepare(*extras: str) -> Path:
    """The environment's Python, with fe_vbi and `extras` installed. Quick when nothing changed."""
    if fault := run_path(str(ROOT / "fe_vbi/opensees/platforms.py"))["platform_fault"]():
        sys.exit(fault)
    wanted = f".[{','.join(extras)}]" if extras else "."
    recipe = f"{ROOT} {wanted}".encode() + (ROOT / "pyproject.toml").read_bytes()
    done = FOLDER / f"installed-{hashlib.sha256(recipe).hexdigest()[:16]}"
    if not (done.exists() and PYTHON.exists()):
        print(f"Installing fe_vbi into {FOLDER}; the first time takes a few minutes.", flush=True)
        venv.create(FOLDER, with_pip=True, symlinks=os.name != "nt")
        install = [PYTHON, "-m", "pip", "install", "--quiet", "--no-compile", "--editable", wanted]
        if subprocess.run(install, cwd=ROOT, check=False).returncode:
            sys.exit("The installation failed; pip's message is above.")
        _compile_bytecode()
        done.touch()
    return PYTHON


def _compile_bytecode() -> None:
    """pip would do this on one core, for the packages' own tests too, and not for fe_vbi."""
    packages = FOLDER / ("Lib" if os.name == "nt" else "lib")
    options = ["-qq", "-j", "0", "-x", r"site-packages.*[\\/]tests[\\/]"]
    # Python compiles on import whatever is left out here, so a failure costs only time.
    subprocess.run([PYTHON, "-m", "compileall", *options, ROOT / "fe_vbi", packages], check=False)
