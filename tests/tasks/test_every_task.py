"""The laws that hold for every task."""

import csv
import math
import random

import pytest
from deap import algorithms, tools

from lindenform.tasks import (
    build,
    evolve,
    open_run,
    repeat_run,
    resume,
    saved_designs,
    start_run,
    toolbox,
)
from lindenform.tasks.registry import TASKS

# Settings that make each task quick.
SMALL = {
    "walker": {
        "walk": {"seconds": 0.3, "solver_iterations": 5},
        "scoring": {"solver_iterations": 10, "confirmations": 1},
        "body": {"max_joints": 8},
        "max_redraws": 1,
        "finalists": 1,
    },
    "table": {},
    "furniture": {
        "duty": {"stock": "18x69, 34x34, 18"},
        "furniture": {"check": False, "alternatives": 0},
    },
    "family": {},
    "solid": {"segments": 8},
    "lattice": {"max_spheres": 200},
    "surface": {"growth": {"steps": 2}},
}

every_task = pytest.mark.parametrize("task", TASKS)


def small(task, **more):
    return {
        "seed": 3,
        "population": 8,
        "generations": 4,
        "workers": 1,
        **SMALL.get(task, {}),
        **more,
    }


def texts(run):
    return [(run.task.genetics.write(member.genome), member.score) for member in run.population]


@every_task
def test_a_resumed_run_on_two_workers_equals_an_unbroken_one(task, tmp_path, one_audit):
    state = random.getstate()
    whole = evolve(task, tmp_path / "whole", media=False, **small(task))
    assert random.getstate() == state
    with start_run(task, tmp_path / "broken", **small(task, generations=2)) as run:
        run.advance()
    (tmp_path / "broken").rename(tmp_path / "moved é")
    again = resume(tmp_path / "moved é", generations=4, workers=2, media=False)

    assert again.champion.read_bytes() == whole.champion.read_bytes()
    history = (tmp_path / "whole/history.csv").read_text()
    assert (tmp_path / "moved é/history.csv").read_text() == history
    rows = list(csv.DictReader(history.splitlines()))
    assert [row["generation"] for row in rows] == ["1", "2", "3", "4"]
    assert all(math.isfinite(float(value)) for row in rows for value in row.values())
    lineage = (tmp_path / "whole/lineage.csv").read_text()
    assert (tmp_path / "moved é/lineage.csv").read_text() == lineage
    births = list(csv.DictReader(lineage.splitlines()))
    assert [int(birth["id"]) for birth in births] == list(range(whole.evaluations))
    assert all(int(b["parent"]) < int(b["id"]) for b in births if b["operator"] != "random")
    assert max(float(birth["fitness"]) for birth in births) == whole.best_fitness
    records = {row["best"] for row in rows} - {"0.0"}
    assert len(list(tmp_path.glob("whole/champions/*"))) == len(records)
    assert all(path.stat().st_size for path in whole.files.values())
    build(whole.champion).export(tmp_path / "champion.png")
    assert (tmp_path / "champion.png").read_bytes().startswith(b"\x89PNG")


@every_task
def test_a_run_with_interventions_repeats_exactly(task, tmp_path):
    with start_run(task, tmp_path / "donor", **small(task, seed=4)) as donor:
        donor.step()
    with start_run(task, tmp_path / "run", **small(task)) as run:
        run.step()
        run.set_fitness(5, 1e12)
        run.copy(5, 2)
        run.step()
        run.configure({"tournament": 2})
        run.insert(saved_designs(tmp_path / "donor")[:2])
    with open_run(tmp_path / "run", workers=1) as run:
        before = texts(run)
        run.breed([0], "mutation")
        run.step_back()
        assert [text for text, _ in texts(run)] == [text for text, _ in before]
        run.breed([0, 1], "crossover")
        run.step()
    with repeat_run(tmp_path / "run", tmp_path / "again", workers=1) as again:
        assert texts(again) == texts(run)
        assert again.history == run.history


@every_task
def test_deaps_own_loop_runs_on_the_toolbox(task):
    random.seed(0)
    box, best = toolbox(task, **SMALL[task]), tools.HallOfFame(1)
    first = box.population(n=6)
    genomes = [individual.genome for individual in first]
    last, log = algorithms.eaSimple(first, box, 0.5, 0.8, 2, halloffame=best, verbose=False)
    assert len(log) == 3
    assert any(individual.genome not in genomes for individual in last)
    assert best[0].fitness.values == box.evaluate(best[0]) >= max(i.fitness.values for i in last)
    assert box.design(box.individual()).kind == TASKS[task][0]
