"""`suite`: many evolved, audited bodies, split for training and testing."""

import tomllib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import tomli_w

from lindenform.core.config_file import read_toml
from lindenform.core.errors import InputError
from lindenform.core.files import write_csv, write_file
from lindenform.core.folders import owned_folder
from lindenform.core.formats import check_version
from lindenform.core.inputs import store_file
from lindenform.core.settings import flattened, given
from lindenform.creatures.geometry import reach_m
from lindenform.creatures.legacy.loading import load_walker
from lindenform.envs.locomotion.body_sets import MAX_DESIGNS, SUITE_INDEX
from lindenform.evolve.folder import lock_folder
from lindenform.evolve.workers import Workers
from lindenform.experiments.body_sets.data_sheet import write_data_sheet
from lindenform.experiments.body_sets.gathering import gather, store
from lindenform.experiments.body_sets.search import runs_of
from lindenform.experiments.runs import free_folder
from lindenform.experiments.studies.trials import Outcome
from lindenform.experiments.suites.candidates import OF_FORMAT_1, evolve_candidate, run_settings
from lindenform.experiments.suites.episodes import oscillator_score
from lindenform.grammar.body_sets import BodySet
from lindenform.grammar.design import Design
from lindenform.tasks.configuring import new_task
from lindenform.tasks.walker.task import WalkerTask

# In format 2 the servo is the measured one.
SUITE_FORMAT_VERSION = 2
_RECORD, _TEST_EVERY, _FEWEST_FEET = "suite.toml", 5, 4
# A suite is given up once it has tried this many seeds for each body asked for, and some more.
_SEEDS_A_BODY, _SPARE_SEEDS, _PATIENCE_S = 4, 12, 3600.0


@dataclass(frozen=True)
class Suite:
    """A finished suite.

    Attributes:
        folder: Where it is. Its splits, such as `FOLDER/train`, are for an environment's
            `designs=`.
        bodies: The rows of its `suite.csv` or `bodies.csv`.
        candidates: How many runs it took.
    """

    folder: Path
    bodies: list[dict[str, Any]]
    candidates: int


def suite(
    out: str | Path | None = None,
    *,
    bodies: int = 100,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], object] = lambda done, total: None,
    benchmark: bool = False,
    **settings: Any,
) -> Suite:
    """Evolve a suite of legged bodies, each in a short run of its own. Every fifth is for testing.

    A body is kept if it passes the audit on four feet or more, and no other has its shape.

    Args:
        out: The suite's folder. If it holds a suite with the same settings, that one goes on.
        bodies: How many.
        seed: The first run's seed. The others count up from it.
        workers: How many runs go at once; by default one a core. The result is the same.
        scheduler: The address of a Dask scheduler to use instead.
        progress: Called with the number of bodies so far, and the total.
        benchmark: Make a set like `bodies` instead: of the open and the legged plan, in four
            splits, for `Locomotion-v1`. The table `effort` then gives the size of each run.
        **settings: Those of `evolve walker`, for every run.
    """
    if not 1 <= bodies <= MAX_DESIGNS:
        raise InputError(f"a suite has from 1 to {MAX_DESIGNS:,} bodies, not {bodies}")
    changes = flattened(given(settings))
    if benchmark:
        return _benchmark_set(out, bodies, seed, changes, Workers(workers, scheduler), progress)
    if (first := new_task(WalkerTask, [], None, run_settings(seed, changes))).functions:
        raise InputError("a suite takes only the built-in objectives")
    if first.settings.body.plan != "legged":
        raise InputError("a suite is of legged bodies, and these settings give the free plan")
    folder = Path(out) if out else free_folder("suite")
    kept: dict[object, Outcome] = {}
    lock = lock_folder(folder, "suite")
    try:
        if _claim(folder, seed, changes) == 1:
            changes = OF_FORMAT_1 | changes
        if height_map := first.settings.walk.height_map:
            changes["walk.height_map"] = str(store_file(folder, Path(height_map)))
        with Workers(workers, scheduler) as pool:
            tried = 0
            while len(kept) < bodies:
                if tried >= _SEEDS_A_BODY * bodies + _SPARE_SEEDS:
                    cause = (
                        f"only {len(kept)} of {tried} runs gave a new body that passed the audit"
                    )
                    raise InputError(f"{cause}; give the runs more generations or wider bounds")
                seeds = range(seed + tried, seed + (tried := tried + bodies - len(kept)))
                for outcome in _candidates(pool, folder, seeds, changes):
                    if outcome.figures["passed"] and outcome.figures["feet"] >= _FEWEST_FEET:
                        kept.setdefault(_shape(outcome.design), outcome)
                    progress(len(kept), bodies)
            texts = [outcome.design for outcome in kept.values()]
            scores = pool.map(oscillator_score, texts, patience_s=_PATIENCE_S)
        rows = list(map(partial(_write_body, folder), range(bodies), kept.values(), scores))
        write_csv(folder / SUITE_INDEX, rows)
    finally:
        lock.release()
    return Suite(folder, rows, tried)


def _benchmark_set(
    out: str | Path | None,
    count: int,
    seed: int,
    changes: dict[str, Any],
    pool: Workers,
    progress: Callable[[int, int], object],
) -> Suite:
    folder, runs = Path(out) if out else free_folder("suite"), runs_of(changes)
    with pool, owned_folder(folder, "suite"):
        _claim(folder, seed, {"benchmark": True, **changes})
        rows = store(folder, gather(folder, count, seed, runs, pool, progress))
        write_data_sheet(BodySet(folder))
    return Suite(folder, rows, len({row["run"] for row in rows}))


def _claim(folder: Path, seed: int, changes: Mapping[str, Any]) -> int:
    """Record the settings, or refuse to mix bodies of different ones. Give the suite's format."""
    text = tomli_w.dumps({"format": SUITE_FORMAT_VERSION, "seed": seed, "settings": dict(changes)})
    if not (path := folder / _RECORD).exists():
        # A command that was killed may have left folders with nothing in them.
        if any(entry.is_file() for entry in folder.rglob("[!.]*")):
            raise InputError("this folder is not empty; choose another --out", folder)
        write_file(path, text)
    saved = read_toml(path)
    version = check_version(saved.get("format"), SUITE_FORMAT_VERSION, "suite", path)
    if saved != tomllib.loads(text) | {"format": version}:
        raise InputError(
            "this folder holds a suite of other settings; choose another --out", folder
        )
    return version


def _candidates(
    pool: Workers, folder: Path, seeds: range, changes: Mapping[str, Any]
) -> Iterator[Outcome]:
    """Yield each seed's outcome, in order. Each is saved as it ends."""
    paths = {seed: folder / "candidates" / f"{seed}.json" for seed in seeds}
    done = {seed: outcome for seed in seeds if (outcome := Outcome.load(paths[seed]))}
    left = [seed for seed in seeds if seed not in done]
    running = pool.each(partial(evolve_candidate, changes), left, _PATIENCE_S)
    for seed in seeds:
        while seed not in done:
            at, outcome = next(running)
            outcome.save(paths[left[at]])
            done[left[at]] = outcome
        yield done[seed]


def _shape(text: str) -> object:
    creature = load_walker(Design(text))
    return creature.bars, tuple((joint.parent, joint.axis) for joint in creature.joints)


def _write_body(
    folder: Path, number: int, outcome: Outcome, score: dict[str, float]
) -> dict[str, Any]:
    split = "test" if number % _TEST_EVERY == _TEST_EVERY - 1 else "train"
    name, body = f"body-{number:03}", load_walker(Design(outcome.design))
    write_file(folder / split / f"{name}.lsys", outcome.design)
    size = {"bars": len(body.bars), "joints": len(body.joints), "mass_kg": body.mass_kg}
    evolved = {key: outcome.figures[key] for key in ("feet", "seed", "evaluations", "audited_m")}
    return {"name": name, "split": split, **size, "reach_m": reach_m(body), **evolved, **score}
