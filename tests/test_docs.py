"""The docs' links lead somewhere, their list of the API is whole, and the gallery is in order."""

import re
from pathlib import Path

import pytest

from lindenform import envs, tasks
from lindenform.grammar.design import Design
from lindenform.tasks import build, load_design

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md")), *ROOT.glob("videos/*.md")]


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


def test_the_reference_names_the_whole_api():
    text = (ROOT / "docs/reference.md").read_text("utf-8")
    named = set(re.findall(r"`(\w+)", text))
    assert {*tasks.__all__, *envs.__all__} <= named
    assert all(callable(getattr(tasks, name)) for name in tasks.__all__)


def test_the_languages_example_is_the_papers_tree():
    text = (ROOT / "docs/language.md").read_text("utf-8")
    example = re.search(r"```lsys\n(.*?)```", text, re.DOTALL)[1]
    assert build(Design(example)).figures == build("hornby-tree").figures


def test_each_clip_is_beside_the_shipped_design_and_the_gallery_is_small():
    clips = list(ROOT.glob("videos/*.mp4"))
    assert len(clips) >= 6
    for clip in clips:
        shipped = load_design(clip.stem)
        assert load_design(clip.with_name(shipped.path.name)).text == shipped.text
    assert sum(path.stat().st_size for path in ROOT.glob("videos/*")) < 10**7
