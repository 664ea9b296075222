"""`tune`: optimising the gait of a fixed body by CMA-ES, and auditing the result."""

import math
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
import tomli_w

from lindenform.core.errors import InputError
from lindenform.core.files import write_csv, write_file
from lindenform.core.folders import check_owner, owned_folder
from lindenform.core.inputs import INPUTS, store_files
from lindenform.core.notes import holding_notes
from lindenform.core.run_config import CONFIG, CONFIG_FORMAT_VERSION
from lindenform.core.seeds import derive_seed
from lindenform.core.settings import as_table
from lindenform.evolve.folder import files_under
from lindenform.evolve.workers import Workers
from lindenform.experiments.runs import free_folder
from lindenform.grammar.design import Design, DesignLike
from lindenform.tasks.user_objectives import Objectives, find_objectives
from lindenform.tasks.walker.body import CreatureBody
from lindenform.tasks.walker.loading import load_evaluation
from lindenform.tasks.walker.settings import WalkerSettings
from lindenform.tasks.walker.walking import walk

MAX_EVALUATIONS = 1_000_000
_BROOD, _FINALISTS = 10, 3
# In the batch engine each gait is scored over this many varied trials, and many more are tried.
_BATCH_TRIALS, _BATCH_EVALUATIONS, _STEPPED_EVALUATIONS = 16, 1500, 300
# Where each generation meets new ground, pushes or waypoints, it has more gaits in fewer trials.
_REDRAWN_BROOD, _REDRAWN_TRIALS = 16, 8
_NAMES = {
    "Design": "champion.lsys",
    "URDF": "champion.urdf",
    "Gait": "champion.gait.json",
    "History": "tuning.csv",
    "Settings": CONFIG,
    "Video": "champion.mp4",
}


@dataclass(frozen=True)
class Tuning:
    """A finished tuning.

    Attributes:
        before: The audited score of the design's own gait.
        after: The champion's. If no tuned gait did better in the audit, the design is the champion.
        passed: Whether the champion passed the audit.
        evaluations: How many gaits were scored.
        champion: The path of the champion's design.
        files: What was written, by what it is.
        verdict: The champion's audit, in a sentence.
    """

    before: float
    after: float
    passed: bool
    evaluations: int
    champion: Path
    files: dict[str, Path]
    verdict: str


def tune(
    design: DesignLike,
    out: str | Path | None = None,
    *,
    evaluations: int | None = None,
    seed: int = 0,
    objective: Objectives | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    media: bool = True,
    progress: Callable[[int, float], object] | None = None,
    **settings: Any,
) -> Tuning:
    """Optimise the gait of a fixed body, then audit it.

    Args:
        design: A path, the name of a shipped design, or a genome.
        out: The folder for the results. By default a new one under `runs/`.
        evaluations: How many gaits to score: by default 1,500 in the batch engine, and else 300.
        seed: Decides the search.
        objective: What is scored, as for `walk`.
        workers: How many processes score gaits; by default one a core.
        scheduler: The address of a Dask scheduler to use instead.
        media: Whether to film the champion.
        progress: Called with the evaluations so far and the best fitness. It may raise
            `StopIteration` to end the search there.
        **settings: Those of `WalkSettings`, such as `seconds`, `terrain`, `goals` and `push`;
            or `servo_model` or `controller`, in place of the design's own.
    """
    if evaluations is not None and not 1 <= evaluations <= MAX_EVALUATIONS:
        raise InputError(f"evaluations must be from 1 to {MAX_EVALUATIONS:,}, not {evaluations}")
    if seed < 0:
        raise InputError(f"the seed must be at least 0, not {seed}")
    given = load_evaluation(design, objective, settings)
    in_batches = getattr(given.gait_problem(True, None, 1), "engine", "") == "batch"
    evaluations = evaluations or (_BATCH_EVALUATIONS if in_batches else _STEPPED_EVALUATIONS)
    redraw = in_batches and given.settings.walk.is_random
    trials = _REDRAWN_TRIALS if redraw else _BATCH_TRIALS if in_batches else 1
    folder = Path(out) if out else free_folder("tune")
    files = {what: folder / name for what, name in _NAMES.items() if media or what != "Video"}
    check_owner(folder, "tune")
    if any(path.exists() for path in files.values()):
        cause = "this folder already holds a run or a champion"
        raise InputError(f"{cause}; choose another --out", folder)
    with Workers(workers, scheduler) as pool, owned_folder(folder, "tune"):
        # From here on only the folder's copy of a height map is read.
        stored = store_files(folder, given.settings)
        given = replace(given, settings=files_under(stored, folder))
        write_file(folder / INPUTS / "design.lsys", given.design.text)
        with holding_notes():
            problem = given.gait_problem(True, None, trials)
        best, history = best_gaits(problem, evaluations, seed, pool, redraw, progress)
        # Scores over many trials are close to one another, and an audit is costly.
        texts = [given.design.text, *map(problem.design, best[:1] if in_batches else best)]
        audits = given.audits([Design(text).genome for text in texts], pool)
        won = max(range(len(texts)), key=lambda at: (audits[at].passed, audits[at].audited_score))
        write_file(files["Design"], texts[won])
        write_csv(files["History"], history)
        write_file(files["Settings"], _config_text(stored, given.design, objective))
        conditions = given.settings.walk
        CreatureBody(Design(texts[won]).genome, conditions.self_collision).export(files["URDF"])
        if media:
            walk(files["Design"], video=files["Video"], **as_table(conditions))
    before, after, made = audits[0], audits[won], int(history[-1]["evaluations"])
    scores = before.audited_score, after.audited_score
    return Tuning(*scores, after.passed, made, files["Design"], files, after.verdict())


def best_gaits(
    problem: Any,
    evaluations: int,
    seed: int,
    pool: Workers,
    redraw: bool = False,
    progress: Callable | None = None,
) -> tuple[list[np.ndarray], list[dict[str, float]]]:
    """The few best vectors, and a row of history for each generation.

    With `redraw`, the best score of all would be that of the luckiest generation. So the one vector
    is then the mean of the better half of the latest gaits, and `best` is their best score.
    """
    tried: list[tuple[float, np.ndarray]] = []
    history: list[dict[str, float]] = []
    done = 0
    with suppress(StopIteration):
        for brood in search_gaits(problem, evaluations, seed, pool, redraw):
            if not redraw:
                tried = sorted(tried + brood, key=lambda pair: -pair[0])[:_FINALISTS]
            elif len(brood) == _REDRAWN_BROOD or not tried:
                tried = sorted(brood, key=lambda pair: -pair[0])[: -(-len(brood) // 2)]
            history.append({"evaluations": (done := done + len(brood)), "best": tried[0][0]})
            if progress:
                progress(done, tried[0][0])
    best = [x for _, x in tried]
    return [np.mean(best, axis=0)] if redraw else best, history


def _config_text(settings: WalkerSettings, design: Design, objective: Objectives | None) -> str:
    """The conditions of a tuning, which its folder then brings to `walk` and `audit`."""
    label = find_objectives(objective)[0] if objective else design.run.values.get("objective")
    head = {"format": CONFIG_FORMAT_VERSION, "task": "walker"}
    tables = {"walk": as_table(settings.walk), "scoring": as_table(settings.scoring)}
    return tomli_w.dumps(head | ({"objective": label} if label else {}) | tables)


def search_gaits(
    problem: Any, evaluations: int, seed: int, pool: Workers, redraw: bool = False
) -> Iterator[list[tuple[float, np.ndarray]]]:
    """Run CMA-ES from the problem's own gait, and yield each generation's scores and vectors.

    With `redraw` each generation has trials of its own, so that no gait can learn them by heart.
    """
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        import cma
    chance = np.random.default_rng(seed)
    steps, size = problem.steps, _REDRAWN_BROOD if redraw else _BROOD
    options: dict[str, Any] = {"popsize": size, "seed": math.nan, "verbose": -9, "CMA_mirrors": 0}
    options["randn"] = lambda *shape: chance.standard_normal(shape)
    strategy = cma.CMAEvolutionStrategy(np.zeros(len(steps)), 1.0, options)
    to_beat = -math.inf
    for done in range(0, evaluations, size):
        asked = strategy.ask()
        vectors = [problem.initial + steps * point for point in asked][: evaluations - done]
        drawn = problem.redrawn(derive_seed(seed, "tuning", done)) if redraw else problem
        scores = pool.map(partial(drawn.score, fitness_to_beat=to_beat), vectors)
        yield list(zip(scores, vectors, strict=True))
        if len(scores) == size:
            # Only the order counts. A little is taken off for leaving the bounds, where it is flat.
            outside = [
                np.abs(x - np.clip(x, problem.lower, problem.upper)) / steps for x in vectors
            ]
            costs = [
                -s + 0.01 * abs(s) * far.sum() if s > -math.inf else math.inf
                for s, far in zip(scores, outside, strict=True)
            ]
            strategy.tell(asked, np.argsort(np.argsort(costs)).astype(float).tolist())
            # The worse half has little weight, so an estimate will do for it.
            to_beat = median(scores)
