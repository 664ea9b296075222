"""Changing any setting of any task changes what a small run does, or gives a note.

`--every-setting` adds those that take seconds each. `--every-preset` tries each preset too, and
checks that a setting with a note changes nothing.
"""

import json
import random
from contextlib import suppress
from dataclasses import is_dataclass
from functools import cache
from itertools import zip_longest
from pathlib import Path
from typing import Literal, get_args, get_origin

import numpy as np
import pytest

from lindenform.core.notes import holding_notes
from lindenform.core.settings import as_table, flattened, hint_of
from lindenform.evolve.islands import new_search
from lindenform.evolve.problem import SearchSettings
from lindenform.evolve.workers import Workers
from lindenform.tasks import (
    GeneBank,
    InputError,
    LimitError,
    finish,
    load_design,
    register_controller,
    start_run,
)
from lindenform.tasks.configuring import new_task
from lindenform.tasks.registry import TASKS, task_named

BASE = {"population": 6, "generations": 3, "max_redraws": 1}
# What makes each task quick.
SMALL = {
    "walker": {
        "population": 3,
        "walk.seconds": 0.3,
        "scoring": {
            "tuning_rounds": 1,
            "tuning_seconds": 0.3,
            "rates_hz": [60],
            "batch_rate_hz": 120,
        },
    },
    "table": {"grid": [8, 8, 8], "genome.max_steps": 2000},
    "furniture": {"population": 3, "furniture.check": False, "furniture.alternatives": 0},
    "solid": {"population": 4, "generations": 2},
    "surface": {"growth.steps": 2},
}
FILES = {"map.csv": "0,0,0\n0,0.05,0\n0,0,0.1", "ball.csg": "sphere", "curve.csv": "0,0\n2,0\n0,1"}
FILES["plan.lsys"] = "kind: creature\nstart: revolute-2 forward(1..3)"
WALL = {"size_m": [1.2, 1.2, 1.2]}
MAGNET = [{"position_m": [1, 2, 3]}]
# Values for the settings whose types suggest none, or none that shows in so small a run.
VALUES = {
    "objective": ["jump", "physical"],
    "stop_at": [-1.0],
    "initial_threshold": [1e9, -1e9],
    "target": ["ball.csg"],
    "body.servo": ["xl430"],
    "body.side_lags": [[0]],
    "walk.height_map": ["map.csv"],
    "walk.more_terrains": [["slope"]],
    "walk.goals": [[[0, 3]]],
    "duty.material": ["steel"],
    "duty.top_material": ["mdf"],
    "duty.stock": ["imperial"],
    "controller": ["limp"],
    "protection.trials": [10],
    "films.width": [200],
    "films.ancestors": [0],
    "films.race_seconds": [0.1],
    "body.plan": ["free"],
    "body.max_legs": [4],
    "body.plan_file": ["plan.lsys"],
    "descriptors": [[(lambda trace: trace.body.bars, 0, 100, 3)]],
    "body.servo_model": ["ideal"],
    "genome.primitives": [["cone"]],
    "genome.operators": [["subtract"]],
    "genome.bank": ["bank.toml"],
    "genome.forms": [["ball"]],
    "growth.curve_m": [[[0, 0, 0], [2, 0, 0], [0, 1, 0]]],
    "growth.curve_file": ["curve.csv"],
    "environment.attractors": [MAGNET],
    "environment.repellers": [MAGNET],
    "environment.boxes": [[WALL]],
    "environment.spheres": [[{"center_m": [0, 0, 0], "radius_m": 0.8}]],
    "environment.meshes": [[{"file": "wall.stl"}]],
}
FILMED = {
    "films": {"width": 160, "ancestors": 1, "race_seconds": 0.2},
    # With one audit the champion is the fittest, which has ancestors to race.
    "finalists": 1,
    "population": 6,
    "walk.seconds": 1,
    "scoring": {"tuning_rounds": 1, "tuning_seconds": 1, "rates_hz": [120]},
}
# What a setting is refused without, or needs to be seen at work in so small a run.
BESIDE = {
    ("solid", "genome.forms"): {"genome.bank": "bank.toml"},
    ("walker", "walk.spin_guard"): {
        "walk.gravity_m_s2": 100,
        "body.servo": "30, 60, 0.01",
        "preset": "free",
    },
    ("walker", "body.servo_model"): {"controller": "oscillator"},
    ("walker", "body.clear_cases"): {"body.bar_length_m": 0.04, "body.bar_width_m": 0.005},
    ("walker", "scoring.confirmations"): {"population": 6, "generations": 1},
    ("walker", "protection.trials"): {
        "protection.entry": 0,
        "walk.seconds": 1,
        "scoring": {"tuning_rounds": 1, "tuning_seconds": 1, "rates_hz": [120]},
        "population": 6,
        "initial_threshold": 0,
    },
    ("walker", "protection.widening"): {"population": 6},
    **{("walker", f"films.{key}"): FILMED for key in ("width", "ancestors", "race_seconds")},
    ("walker", "descriptors"): {"selection": "niches"},
    ("family", "islands"): {"selection": "tournament"},
    ("walker", "islands"): {"population": 4},
    ("furniture", "islands"): {"population": 4},
    ("lattice", "max_redraws"): {"initial_threshold": 1},
    ("surface", "growth.seed"): {"genome.bnf": "probabilistic"},
    ("lattice", "target"): {"objective": "hausdorff"},
}
# The settings that only the end of a run reads, and those whose work takes many seconds.
AT_THE_END = ("furniture.", "finalists", "stop_at", "unseen_sizes", "thickness_m")
AT_THE_END += ("walk.rate_hz", "walk.solver_iterations")
SLOW = {"furniture": ("furniture.", "stop_at"), "solid": ("genome.forms", "genome.max_nodes")}
SLOW["walker"] = (
    *AT_THE_END,
    "films.",
    "protection.",
    "scoring.",
    "walk.",
    *vars(SearchSettings()),
)


class Limp:
    """A controller that holds every joint at 0."""

    def __init__(self, body, oscillators):
        self.targets = np.zeros(len(body.joints))

    def reset(self, *_):
        pass

    def act(self, sensors):
        return self.targets


def keys_of(settings, prefix=""):
    for name, value in vars(settings).items():
        yield from keys_of(value, f"{prefix}{name}.") if is_dataclass(value) else [prefix + name]


def others(hint, value):
    """Other values of a setting's type, near and far."""
    kind, limits = (
        (hint.__origin__, hint.__metadata__) if hasattr(hint, "__metadata__") else (hint, ())
    )
    if get_origin(kind) is Literal:
        return [choice for choice in get_args(kind) if choice != value]
    if isinstance(value, bool):
        return [not value]
    if isinstance(value, list) and value:
        each = [others(get_args(kind)[0], item) for item in value]
        return [list(items) for items in zip(*each, strict=False)]
    if not isinstance(value, int | float):
        return []
    least = next((limit.ge for limit in limits if getattr(limit, "ge", None) is not None), 1e-3)
    near = [value / 2, value * 2 or 1, least, value * 10 or 10, value * 0.9, value + 1]
    return [other for other in dict.fromkeys(map(type(value), near)) if other != value]


def varied(task, _):
    """Random genomes and their children."""
    random.seed(0)
    genomes = task.draw(2)
    yield from map(task.genetics.write, genomes)
    for step in range(30):
        genomes.append(task.child(genomes[-2:] if step % 4 == 3 else genomes[-1:]))
        yield task.genetics.write(genomes[-1])


def founders(task):
    """A sound body, since a few random ones may all be rejected."""
    with suppress(InputError), holding_notes():
        if task.name == "walker":
            return [task.genetics.read(task.admit(load_design("quadruped"), strict=False))]
    return []


def scored(task, _):
    """What each of a task's scorers makes of a genome or two."""
    random.seed(0)
    search = new_search(task, Workers(1))
    jobs = [search.job(genome) for genome in founders(task) or task.draw(2)]
    for scorer in filter(None, (task.scorer, task.improver)):
        for job in jobs:
            with suppress(LimitError):
                yield job.key and scorer(job.payload, task.failure_fitness)


def searched(task, _):
    """Each generation of a run, with all the scores that were given."""
    search, state = new_search(task, Workers(1)), None
    for _ in range(task.settings.generations):
        state = search.next(state) if state else search.first(founders(task))
        members = [(task.genetics.write(m.genome), m.protection) for m in state.population]
        yield [member.score for member in state.born], members, state.counts


def presented(task, changes, media=False):
    """What a run ends with, less the files that only repeat its settings."""
    with start_run(task.name, workers=1, **changes) as run:
        for genome in founders(task):
            run.insert([task.genetics.write(genome)])
        run.advance()
        tests = []
        run.workers.progress = lambda done, total: tests.append(total)
        result = finish(run, media=media)
    yield tests
    yield result.figures, result.generations, result.notes
    for path in sorted(result.champion.parent.rglob("[!.]*.*")):
        if path.name == "report.html":
            yield path.read_bytes().partition(b"<h2>Fitness")[0]
        elif path.suffix in (".lsys", ".csg", ".stl", ".csv", ".urdf", ".mp4"):
            yield path.name, path.read_bytes()


def stopped(task, changes):
    with start_run(task.name, workers=1, **changes) as run:
        run.advance()
        yield run.generation


def filmed(task, changes):
    return presented(task, changes, media=True)


def behaviour(probe, name, changes):
    with holding_notes():
        task = new_task(task_named(name), (), None, changes)
    return probe(task, changes)


@cache
def usual(probe, name, changes):
    return list(behaviour(probe, name, json.loads(changes)))


def differs(probe, name, before, after):
    steps = zip_longest(usual(probe, name, json.dumps(before)), behaviour(probe, name, after))
    return any(old != new for old, new in steps)


def pytest_generate_tests(metafunc):
    every = metafunc.config.getoption("--every-preset")
    slow = every or metafunc.config.getoption("--every-setting")
    cases = [
        (name, preset, key)
        for name in TASKS
        for preset in ("", *task_named(name).presets)[: None if every else 1]
        for key in keys_of(task_named(name).defaults)
        if (name, key) != ("furniture", "objective")
        and (slow or not key.startswith(SLOW.get(name, ())))
    ]
    metafunc.parametrize(("name", "preset", "key"), cases)


@pytest.fixture(scope="module", autouse=True)
def inputs(tmp_path_factory):
    import trimesh

    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("settings"))
        patch.setattr("lindenform.experiments.evolving.fitness_curve", lambda _: None)
        patch.setattr("lindenform.experiments.evolving.svg", lambda _: "<svg/>")
        for name, text in FILES.items():
            Path(name).write_text(text)
        trimesh.creation.box((1.2, 1.2, 1.2)).export("wall.stl")
        register_controller("limp", Limp)
        GeneBank("bank.toml").add("ball", "(add sphere cone)")
        GeneBank("bank.toml").add("block", "(add box cone)")
        yield


def test_a_setting_changes_something_or_gives_a_note(name, preset, key, option, request):
    base = {"preset": preset} | BASE | SMALL.get(name, {}) | BESIDE.get((name, key), {})
    with holding_notes():
        settings = new_task(task_named(name), (), None, base).settings
    # All are stated, so that no default changes with the key.
    name = next(n for n in TASKS if type(task_named(n).defaults) is type(settings))
    before = flattened(as_table(settings))
    valid = []
    values = [*VALUES.get(key, ()), *others(hint_of(type(settings), key), before.get(key))]
    for value in values[: 1 if key.startswith("films.") else None]:
        try:
            with holding_notes() as notes:
                changed = new_task(task_named(name), (), None, before | {key: value})
                new_search(changed, Workers(1))
        except InputError:
            continue
        if changed.settings == settings:
            continue
        valid.append(after := before | {key: value})
        if any(note.startswith(f"{key} would have no effect") for note in notes):
            assert not (option("every-preset") and differs(searched, name, before, after))
            return
    assert valid, "give it a value in VALUES, or what it needs in BESIDE"
    probes = [varied] * key.startswith(("genome.", "body.")) + [scored] * ("." in key)
    probes = [presented] if key.startswith(AT_THE_END) else [*probes, searched, presented]
    probes = [stopped] if key == "stop_at" else probes
    if key.startswith("films."):
        probes = [filmed]
        request.getfixturevalue("one_audit")
    assert any(differs(probe, name, before, after) for probe in probes for after in valid)
