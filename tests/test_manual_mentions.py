"""The commands that the manual names in passing, and the benchmarks that it names."""

import re
from pathlib import Path

import typer

from lindenform.cli.main import app
from lindenform.tasks.registry import TASKS, task_named

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "videos/README.md", *sorted(ROOT.glob("docs/**/*.md"))]
TEXT = "\n".join(page.read_text("utf-8") for page in PAGES)
SCRIPTS = sorted(ROOT.glob("benchmarks/*.py"))
COMMANDS = typer.main.get_command(app).commands


def mentions():
    """The commands within sentences, and those by which the shipped designs were evolved."""
    names = "|".join(COMMANDS)
    found = re.findall(rf"`(?:lindenform )?((?:{names}) [^`\n]*)`", TEXT)
    for design in ROOT.glob("grammar/designs/*.*"):
        found += re.findall(rf"lindenform ((?:{names}) .*)", design.read_text("utf-8"))
    return sorted(set(found))


def test_a_command_that_is_mentioned_has_those_flags_and_that_preset():
    assert len(mentions()) > 40
    for mention in mentions():
        command, first, *_ = words = mention.split()
        flags = {flag for parameter in COMMANDS[command].params for flag in parameter.opts}
        assert {word for word in words if word.startswith("--")} <= flags, mention
        if first in TASKS and "--preset" in words:
            assert words[words.index("--preset") + 1] in task_named(first).presets, mention


def test_the_manual_warns_that_a_library_may_reorder_a_urdfs_joints():
    assert re.search(r"Pinocchio[^.]*`j10`\s+before\s+`j2`", TEXT)


def test_the_benchmarks_are_those_that_the_manual_names():
    imported = {
        name for s in SCRIPTS for name in re.findall(r"^(?:from|import) (\w+)", s.read_text(), re.M)
    }
    named, present = set(re.findall(r"benchmarks/(\w+)\.py", TEXT)), {s.stem for s in SCRIPTS}
    assert named <= present <= named | imported
