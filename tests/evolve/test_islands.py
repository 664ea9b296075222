import csv
import os
import signal
from dataclasses import replace

import cloudpickle
import pytest

from lindenform.core.seeds import derive_seed
from lindenform.evolve.islands import new_search
from lindenform.evolve.problem import Job, Problem, Score, SearchSettings
from lindenform.evolve.search import Search
from lindenform.evolve.workers import Workers
from lindenform.tasks import InputError, evolve, open_run, resume, start_run

TABLES = {"grid": [8, 8, 8], "population": 14, "islands": 3, "migration_interval": 2, "seed": 4}


def stepped(task, folder, generations, **settings):
    with start_run(task, folder, workers=1, generations=generations, **settings) as run:
        run.advance()
    return run


def genomes(members):
    return [member.genome for member in members]


def test_workers_and_a_stop_change_nothing(tmp_path):
    whole, parts = tmp_path / "whole", tmp_path / "parts"
    evolve("table", whole, generations=7, workers=1, media=False, **TABLES)
    evolve("table", parts, generations=3, workers=2, media=False, **TABLES)
    resume(parts, generations=7, workers=1, media=False)
    for name in ("champion.lsys", "history.csv", "lineage.csv"):
        assert (whole / name).read_text() == (parts / name).read_text()
    rows = list(csv.DictReader((whole / "lineage.csv").read_text().splitlines()))
    assert [int(row["id"]) for row in rows] == list(range(len(rows)))
    migrants = [row for row in rows if row["operator"] == "migration"]
    assert {row["generation"] for row in migrants} <= {"2", "4", "6"}
    assert migrants and all(
        row["fitness"] == rows[int(row["parent"])]["fitness"] for row in migrants
    )


@pytest.mark.parametrize("selection", ["tournament", "lineages"])
def test_with_no_migrants_an_island_is_a_plain_run_of_its_own_seed(tmp_path, selection):
    settings = TABLES | {"selection": selection, "migrants": 0}
    run = stepped("table", tmp_path, 4, **settings)
    alone = replace(run.settings, islands=1, population=5, seed=derive_seed(4, "island", 2))
    search = Search(run.task.with_settings(alone), Workers(1))
    state = search.next(search.next(search.next(search.first())))
    assert genomes(state.population) == genomes(run.population[9:])


def test_a_discovery_reaches_eight_islands_in_three_migrations(tmp_path):
    settings = {"population": 32, "islands": 8, "migration_interval": 1, "selection": "lineages"}
    run = stepped("table", tmp_path, 3, designs=["evolved-table"], **settings)
    bests = [max(m.fitness for m in run.population[at : at + 4]) for at in range(0, 32, 4)]
    assert bests == [24_960_000] * 8


SMALL = {
    "walker": {
        "walk.seconds": 0.2,
        "max_redraws": 1,
        "scoring": {"rates_hz": [90], "solver_iterations": 5, "batch_rate_hz": 120},
    },
    "family": {"selection": "tournament", "max_redraws": 0},
    "solid": {"segments": 8},
    "lattice": {"max_spheres": 50},
    "surface": {"growth.steps": 1},
}


class Pickling(Workers):
    """Sends the work and its results through pickle, as a process would get them."""

    def map(self, function, items, **options):
        return [sent(sent(function)(sent(item))) for item in items]


def sent(value):
    return cloudpickle.loads(cloudpickle.dumps(value))


@pytest.mark.parametrize("task", SMALL)
def test_every_task_evolves_on_islands(tmp_path, task):
    settings = SMALL[task] | {"population": 6, "islands": 2, "migration_interval": 2}
    run = stepped(task, tmp_path, 3, **settings)
    search = new_search(run.task, Pickling(1))
    state = search.next(search.next(search.first()))
    assert genomes(state.population) == genomes(run.population)
    with open_run(tmp_path, workers=1) as saved:
        assert len({member.id for member in saved.population}) == len(run.population)


@pytest.mark.parametrize(
    ("task", "settings", "cause"),
    [
        ("table", {"population": 5, "islands": 3}, "at least 6"),
        ("walker", {"preset": "zoo", "islands": 2}, "takes no islands"),
    ],
)
def test_islands_that_cannot_be_are_refused(tmp_path, task, settings, cause):
    with pytest.raises(InputError, match=cause):
        start_run(task, tmp_path / "run", workers=1, **settings)
    assert not (tmp_path / "run/checkpoint.json").exists()


def test_a_genome_that_kills_its_worker_costs_only_its_own_score(monkeypatch):
    # It is made here so that workers get it by value.
    class Numbers(Problem):
        def draw(self, count):
            return [1] * count

        def job(self, number):
            return Job(bytes([number]), number)

        @staticmethod
        def scorer(number, _):
            if number == 13:
                os.kill(os.getpid(), signal.SIGKILL)
            return Score(number)

    # With fewer tries, fewer processes have to start.
    monkeypatch.setattr("lindenform.evolve.workers._CRASHES_TOGETHER", 1)
    monkeypatch.setattr("lindenform.evolve.workers._CRASHES_ALONE", 1)
    with Workers(2) as workers:
        state = new_search(Numbers(SearchSettings(population=6, islands=2)), workers).first(
            [13, 7, 5]
        )
    assert [member.fitness for member in state.population] == [0, 5, 1, 7, 1, 1]


class Counting(Pickling):
    """Stands for other processes, and lists the generations that each call asks for."""

    in_this_process = False

    def __init__(self):
        super().__init__(1)
        self.asked = []

    def map(self, function, items, **options):
        self.asked.append(items[0].generations)
        return super().map(function, items, **options)


# Its first generation has failures, which a Pareto front drops.
FRONT = {"population": 8, "islands": 2, "objective": "forward, efficient", "max_redraws": 0}
FRONT["controller"] = "oscillator"


def described(state):
    members = (*state.population, *state.born)
    return [(m.genome, m.score, m.id, m.parents, m.lineage, m.protection) for m in members]


@pytest.mark.parametrize(
    ("task", "settings", "asked"),
    [
        ("table", TABLES, [1, 3, 4, 1]),
        ("walker", SMALL["walker"] | {"population": 8, "islands": 2}, [1, 3, 4, 1]),
        ("walker", SMALL["walker"] | FRONT, [1, 1, 1, 1, 4, 1]),
    ],
)
def test_generations_made_ahead_are_those_made_one_by_one(tmp_path, task, settings, asked):
    settings = settings | {"migration_interval": 4, "generations": 9}
    with start_run(task, tmp_path, workers=1, **settings) as run:
        plain, ahead = new_search(run.task, Workers(1)), new_search(run.task, Counting())
    expected, state = plain.first(), ahead.first()
    for _ in range(8):
        expected, state = plain.next(expected), ahead.next(state)
        assert described(state) == described(expected)
    assert ahead.workers.asked == asked


def test_a_change_between_migrations_drops_the_generations_made_ahead(tmp_path):
    def steered(folder, workers):
        settings = TABLES | {"migration_interval": 6, "generations": 6}
        with start_run("table", folder, workers=workers, **settings) as run:
            for _ in range(3):
                run.step()
            run.set_fitness(2, 1e9)
            run.step()
            run.undo()
            run.advance()
        return (folder / "lineage.csv").read_text()

    assert steered(tmp_path / "two", 2) == steered(tmp_path / "one", 1)
