"""The docs' links lead somewhere, the API page is current, and the gallery is in order."""

import re
import runpy
import tomllib
from pathlib import Path

import pytest

from lindenform import envs, tasks
from lindenform.cli.main import main
from lindenform.grammar.design import Design
from lindenform.tasks import build, load_design

ROOT = Path(__file__).parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/**/*.md")), *ROOT.glob("videos/*.md")]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_to_files_and_headings(page):
    for path, anchor in re.findall(
        r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text("utf-8")
    ):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


@pytest.fixture(scope="module")
def api_page():
    return runpy.run_path(str(ROOT / "docs/make_api.py"))["page"]


def test_the_api_page_is_up_to_date(api_page):
    is_current = (ROOT / "docs/api.md").read_text("utf-8") == api_page()
    assert is_current, "docs/api.md is stale; run `make docs`"


def test_the_api_page_has_every_public_name_and_what_it_returns():
    text = (ROOT / "docs/api.md").read_text("utf-8")
    headings = set(re.findall(r"^#+ (?:class |constant )?([\w.]+)", text, re.MULTILINE))
    assert {*tasks.__all__, *envs.__all__} <= headings
    assert {"Comparison", "Method", "Run.step", "Task.job", "WalkEnv"} <= headings
    assert all(hasattr(package, name) for package in (tasks, envs) for name in package.__all__)


def test_a_new_public_name_joins_the_api_page(api_page, monkeypatch):
    monkeypatch.setitem(tasks._HOMES, "derive_seed", "core.seeds")
    monkeypatch.setattr(tasks, "__all__", [*tasks.__all__, "derive_seed"])
    assert "derive_seed(*parts: int | str | bytes) -> int" in api_page()


def test_the_command_prints_the_projects_version(capsys):
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    with pytest.raises(SystemExit, match=r"^0$"):
        main(["--version"])
    assert capsys.readouterr().out == f"lindenform {version}\n"


def test_the_languages_example_is_the_papers_tree():
    text = (ROOT / "docs/language.md").read_text("utf-8")
    example = re.search(r"```lsys\n(.*?)```", text, re.DOTALL)[1]
    assert build(Design(example)).figures == build("hornby-tree").figures


def test_each_clip_is_beside_the_shipped_design_and_the_gallery_is_small():
    clips = list(ROOT.glob("videos/*.mp4"))
    assert len(clips) >= 6
    for clip in clips:
        shipped = load_design(clip.name.partition(".")[0])
        assert load_design(clip.with_name(shipped.path.name)).text == shipped.text
    assert sum(path.stat().st_size for path in ROOT.glob("videos/*")) < 10**7
