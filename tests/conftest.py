import gc
import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")

os.environ["MPLBACKEND"] = "Agg"  # so that no test opens a window

ROOT = Path(__file__).parent.parent
# On a first run, the manual's examples compile the kernels. Meanwhile the other workers take tests
# that need few kernels, or each would compile them too. The brief tests come last, so that the
# workers end together.
FIRST = ("tests/test_docs.py", "tests/files/", "tests/test_units.py", "tests/imported/")
LAST = ("tests/codes/", "tests/road/", "tests/traffic/", "tests/vehicles/")


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="run only the long verification")


def pytest_collection_modifyitems(config, items):
    """The quick tests and the long ones are two runs, so that the usual one stays short."""
    wanted = config.getoption("--slow")
    others = [item for item in items if bool(item.get_closest_marker("slow")) != wanted]
    config.hook.pytest_deselected(items=others)
    items[:] = [item for item in items if bool(item.get_closest_marker("slow")) == wanted]
    items.sort(key=turn_of)


def turn_of(item):
    for turn, start in enumerate(FIRST):
        if item.nodeid.startswith(start):
            return turn
    return len(FIRST) + item.nodeid.startswith(LAST)


def pytest_collection_finish():
    """Spare the garbage collector from searching every imported module again and again."""
    gc.freeze()


@pytest.fixture(scope="session")
def shared():
    """The folder of public sample files and reference crossings, kept beside the project."""
    folder = ROOT.parent / "shared"
    if not (folder / "samples").is_dir():
        pytest.skip("the public sample files are not in ../shared")
    return folder


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Keep the tests out of the user's cache. Parallel workers share one, as two runs may."""
    folder = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        folder = folder.parent
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FE_VBI_CACHE", str(folder / "cache"))
        yield
