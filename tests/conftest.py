import gc
import math
import signal
from dataclasses import replace
from itertools import islice

import forks
import pytest

# A suite started in the background ignores Ctrl-C, and so would each command that it starts.
signal.signal(signal.SIGINT, signal.default_int_handler)

# Imports and Numba's compiler make millions of objects that last. By default the collector walks
# them all again and again.
gc.set_threshold(50_000, 20, 20)


def pytest_addoption(parser):
    parser.addoption("--fuzz", type=int, default=300, help="Damaged inputs of each kind.")
    parser.addoption("--kills", type=int, default=3, help="Kills of a running command.")
    parser.addoption("--sequences", type=int, default=12, help="Sequences of commands and edits.")
    parser.addoption("--first-sequence", type=int, default=0, help="The first one's seed.")
    parser.addoption("--every-setting", action="store_true", help="The slow ones too.")
    parser.addoption("--every-preset", action="store_true", help="In the test of every setting.")
    parser.addoption("--every-combination", action="store_true", help="Of the RL options.")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Keep each file on one worker, so that what its tests share is made once."""
    for item in items:
        if not item.get_closest_marker("xdist_group"):
            item.add_marker(pytest.mark.xdist_group(item.path.stem))
    gc.freeze()


@pytest.fixture
def option(request):
    return lambda name: request.config.getoption(f"--{name}")


@pytest.fixture
def short_films(monkeypatch):
    """Draw and encode only the first frames of each video, for tests that watch none."""
    from lindenform.render import video

    checked = video._checked_frames
    monkeypatch.setattr(video, "_checked_frames", lambda *given: islice(checked(*given), 3))


@pytest.fixture
def one_audit(monkeypatch):
    """End a walker run with one round of audits, in which one replay stands for all the others.

    The training trials are made as ever. It is for tests that need no audit to be passed.
    """
    from lindenform.tasks.walker import evaluation

    def audit_robot(robot, fitness, engine, mapper, whole=evaluation.audit_robot):
        training = {robot.body.seed(number) for number in range(len(fitness.scoring.rates_hz))}

        def a_few(run, replays):
            made = [each for each in replays[:-1] if each.draw.seed in training] + replays[-1:]
            results = dict(zip(map(id, made), mapper(run, made), strict=True))
            return [results.get(id(each), results[id(made[-1])]) for each in replays]

        return whole(robot, fitness, engine, a_few)

    monkeypatch.setattr(evaluation, "audit_robot", audit_robot)
    monkeypatch.setattr("lindenform.tasks.walker.task._AUDIT_ROUNDS", 1)


@pytest.fixture
def coarse_cells(monkeypatch):
    """Solve a mesh on its two coarsest grids, for tests that need no true figure of strength."""
    from lindenform.structures.strength.cut_cells import sizing, study

    def first_sizes(grids, _):
        return [grids.largest_m, sizing.finer(grids, grids.largest_m)]

    monkeypatch.setattr(sizing, "first_sizes", first_sizes)
    monkeypatch.setattr(study, "MOST_DOUBT", math.inf)


def cut_down(settings):
    small = {"population": 16, "generations": 2, "max_redraws": 2}
    settings = replace(settings, **{k: min(getattr(settings, k), v) for k, v in small.items()})
    if getattr(settings, "objective", "") == "furniture":
        unchecked = replace(settings.furniture, check=False, alternatives=1)
        return replace(settings, population=3, furniture=unchecked)
    if hasattr(settings, "walk"):
        walk = replace(settings.walk, seconds=0.5, solver_iterations=5)
        scoring = replace(settings.scoring, solver_iterations=5, confirmations=1)
        population = max(min(settings.population, 4), 2 * settings.islands)
        settings = replace(settings, walk=walk, scoring=scoring)
        return replace(settings, population=population, max_redraws=0, finalists=1)
    return settings


@pytest.fixture
def tiny_runs(monkeypatch, short_films, one_audit, coarse_cells):
    """Cut every run to a few small generations, for commands and scripts that ask for more."""
    from lindenform.tasks import configuring

    def resolved(*arguments, resolve=configuring.resolve):
        return cut_down(resolve(*arguments))

    def decided(*arguments, decide=configuring._decide):
        settings, chosen = decide(*arguments)
        return cut_down(settings), chosen

    monkeypatch.setattr(configuring, "_decide", decided)
    monkeypatch.setattr("lindenform.experiments.runs.resolve", resolved)


@pytest.fixture(autouse=True, scope="session")
def forked_workers():
    """Workers are forks. Commands that tests start in processes of their own have loky's."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("loky.ProcessPoolExecutor", forks.executor)
        yield
