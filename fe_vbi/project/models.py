"""The ready-made project files, and starting a new project from one."""

import shutil
from pathlib import Path

from fe_vbi.errors import InputError
from fe_vbi.inputs import choose
from fe_vbi.project.from_model import is_model_file, project_text
from fe_vbi.storage import atomic_file


def models_folder() -> Path:
    """The folder of ready-made projects: inside an installed package, or beside it in a
    checkout."""
    package = Path(__file__).parent.parent
    return package / "models" if (package / "models").is_dir() else package.parent / "models"


def model_names() -> list[str]:
    return sorted(path.stem for path in models_folder().glob("*.toml"))


def new_project(name: Path, model: str) -> list[Path]:
    """Write NAME.toml, and return the files written. Nothing is overwritten.

    `model` is a ready-made project, which is copied with the files that it refers to, or the user's
    own model file.
    """
    if not name.name or name.name == "..":
        raise InputError(f'"{name}" is a folder. Give the project a name, such as my_bridge.')
    target = name if name.suffix.lower() == ".toml" else name.with_name(f"{name.name}.toml")
    if is_model_file(Path(model)) and (
        Path(model).exists() or Path(model).stem not in model_names()
    ):
        if target.exists():
            raise InputError(f"{target} already exists. Choose another name or folder.")
        text = project_text(Path(model), target.parent)
        with atomic_file(target) as scratch:
            scratch.write_text(text, encoding="utf-8")
        return [target]
    folder = models_folder()
    source = folder / f"{choose(Path(model).stem, model_names(), 'model')}.toml"
    text = source.read_text(encoding="utf-8")
    copies = {target: source} | {
        target.with_name(path.name): path
        for path in sorted(folder.iterdir())
        if path.suffix != ".toml" and f'"{path.name}"' in text
    }
    for copy, original in copies.items():
        if copy.exists() and (copy == target or copy.read_bytes() != original.read_bytes()):
            raise InputError(f"{copy} already exists. Choose another name or folder.")
    for copy, original in copies.items():
        with atomic_file(copy) as scratch:
            shutil.copyfile(original, scratch)
    return list(copies)
