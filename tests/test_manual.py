"""Every command and example of the README and the docs runs, page by page and in order.

Runs are cut to a few small generations, and videos to a few frames. A block that is marked
`console` is for installing, a benchmark or a real robot, and is not run.
"""

import io
import json
import re
import runpy
import shlex
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack
from functools import partial
from itertools import count
from pathlib import Path

import pytest
import torch
import trimesh
from forks import Process

from lindenform.cli.main import main
from lindenform.envs.locomotion.body_sets import listed
from lindenform.experiments.learning import designs
from lindenform.tasks import GeneBank, audit, build, start_run
from lindenform.tasks.walker.plan_file import Template

ROOT = Path(__file__).parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/**/*.md"))]
QUICK = {
    "evolve": "--no-media --workers 1",
    "resume": "--no-media --workers 1",
    "study": "--no-media --workers 1 --trials 2",
    "tune": "--no-media --workers 1 --evaluations 2 --set seconds=0.2 --set solver_iterations=5",
    # Runs as short as these seldom give a measured body that passes the audit.
    "suite": "--workers 1 --bodies 1 --set body.servo_model=ideal",
    "kit": "--no-media --workers 1 --evaluations 0 --set seconds=0.1",
    "stress": "--no-media --set shake_s=0.2",
    "train": "--no-media --workers 1 --no-audit --steps 1 --set ppo.episodes=1",
    "evaluate": "--workers 1 --episodes 1 --set seconds=0.1",
    "compare": "--no-media --workers 1 --steps 512 --seeds 1",
}
QUICK_CREATURE = "--set trials=2 --set walk.seconds=0.5"
QUICK_MESH = "--voxel-size 0.15"


def blocks(page):
    return re.findall(
        r"^```(\w+) ?(\S*)\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE
    )


@pytest.fixture
def desk(tmp_path, monkeypatch, tiny_runs):
    """A folder with the files of a reader's own that the pages name."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SB3_LOGDIR", str(tmp_path))
    monkeypatch.setattr("sys.stdin", io.StringIO("3 7\nquit\n"))
    brief = partial(audit, seconds=2, solver_iterations=10)
    monkeypatch.setattr("lindenform.experiments.suites.candidates.audit", brief)
    monkeypatch.setattr("lindenform.tasks.table.stress.analysis.MAX_HALVED_VOXELS", 0)
    monkeypatch.setattr(designs, "listed", lambda split: (listed(split)[0][:1], 16))
    torch.set_num_threads(1)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    build("four-legs").export("desk.stl")
    in_cm = trimesh.load("desk.stl").apply_scale(0.2)
    in_cm.apply_transform(trimesh.transformations.rotation_matrix(-1.5707963268, (1, 0, 0)))
    in_cm.export("bench.stl")
    trimesh.creation.cone(1, 2).export("vase.stl")
    trimesh.creation.box((9, 9, 9)).export("site.obj")
    return tmp_path


def background(stack, words):
    """Start a server, which is stopped at the end of the page."""
    program = Path(sys.executable).with_name(words[0])
    process = stack.enter_context(subprocess.Popen([program, *words[1:]], stdout=subprocess.PIPE))
    stack.callback(process.send_signal, signal.SIGINT)


def run_commands(text, stack, totals):
    for port in set(re.findall(r"127\.0\.0\.1:(\d+)", text)):
        with socket.create_server(("127.0.0.1", 0)) as free:
            text = text.replace(port, str(free.getsockname()[1]))
    for line in text.replace("\\\n", "").splitlines():
        words = shlex.split(line, comments=True)
        if words[0] == "dask":
            background(stack, words)
        elif words[:2] == ["lindenform", "studio"]:
            stack.callback((studio := Process(*words[1:], "--port", 0, "--json")).kill)
            assert json.loads(studio.first_line())["url"].startswith("http://127.0.0.1:")
        else:
            assert words[0] == "lindenform"
            words += QUICK.get(words[1], "").split()
            if words[1] == "resume" and "--generations" in words:
                words[words.index("--generations") + 1] = str(next(totals))
            if words[1] == "compare" and "joints" in build(words[2]).figures:
                words += QUICK_CREATURE.split()
            if words[1] == "stress" and words[2].endswith(".stl"):
                words += QUICK_MESH.split()
            with pytest.raises(SystemExit, match=r"^0$"):
                main(words[1:])


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if {kind for kind, _, _ in blocks(page)} - {"console"}],
    ids=lambda page: str(page.relative_to(ROOT)),
)
def test_a_page_runs(page, desk):
    totals = count(3)
    with ExitStack() as stack:
        for number, (kind, name, text) in enumerate(blocks(page)):
            path = desk / (name or f"block-{number}.{kind.replace('python', 'py')}")
            path.write_text(text, encoding="utf-8")
            if kind == "sh":
                run_commands(text, stack, totals)
            elif kind == "python":
                runpy.run_path(str(path))
            elif kind == "lsys" and re.search(r"\d\.\.\d", text):
                assert build(Template(path).middle).figures
            elif kind in ("lsys", "csg", "hemls"):
                assert build(path).figures
            elif name == "gene-bank.toml":
                assert GeneBank(path).designs("solid")
            elif kind == "toml":
                start_run(path.stem, f"check-{number}", config=path, workers=1).close()
            else:
                assert kind == "console"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_a_page_hides_no_command_and_imports_only_the_public_api(page):
    text = page.read_text("utf-8")
    assert not re.search(r"^    +lindenform ", text, re.MULTILINE)
    for kind, _, block in blocks(page):
        if kind == "console":
            assert all(
                re.match("make |python (benchmarks/|run_robot.py )|pytest |conda |pip ", line)
                for line in block.splitlines()
            )
    assert set(re.findall(r"(?:from|import) (lindenform\S*)", text)) <= {
        "lindenform.tasks",
        "lindenform.envs",
    }
