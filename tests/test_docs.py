"""The manual's code runs, its links lead somewhere, and its generated pages are current."""

import ast
import re
import shutil
import tomllib
from importlib import import_module

import pytest

import fe_vbi
import reference
from pages.api import PACKAGES
from sketches import SKETCHES
from tests.conftest import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
LONG_EXAMPLES = ("builder.md", "dampers.md", "paraview.md", "railways.md", "riveted-girder.md")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def pages_with(language, slow=()):
    pages = [
        pytest.param(page, marks=[pytest.mark.slow] if page.name in slow else [])
        for page in PAGES
        if blocks(page, language)
    ]
    return pytest.mark.parametrize("page", pages, ids=lambda page: str(page.relative_to(ROOT)))


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "models", tmp_path / "models")
    monkeypatch.chdir(tmp_path)


@pages_with("python", slow=LONG_EXAMPLES)
def test_python_examples_run(page, scratch):
    names = {"__name__": "example"}
    for block in blocks(page, "python"):
        exec(compile(block, str(page), "exec"), names)


@pages_with("python")
def test_python_examples_import_only_public_names(page):
    public = {"fe_vbi", *(f"fe_vbi.{name}" for name in PACKAGES)}
    for block in blocks(page, "python"):
        for node in ast.walk(ast.parse(block)):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("fe_vbi"):
                assert node.module in public
                offered = {*import_module(node.module).__all__, *PACKAGES}
                assert {alias.name for alias in node.names} <= offered


@pages_with("toml")
def test_toml_examples_have_no_unknown_key_or_bad_value(page, scratch):
    for block in blocks(page, "toml"):
        try:
            fe_vbi.Project(**tomllib.loads(block))
        except fe_vbi.InputError as error:
            # An example may leave out what the text around it has already given.
            wrong = [
                f for f in str(error).split("\n") if "unknown key" in f or " = " in f.split(":")[0]
            ]
            assert wrong == []


def test_links_lead_somewhere():
    broken = [
        (page.name, target)
        for page in PAGES
        for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
        if not (page.parent / target).exists()
    ]
    assert broken == []


@pytest.mark.parametrize("name", reference.PAGES)
def test_the_reference_is_current(name):
    written = (reference.FOLDER / name).read_text("utf-8")
    assert written == reference.PAGES[name](), "run python scripts/reference.py"


def test_the_gallery_shows_every_model():
    gallery = (ROOT / "docs" / "gallery.md").read_text("utf-8")
    shown = re.findall(r"images/gallery/(\w+)\.png", gallery)
    assert sorted(shown) == sorted(path.stem for path in (ROOT / "models").glob("*.toml"))


@pytest.mark.parametrize("name", SKETCHES)
def test_the_sketches_are_current(name):
    written = (ROOT / "docs" / "images" / "sketches" / f"{name}.svg").read_text("utf-8")
    assert written == SKETCHES[name]().svg(), "run python scripts/pictures.py sketches"


def test_the_tutorials_blocks_make_one_whole_project():
    text = "\n".join(blocks(ROOT / "docs" / "tutorial.md", "toml"))
    project = fe_vbi.Project(**tomllib.loads(text))
    assert project.bridge.spans == (24, 30)
    assert project.inventory is not None
