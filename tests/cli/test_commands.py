import json
import signal
import subprocess
import sys
import time

import pytest
from forks import Process

from lindenform.cli.main import main
from lindenform.tasks import evolve

TASK = "lindenform.tasks.walker.task"
WALKER = ["--population", "6", "--no-media", "--set", "max_redraws=1"]
WALKER += ["--set", "walk.seconds=0.5", "--set", "body.max_joints=8", "--seed", "1"]
WALKER += ["--set", "finalists=1", "--set", "walk.solver_iterations=5"]
WALKER += ["--set", "scoring.solver_iterations=10", "--set", "scoring.confirmations=1"]


def command(capsys, *arguments):
    with pytest.raises(SystemExit) as exit:
        main([str(argument) for argument in arguments])
    return exit.value.code, *capsys.readouterr()


def figures(capsys, *arguments):
    code, out, err = command(capsys, *arguments, "--json")
    assert code == 0, err
    return json.loads(out)


def launch(*arguments):
    """Start a new interpreter. So short a run passes no audit, and would make three rounds."""
    code = f"import {TASK} as t, lindenform.cli.main as m; t._AUDIT_ROUNDS = 1; m.main()"
    line = [sys.executable, "-c", code, *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(line, text=True, **pipes)


def wait_for_generation(process, folder, generation):
    history, deadline = folder / "history.csv", time.monotonic() + 300
    while not (history.exists() and len(history.read_text().splitlines()) > generation):
        assert process.poll() is None, process.communicate()
        assert time.monotonic() < deadline
        time.sleep(0.005)


def test_build_exports_each_file(capsys, tmp_path):
    names = ["t.stl", "t.OBJ", "t.glb", "t.urdf", "t.npy", "t.png", "t.mp4", "t.gif"]
    exports = [word for name in names for word in ("--export", tmp_path / "new é" / name)]
    assert figures(capsys, "build", "Hornby-Tree", *exports)["extent"] == [13, 10, 13]
    assert sorted(path.name for path in (tmp_path / "new é").iterdir()) == sorted(names)


def test_walk_and_audit_have_their_keys(capsys):
    walked = figures(capsys, "walk", "hornby-hinge", "--seconds", 1, "--rate", 100, "--noise", 0)
    assert {"distance_m", "drag_m", "fitness"} <= set(walked)
    audited = figures(capsys, "audit", "hornby-hinge")
    keys = {"distance_m", "audited_m", "passed", "rms_torque_nm", "checks", "sweep", "scores"}
    assert set(audited) == keys
    assert audited["passed"] is False


def test_evolve_then_resume_with_interventions(capsys, tmp_path):
    small = ["--population", 8, "--workers", 1, "--no-media", "--from", "hornby-table"]
    first = figures(capsys, "evolve", "table", "--out", tmp_path, "--generations", 2, *small)
    assert first["best_fitness"] >= 6_203_607
    assert len(figures(capsys, "resume", tmp_path, "--list", "--workers", 1)) == 8
    assert figures(capsys, "build", tmp_path / "population/0.lsys")["fitness"] >= 6_203_607
    steer = ["--fitness", "1=1e9", "--copy", 1, "--insert", "four-legs", "--set", "tournament=3"]
    again = figures(capsys, "resume", tmp_path, "--generations", 4, *steer, *small[2:5])
    assert again["generations"] == 4
    assert figures(capsys, "build", again["champion"])["fitness"] == again["best_fitness"]
    assert "generations = 4, tournament = 3" in (tmp_path / "report.html").read_text(
        encoding="utf-8"
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("build hornby-tabel", "did you mean 'hornby-table'"),
        ("build nowhere/x.lsys", "no such file"),
        ("build ~draft.lsys", "no such file"),
        ("build hornby-hinge --export x.stl", ".urdf"),
        ("build hornby-hinge --size 3", "takes no --size"),
        ("build four-legs --voxel-size 0", "voxel size"),
        ("walk four-legs", "a creature is needed"),
        ("walk hornby-hinge --seconds -1", "seconds must be at least"),
        ("walk hornby-hinge --noise nan", "must be a number"),
        ("walk hornby-hinge --terrain ruogh", "did you mean 'rough'"),
        ("walk hornby-hinge --video x.avi", ".mp4"),
        ("audit hornby-hinge --engine mujocco", "did you mean 'mujoco'"),
        ("evolve walkr", "did you mean 'walker'"),
        ("evolve table --workers 0", "workers must be"),
        ("evolve table --encoding dirct", "did you mean 'direct'"),
        ("evolve table --from hornby-hinge", "a table is needed"),
        ("evolve table --set elites", "'='"),
        ("evolve table --config none.toml", "cannot be read"),
        ("resume .", "holds no run"),
        ("study table --trials 0", "trials must be"),
    ],
)
def test_bad_input_exits_2_and_leaves_nothing(capsys, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    code, out, err = command(capsys, *arguments.split())
    assert (code, out) == (2, "")
    assert message in err
    assert not list(tmp_path.iterdir())


def test_killed_and_interrupted_runs_end_with_the_same_champion(capsys, tmp_path, monkeypatch):
    monkeypatch.setattr(f"{TASK}._AUDIT_ROUNDS", 1)
    folder = tmp_path / "broken run"
    process = Process(
        "evolve", "walker", "--out", folder, "--workers", 2, "--generations", 99, *WALKER
    )
    wait_for_generation(process, folder, 1)
    process.kill()
    process.communicate(timeout=60)
    assert not (folder / "champion.lsys").exists()

    process = Process("resume", folder, "--workers", 1, "--generations", 9999)
    wait_for_generation(process, folder, len((folder / "history.csv").read_text().splitlines()))
    process.send_signal(signal.SIGINT)
    _, err = process.communicate(timeout=60)
    assert process.returncode == 130, err
    assert f"lindenform resume '{folder}'" in err
    assert "Traceback" not in err

    total = len((folder / "history.csv").read_text().splitlines()) + 1
    unbroken = ["--out", tmp_path / "whole", "--workers", 1, "--generations", total]
    whole = figures(capsys, "evolve", "walker", *unbroken, *WALKER)
    assert whole["best_fitness"] > 0
    process = launch(
        "resume", folder, "--workers", 2, "--generations", total, "--no-media", "--json"
    )
    out, err = process.communicate(timeout=300)
    assert json.loads(out)["evaluations"] == whole["evaluations"]
    assert "pybullet" not in err
    assert (folder / "champion.lsys").read_bytes() == (
        tmp_path / "whole/champion.lsys"
    ).read_bytes()


def test_a_script_needs_no_main_guard(tmp_path):
    options = {"population": 8, "generations": 3, "media": False}
    script = tmp_path / "script.py"
    script.write_text(
        f"import lindenform.tasks as t\nt.evolve('lattice', 'a', workers=2, **{options})"
    )
    subprocess.run([sys.executable, script], cwd=tmp_path, check=True)
    alone = evolve("lattice", tmp_path / "b", workers=1, **options)
    assert (tmp_path / "a/champion.lsys").read_bytes() == alone.champion.read_bytes()
