"""A user's own objectives, for walkers and tables."""

import csv
import json
import math
from itertools import product
from statistics import fmean

import pytest

from lindenform.cli.main import main
from lindenform.tasks import (
    InputError,
    audit,
    build,
    evolve,
    open_run,
    resume,
    start_run,
    study,
    walk,
)

TABLE = {"population": 8, "generations": 3, "media": False, "grid": [8, 8, 8], "longest_move": 4}
WALKER = {
    "population": 4,
    "generations": 2,
    "finalists": 1,
    "media": False,
}
WALKER |= {
    "walk.seconds": 0.5,
    "body.max_joints": 8,
    "max_redraws": 0,
    "walk.solver_iterations": 10,
}
FILE = """import pathlib
pathlib.Path(__file__).with_name("ran").touch()

def light(body):
    return -body.figures["voxels"]

def fragile(body):
    if pathlib.Path(__file__).with_name("break").exists():
        return 1 / 0
    return int(body.cells.sum())

def undefined(body):
    return float("nan")
"""


@pytest.fixture
def mine(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(FILE)
    return tmp_path


def command(capsys, line):
    with pytest.raises(SystemExit) as stop:
        main(line.split())
    return stop.value.code, *capsys.readouterr()


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_an_invalid_walker_ranks_below_every_negative_score(tmp_path, one_audit):
    def thrifty(trace):
        return -1 - trace.energy_j[-1]

    result = evolve("walker", tmp_path, objective=thrifty, workers=1, **WALKER | {"population": 6})
    scores = [float(row["fitness"]) for row in rows(tmp_path / "lineage.csv")]
    assert min(scores) == -math.inf < result.best_fitness == max(scores) < -1
    assert all(math.isfinite(float(row["mean"])) for row in rows(tmp_path / "history.csv"))
    checked = audit(result.champion, objective=thrifty, seconds=0.5, solver_iterations=5)
    assert checked.scores["claim"] == result.figures["score"]
    # In the search it is the lower of two engines' scores, less its penalties.
    assert result.best_fitness <= result.figures["score"] < -1
    assert walk(result.champion, objective=thrifty, seconds=0.5).fitness < -1


def test_several_objectives_give_a_front_of_audited_walkers(tmp_path, one_audit):
    objectives = ["forward", lambda trace: -trace.energy_j[-1]]
    result = evolve("walker", tmp_path, objective=objectives, workers=1, **WALKER)
    front = [(float(row["forward"]), float(row["lambda"])) for row in rows(result.files["Front"])]
    assert front == sorted(front, reverse=True) == sorted(front, key=lambda point: point[1])
    assert len(set(front)) > 1
    assert {row["passed"] for row in rows(result.files["Front"])} <= {"True", "False"}


def test_a_closure_and_a_file_give_one_result_on_any_workers(mine):
    sign = -1
    one = evolve("table", "a", objective=lambda body: sign * body.cells.sum(), workers=2, **TABLE)
    other = evolve("table", "b", objective="mine.py:light", workers=1, **TABLE)
    assert one.champion.read_text() == other.champion.read_text()
    assert one.best_fitness == -build(one.champion).figures["voxels"]


def test_an_error_shows_the_users_line_and_the_run_goes_on(mine, capsys):
    whole = evolve("table", "whole", objective="mine.py:fragile", workers=1, **TABLE)
    evolve("table", "run", objective="mine.py:fragile", workers=1, **TABLE | {"generations": 2})
    (mine / "break").touch()
    again = "resume run --generations 3 --workers 1 --no-media --json --objective mine.py:fragile"
    code, _, error = command(capsys, again)
    assert code == 2
    assert "mine.py, line 9: the objective 'fragile' raised ZeroDivisionError" in error
    assert "return 1 / 0" in error
    (mine / "break").unlink()
    assert json.loads(command(capsys, again)[1])["best_fitness"] == whole.best_fitness
    assert (mine / "run/lineage.csv").read_text() == (mine / "whole/lineage.csv").read_text()


def test_opening_or_listing_a_folder_runs_no_code(mine, capsys):
    with start_run("table", "run", objective="mine.py:light", population=4, workers=1) as run:
        run.step()
    (mine / "ran").unlink()
    with (mine / "run/history.csv").open("a") as history:
        history.write("2,8,0,0\n")
    with open_run("run", workers=1) as run:
        assert run.generation == 1
    assert command(capsys, "resume run --list --no-media --workers 1 --json")[0] == 0
    with pytest.raises(InputError, match=r"name it again with --objective FILE\.py:light"):
        resume("run", workers=1)
    config = mine / "run/config.toml"
    config.write_text(config.read_text().replace("function:light", "../mine.py:light"))
    for opening in (lambda: open_run("run", workers=1), lambda: evolve("table", config=config)):
        with pytest.raises(InputError, match="runs no code"):
            opening()
    assert not (mine / "ran").exists()


@pytest.mark.parametrize(
    ("task", "objective", "cause"),
    [
        ("table", "mine.py:undefined", "line 12: the objective 'undefined' gave 'nan'"),
        ("table", "mine.py:lihgt", "did you mean 'light'"),
        ("table", "mine.py", "name the function"),
        ("table", "other.py:light", "no such file"),
        ("table", 3, "a name or a function"),
        ("walker", "foward", "did you mean 'forward'"),
        ("walker", ["jump", "Jump"], "named twice"),
        ("solid", "mine.py:light", "takes no function"),
    ],
)
def test_a_bad_objective_is_named(mine, task, objective, cause):
    with pytest.raises(InputError, match=cause):
        evolve(task, "run", objective=objective, workers=1, population=4)


def test_a_study_varies_any_settings_into_one_tidy_table(mine, capsys):
    line = "study table --out s --trials 2 --population 4 --generations 2 --workers 1 --no-media"
    line += " --objective mine.py:light --json"
    line += " --vary grid=[4,4,4],[6,6,6] --vary selection=lineages,tournament"
    arms = json.loads(command(capsys, line)[1])
    trials = rows(mine / "s/trials.csv")
    assert len(trials) == 8
    assert {(row["grid"], row["selection"]) for row in trials} == set(
        product(("[4, 4, 4]", "[6, 6, 6]"), ("lineages", "tournament"))
    )
    for name, arm in arms.items():
        assert (
            arm["mean"]
            == fmean(float(row["best_fitness"]) for row in trials if row["arm"] == name)
            < 0
        )
        assert len(arm["p_values"]) == 3
    assert "another varied" in command(capsys, line.partition(" --vary selection")[0])[2]
    with pytest.raises(InputError, match="elites must be at least 0"):
        study("table", "t", vary={"elites": [1, -1]})
    assert not (mine / "t").exists()
