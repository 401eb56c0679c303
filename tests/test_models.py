import tomllib

import pytest

import fe_vbi
from fe_vbi.project.models import model_names, new_project
from tests.released.outputs import PROJECTS


def is_frozen(path):
    """Whether tests/released has the same file, comments aside."""
    frozen, read = PROJECTS / path.name, tomllib.loads if path.suffix == ".toml" else str
    return frozen.is_file() and read(frozen.read_text("utf-8")) == read(path.read_text("utf-8"))


@pytest.mark.parametrize("sensitivity", [False, pytest.param(True, marks=pytest.mark.slow)])
@pytest.mark.parametrize("model", model_names())
def test_a_copy_of_every_model_gives_a_response_at_each_detail(tmp_path, model, sensitivity):
    files = new_project(tmp_path / model, model)
    project = fe_vbi.load(files[0])
    if not all(map(is_frozen, files)):  # Or else tests/released runs these very files.
        solver = project.solver.replace(sensitivity=sensitivity)
        details = fe_vbi.run(project.replace(solver=solver)).details
        assert details
        assert all(detail.max_range > 0 for detail in details)
