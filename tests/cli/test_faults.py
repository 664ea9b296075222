"""Real kills, disks that refuse, and rival processes. `--kills N` makes more kills."""

import csv
import random
import resource
import sys
import time
from functools import partial

import nbformat
import pytest
from forks import Process, drop_privileges
from nbclient import NotebookClient

from lindenform.evolve.folder import RunFolder
from lindenform.tasks import evolve, open_run, resume, start_run

SMALL = {"seed": 3, "population": 20, "media": False, "workers": 1}


def launch(*arguments, before=drop_privileges):
    return Process(*arguments, before=before)


def refusal(*arguments, **options):
    process = launch(*arguments, **options)
    out, err = process.communicate(timeout=300)
    assert (process.returncode, out) == (2, ""), err
    assert "Traceback" not in err
    return err


def history(folder):
    rows = csv.DictReader((folder / "history.csv").read_text().splitlines())
    return [{key: float(value) for key, value in row.items()} for row in rows]


def champion(folder, task, generations):
    return evolve(task, folder, generations=generations, **SMALL).champion.read_bytes()


def test_a_kill_at_any_moment_loses_no_finished_generation(tmp_path, option):
    task, folder, chance = "table", tmp_path / "run", random.Random(0)
    evolve(task, folder, generations=1, **SMALL)
    for _ in range(option("kills")):
        before = len(history(folder))
        process = launch("resume", folder, "--generations", 10**6, "--workers", 2)
        while len(history(folder)) == before:
            assert process.poll() is None, process.communicate()
            time.sleep(0.002)
        time.sleep(chance.uniform(0, 0.3))
        process.kill()
        process.communicate(timeout=60)
        finished = history(folder)
        with open_run(folder, workers=1) as run:
            assert run.history == finished
    total = len(finished) + 2
    ended = resume(folder, generations=total, workers=1, media=False)
    assert ended.champion.read_bytes() == champion(tmp_path / "whole", task, total)
    assert history(folder) == history(tmp_path / "whole")
    assert not list(folder.glob(".partial-*"))


def test_a_config_with_comments_that_a_kill_left_behind_is_no_edit(tmp_path, monkeypatch):
    evolve("table", tmp_path, generations=1, **SMALL)
    with (tmp_path / "config.toml").open("a") as file:
        file.write("# mine")
    run = open_run(tmp_path, workers=1)
    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(RunFolder, "_write_config", lambda *_: sys.exit())
        run.configure({"tournament": 5})
    run.release()
    for _ in range(2):
        with open_run(tmp_path, workers=1) as run:
            assert (run.settings.tournament, len(run.journal)) == (5, 1)
    assert (tmp_path / "config.kept-1.toml").read_text().endswith("# mine")


def test_a_history_that_the_run_does_not_repeat_is_not_believed(tmp_path):
    evolve("table", tmp_path, generations=2, **SMALL)
    with (tmp_path / "history.csv").open("a") as file:
        file.write("3,60,1e9,1e9\n4,8")
    with open_run(tmp_path, workers=1) as run:
        assert run.generation == 2
    assert len(history(tmp_path)) == 2


def test_a_disk_that_fills_in_mid_write_says_how_to_go_on(tmp_path):
    folder = tmp_path / "run"
    evolve("table", folder, generations=3, **SMALL)
    room = (folder / "checkpoint.json").stat().st_size // 2
    cramp = partial(resource.setrlimit, resource.RLIMIT_FSIZE, (room, room))
    err = refusal("resume", folder, "--generations", 6, "--workers", 1, before=cramp)
    assert f"{folder}/checkpoint.json" in err
    assert f"lindenform resume {folder}" in err
    assert len(history(folder)) == 3
    ended = resume(folder, generations=6, workers=1, media=False)
    assert ended.champion.read_bytes() == champion(tmp_path / "whole", "table", 6)


def test_an_unwritable_folder_is_named_and_left_as_it_is(tmp_path):
    evolve("table", folder := tmp_path / "run", generations=2, **SMALL)
    before = {path: path.read_bytes() for path in folder.rglob("*.*")}
    folder.chmod(0o555)
    try:
        for line in (
            ["resume", folder, "--generations", 3],
            ["evolve", "table", "--out", folder / "new"],
            ["build", "four-legs", "--export", folder / "t.stl"],
        ):
            err = refusal(*line)
            assert str(folder) in err
            assert "another folder" in err
    finally:
        folder.chmod(0o755)
    assert {path: path.read_bytes() for path in folder.rglob("*.*")} == before


def test_a_second_process_is_turned_away(tmp_path):
    with start_run("table", tmp_path / "run", seed=3, population=20, workers=1) as run:
        run.step()
        assert "stop it, or choose another" in refusal("resume", run.folder)
        run.step()
    assert len(history(run.folder)) == 2


def test_a_notebook_gives_the_champion_that_a_script_does(tmp_path):
    cells = [
        "from lindenform.tasks import evolve, walk",
        f"evolve('lattice', 'run', generations=3, **{SMALL}).generations",
        "walk('roller', seconds=1).stable",
        "def light(body): return -body.figures['voxels']",
        "evolve('table', 't', objective=light, population=4, generations=1, workers=2, media=False)"
        ".best_fitness < 0",
    ]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [[output.get("data", output) for output in cell.outputs] for cell in notebook.cells]
    assert "This sets initial_threshold" in shown[-1].pop(0)["text"]
    true = [{"text/plain": "True"}]
    assert shown == [[], [{"text/plain": "3"}], true, [], true]
    assert (tmp_path / "run/champion.lsys").read_bytes() == champion(tmp_path / "b", "lattice", 3)
