"""The manual's examples run as written, and its links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

import depotplan
from depotplan.cli import main
from depotplan.files.project import save_project
from depotplan.files.samples import copy_sample
from depotplan.model.actions import ACTIONS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


def commands(page):
    lines = [line for block in blocks(page, "sh") for line in block.splitlines()]
    return [shlex.split(line, comments=True)[1:] for line in lines if re.match(r"depotplan [a-z-]+ ", line)]


@pytest.fixture
def _beside_the_samples(tmp_path, monkeypatch, qapp):
    monkeypatch.chdir(tmp_path)
    for name in ("ireland", "hubs"):
        copy_sample(name, tmp_path / f"{name}.xlsx")
    save_project(depotplan.load("ireland.xlsx"), tmp_path / "work.depotplan")


@pytest.mark.usefixtures("_beside_the_samples")
@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python") or commands(page)], ids=lambda page: page.name
)
def test_examples_run(page):
    for words in commands(page):
        assert main(words) == 0, words
    names = {}
    for block in blocks(page, "python"):
        exec(compile(block, page.name, "exec"), names)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_public_name_and_action_is_in_the_manual():
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    missing = [name for name in (*depotplan.__all__, *ACTIONS) if f"`{name}" not in manual]
    assert missing == ["__version__"], "List an action in docs/scenarios.md, and a name in docs/commands-and-python.md."
